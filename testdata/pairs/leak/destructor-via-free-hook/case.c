/* Memory goes through wrappers that call the application's functions if it has set any, and libc's otherwise. */
#include <stdlib.h>
#include <string.h>

static void *(*custom_get)(size_t);
static void (*custom_put)(void *);

void survey_use_heap(void *(*get)(size_t), void (*put)(void *))
{
    custom_get = get;
    custom_put = put;
}

static void *heap_get(size_t size) { return custom_get ? custom_get(size) : malloc(size); }

static void heap_put(void *block)
{
    if (custom_put)
        custom_put(block);
    else
        free(block);
}

struct survey {
    int *scores;
    unsigned char *skipped;
    size_t questions;
    const char *const *wording; /* the caller's */
};

struct survey *survey_new(const char *const *wording, size_t questions)
{
    struct survey *s = heap_get(sizeof *s);
    if (!s)
        return NULL;
    s->scores = heap_get(questions * sizeof *s->scores);
    if (!s->scores) {
        heap_put(s);
        return NULL;
    }
    s->skipped = NULL;
    s->wording = wording;
    s->questions = questions;
    return s;
}

int survey_skip(struct survey *s, size_t question)
{
    if (!s->skipped) {
        if (!(s->skipped = heap_get(s->questions)))
            return -1;
        memset(s->skipped, 0, s->questions);
    }
    s->skipped[question] = 1;
    return 0;
}

void survey_free(struct survey *s)
{
    heap_put(s->scores);
#ifndef BUG
    heap_put(s->skipped);
#endif
    heap_put(s); // bug
}
