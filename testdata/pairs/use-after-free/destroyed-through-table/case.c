/* Every implementation of a table's close method frees the object. A caller reads the object after closing it. */
#include <stdlib.h>

struct link;
struct link_methods { int (*send)(struct link *, int byte); void (*reset)(struct link *); void (*close)(struct link *); };
struct link { const struct link_methods *methods; int fault; };
struct loop_link { struct link base; int last; };
struct tape_link { struct link base; char *tape; size_t used; };

static int loop_send(struct link *l, int byte) { ((struct loop_link *)l)->last = byte; return 0; }
static void loop_reset(struct link *l) { ((struct loop_link *)l)->last = 0; }
static void loop_close(struct link *l) { free(l); }

static int tape_send(struct link *l, int byte)
{
    struct tape_link *t = (struct tape_link *)l;
    if (t->used == 4 || (!t->tape && !(t->tape = malloc(4)))) {
        l->fault = 28;
        return -1;
    }
    t->tape[t->used++] = (char)byte;
    return 0;
}

static void tape_reset(struct link *l)
{
    struct tape_link *t = (struct tape_link *)l;
    free(t->tape);
    t->tape = NULL;
    t->used = 0;
}

static void tape_close(struct link *l)
{
    tape_reset(l);
    free(l);
}

static const struct link_methods loop_methods = {loop_send, loop_reset, loop_close}, tape_methods = {tape_send, tape_reset, tape_close};

struct link *link_open(int record)
{
    struct link *l = calloc(1, record ? sizeof(struct tape_link) : sizeof(struct loop_link));
    if (l)
        l->methods = record ? &tape_methods : &loop_methods;
    return l;
}

void link_close(struct link *l) { l->methods->close(l); }

/* Sends the text and closes the link. */
int link_finish(struct link *l, const char *text)
{
    int fault;
    while (*text && l->methods->send(l, *text) == 0)
        text++;
#ifdef BUG
    link_close(l);
    fault = l->fault; // bug
#else
    fault = l->fault;
    link_close(l);
#endif
    return fault;
}

/* Reads after a method that frees, rightly: reset frees only what the link holds. */
int link_recover(struct link *l)
{
    l->methods->reset(l);
    return l->fault;
}
