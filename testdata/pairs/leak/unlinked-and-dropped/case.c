/* A node is taken off the list that owns it and its members are released, but the node is not. */
#include <stdlib.h>
#include <string.h>

struct alarm { struct alarm *next; char *label; long due; };
struct listener { struct listener *next; int id; }; /* lives in the caller's memory */
struct clock { struct alarm *armed, *snoozed; struct listener *listeners; };

struct clock *clock_new(void) { return calloc(1, sizeof(struct clock)); }

int clock_arm(struct clock *c, const char *label, long due)
{
    struct alarm *a = malloc(sizeof *a);
    if (!a)
        return -1;
    if (!(a->label = strdup(label))) {
        free(a);
        return -1;
    }
    a->due = due;
    a->next = c->armed;
    c->armed = a;
    return 0;
}

void clock_expire(struct clock *c, long now)
{
    struct alarm **link = &c->armed, *a;
    while ((a = *link) != NULL) {
        if (a->due > now) {
            link = &a->next;
            continue;
        }
        *link = a->next; // bug
        free(a->label);
#ifdef BUG
        a->label = NULL;
#else
        free(a);
#endif
    }
}

/* Unlinked and not released, rightly: the other list has it now. */
void clock_snooze(struct clock *c)
{
    struct alarm *a = c->armed;
    if (!a)
        return;
    c->armed = a->next;
    a->next = c->snoozed;
    c->snoozed = a;
}

void clock_listen(struct clock *c, struct listener *l)
{
    l->next = c->listeners;
    c->listeners = l;
}

/* Unlinked and not released, rightly: this list never owns its nodes. */
void clock_unlisten(struct clock *c, int id)
{
    for (struct listener **link = &c->listeners; *link; link = &(*link)->next)
        if ((*link)->id == id) {
            *link = (*link)->next;
            return;
        }
}

static void drop_alarms(struct alarm *a)
{
    while (a) {
        struct alarm *next = a->next;
        free(a->label);
        free(a);
        a = next;
    }
}

void clock_delete(struct clock *c)
{
    drop_alarms(c->armed);
    drop_alarms(c->snoozed);
    free(c);
}
