/* Unlinking moves the list head through the entry's back link and then clears the entry's links; a loop drains the list. */
#include <stddef.h>

struct waiter { struct waiter *next, **from; int woken; };

static struct waiter *waiting;

void waiter_park(struct waiter *w)
{
    if ((w->next = waiting) != NULL)
        waiting->from = &w->next;
    w->from = &waiting;
    waiting = w;
}

static void waiter_leave(struct waiter *w)
{
    *w->from = w->next;
    if (w->next)
        w->next->from = w->from;
    w->next = NULL;
    w->from = NULL;
}

static void waiter_wake(struct waiter *w)
{
#ifdef BUG
    waiter_leave(w);
#endif
    w->woken = 1;
}

void wake_all(void)
{
    while (waiting) {
        struct waiter *w = waiting;
        waiter_leave(w);
        waiter_wake(w); // bug
    }
}
