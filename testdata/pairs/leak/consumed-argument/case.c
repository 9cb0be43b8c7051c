/* One function takes over its argument whatever happens. Its sibling takes it over only on success, and says so. */
#include <stdlib.h>
#include <string.h>

struct order { struct order *next; char *dish; int table; };
struct kitchen { struct order *orders; int open, tables, waiting; };

struct order *order_new(int table, const char *dish)
{
    struct order *o = calloc(1, sizeof *o);
    if (o && !(o->dish = strdup(dish))) {
        free(o);
        return NULL;
    }
    if (o)
        o->table = table;
    return o;
}

void order_free(struct order *o)
{
    free(o->dish);
    free(o);
}

static void enqueue(struct kitchen *k, struct order *o)
{
    o->next = k->orders;
    k->orders = o;
    k->waiting++;
}

/* On failure the order is still the caller's. */
int kitchen_offer(struct kitchen *k, struct order *o)
{
    if (!k->open || k->waiting >= 16)
        return -1;
    enqueue(k, o);
    return 0;
}

/* Takes the order, and clears *slot. */
int kitchen_submit(struct kitchen *k, struct order **slot)
{
    struct order *o = *slot;
    if (!k->open) {
        order_free(o);
        *slot = NULL;
        return -1;
    }
    if (o->table < 1 || o->table > k->tables) {
#ifndef BUG
        order_free(o);
#endif
        *slot = NULL;
        return -2; // bug
    }
    if (k->waiting >= 16) {
        order_free(o);
        *slot = NULL;
        return -3;
    }
    enqueue(k, o);
    *slot = NULL;
    return 0;
}

void kitchen_shut(struct kitchen *k)
{
    while (k->orders) {
        struct order *o = k->orders;
        k->orders = o->next;
        order_free(o);
    }
    k->open = k->waiting = 0;
}
