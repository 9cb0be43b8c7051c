#include <stdlib.h>

struct stack { int depth, items[8]; };

static int *top(struct stack *s) { return s->depth > 0 ? &s->items[s->depth - 1] : NULL; }

/* Nothing shows that the stack can be empty here. */
static int peek(struct stack *s) { return *top(s); } // weak null-deref "unseen-state"
int after_push(struct stack *s) { s->depth++; return peek(s); }

static int *bottom(struct stack *s) { return s->depth > 0 ? &s->items[0] : NULL; }

/* Here a caller two levels up empties it. */
static int oldest(struct stack *s) { return *bottom(s); } // want null-deref
static int doubled(struct stack *s) { return 2 * oldest(s); }
int after_reset(struct stack *s) { s->depth = 0; return doubled(s); }

/* The program never sets this member, so it has no invariant about it. */
struct options { int verbose; };
static int level;
static int *level_of(struct options *o) { return o->verbose ? &level : NULL; }
int log_level(struct options *o) { return *level_of(o); } // want null-deref

struct item { struct item *next; };
struct list { struct item *head; };

/* A NULL list is tolerated, but no caller has one. */
void add_item(struct list *list)
{
	struct item *item = calloc(1, sizeof *item);
	if (list != NULL)
		list->head = item;
} // weak leak "unseen-state"

void add_to_own(struct list *lists) { add_item(&lists[1]); }


/* The test says that NULL is allowed, whatever today's callers pass. */
void list_reset(struct list *list)
{
	list->head = NULL; // want null-deref
	if (list != NULL)
		level = 0;
}

void reset_own(struct list **lists) { list_reset(*lists); }

/* Either place may be left out, but no caller leaves out both. */
void make_item(struct list *list, struct item **out)
{
	struct item *item = calloc(1, sizeof *item);
	if (list != NULL)
		list->head = item;
	if (out != NULL)
		*out = item;
} // weak leak "unseen-state"

void make_in_list(struct list *lists) { make_item(&lists[1], NULL); }
void make_alone(struct item **items) { make_item(NULL, &items[1]); }
