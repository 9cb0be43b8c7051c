/* A destructor is given the base type and casts it to its own, whose members it must release. */
#include <stdlib.h>

struct effect {
    float (*apply)(struct effect *, float);
    void (*end)(struct effect *);
    struct effect *downstream; /* not owned */
};
struct echo {
    struct effect base;
    float *history;
    const float *level; /* the caller's knob */
    size_t delay, at;
};

static float echo_apply(struct effect *e, float sample)
{
    struct echo *self = (struct echo *)e;
    float out = sample + *self->level * self->history[self->at];
    self->history[self->at] = sample;
    self->at = (self->at + 1) % self->delay;
    return e->downstream ? e->downstream->apply(e->downstream, out) : out;
}

static void echo_end(struct effect *e)
{
    struct echo *self = (struct echo *)e;
#ifndef BUG
    free(self->history);
#endif
    free(self); // bug
}

struct effect *echo_new(size_t delay, const float *level, struct effect *downstream)
{
    struct echo *self = calloc(1, sizeof *self);
    if (!self)
        return NULL;
    self->history = calloc(delay, sizeof *self->history);
    if (!self->history) {
        free(self);
        return NULL;
    }
    self->base = (struct effect){ echo_apply, echo_end, downstream };
    self->level = level;
    self->delay = delay;
    return &self->base;
}

void effect_end(struct effect *e) { e->end(e); }
