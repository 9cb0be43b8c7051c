/* Nodes leave an owning list: to be released, to go to the caller, or to go to another list. */
#include <stdlib.h>
#include <string.h>

struct reminder { struct reminder *later; long due; char *text; };
struct diary { struct reminder *pending, *snoozed; };

struct diary *diary_open(void) { return calloc(1, sizeof(struct diary)); }

int diary_add(struct diary *d, long due, const char *text)
{
    struct reminder *r = malloc(sizeof *r);
    if (!r)
        return -1;
    r->text = strdup(text);
    r->due = due;
    r->later = d->pending;
    d->pending = r;
    return 0;
}

void reminder_free(struct reminder *r)
{
    free(r->text);
    free(r);
}

/* The caller ends the result with reminder_free(). */
struct reminder *diary_pop(struct diary *d)
{
    struct reminder *r = d->pending;
    if (r) {
        d->pending = r->later;
        r->later = NULL;
    }
    return r;
}

void diary_snooze(struct diary *d)
{
    struct reminder *r = d->pending;
    if (!r)
        return;
    d->pending = r->later;
    r->later = d->snoozed;
    d->snoozed = r;
}

void diary_expire(struct diary *d, long now)
{
    struct reminder **link = &d->pending, *r;
    while ((r = *link)) {
        if (r->due >= now) {
            link = &r->later;
            continue;
        }
        *link = r->later; // bug
        free(r->text);
#ifndef BUG
        free(r);
#endif
    }
}

static void free_all(struct reminder *r)
{
    for (struct reminder *later; r; r = later) {
        later = r->later;
        reminder_free(r);
    }
}

void diary_close(struct diary *d)
{
    free_all(d->pending);
    free_all(d->snoozed);
    free(d);
}
