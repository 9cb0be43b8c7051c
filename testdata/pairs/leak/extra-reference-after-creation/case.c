/* The constructor already hands out one reference; taking another for the creator leaves one that nobody drops. */
#include <stdlib.h>

struct plug { int refs, id; struct plug *next; };
struct board { struct plug *plugs; };

static struct plug *plug_new(int id)
{
    struct plug *p = calloc(1, sizeof *p);

    if (p) {
        p->refs = 1;
        p->id = id;
    }
    return p;
}

static void plug_hold(struct plug *p) { p->refs++; }

static void plug_drop(struct plug *p)
{
    if (--p->refs == 0)
        free(p);
}

int board_attach(struct board *b, int id)
{
    struct plug *p = plug_new(id);

    if (!p)
        return -1;
#ifdef BUG
    plug_hold(p);
#endif
    plug_hold(p); /* the board's */
    p->next = b->plugs;
    b->plugs = p;
    plug_drop(p); /* ours */
    return 0; // bug
}

void board_detach_all(struct board *b)
{
    while (b->plugs) {
        struct plug *p = b->plugs;
        b->plugs = p->next;
        plug_drop(p);
    }
}
