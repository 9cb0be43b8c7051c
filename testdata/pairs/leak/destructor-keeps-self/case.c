/* A destructor releases what its object holds; objects of the sibling type are embedded, and only emptied. */
#include <stdlib.h>
#include <string.h>

struct samples { double *values; size_t count; };
struct gauge { char *unit; struct samples recent; };

/* A samples struct lives inside its user, so there is nothing more to release. */
static void samples_destroy(struct samples *s)
{
    free(s->values);
    s->values = NULL;
    s->count = 0;
}

struct gauge *gauge_create(const char *unit)
{
    struct gauge *g = calloc(1, sizeof *g);
    if (!g)
        return NULL;
    g->unit = strdup(unit);
    if (!g->unit) {
        free(g);
        return NULL;
    }
    return g;
}

int gauge_record(struct gauge *g, double value)
{
    double *grown = realloc(g->recent.values, (g->recent.count + 1) * sizeof *grown);
    if (!grown)
        return -1;
    grown[g->recent.count++] = value;
    g->recent.values = grown;
    return 0;
}

/* The gauge stays usable. */
void gauge_forget(struct gauge *g)
{
    samples_destroy(&g->recent);
}

/* Ends a gauge from gauge_create(). */
void gauge_destroy(struct gauge *g)
{
    if (!g)
        return;
    samples_destroy(&g->recent);
    free(g->unit);
#ifndef BUG
    free(g);
#endif
} // bug
