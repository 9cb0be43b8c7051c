/* Calls through pointers in a whole program, as check resolves them and as Andersen's analysis does. */
#include <stdlib.h>
#include <string.h>

typedef struct { void *(*get)(size_t); void (*put)(void *); } hooks;
struct parser { int depth; hooks hooks; };
static hooks defaults = {malloc, free};

static void through_copies(void)
{
	struct parser p, q;
	p.hooks = defaults;
	memcpy(&q, &p, sizeof q);
	void *block = q.hooks.get(1); // calls malloc
	q.hooks.put(block); // calls free
}
// callgraph_edge calls.c:through_copies: free malloc memcpy

struct command { const char *name; int (*run)(int); int (*check)(int); };
static int start(int n) { return n; }
static int stop(int n) { return -n; }
static int valid(int n) { return n > 0; }
static const struct command starter = {"start", start, valid}, stopper = {.run = stop};
static const struct command *commands[] = {&starter, &stopper, NULL};

static int dispatch(int i)
{
	return commands[i]->run(i); // calls start stop
}
// callgraph_edge calls.c:dispatch: calls.c:start calls.c:stop

static int (*const plain[])(int) = {start, valid};
static int (*choose(int i))(int) { return plain[i]; }
static int apply(int (*f)(int), int n)
{
	return f(n); // calls start valid
}

/* Only the functions that could be called in this way count. */
static void two(int a, int b) { (void)a, (void)b; }
static int by_type(int n)
{
	void *any = n ? (void *)two : (void *)stop;
	return ((int (*)(int))any)(n); // calls stop
}

/* What is stored through a plain pointer may be in any member of that type. */
struct slot { long (*fill)(void); };
static long one(void) { return 1; }
static long zero(void) { return 0; }
static void set(long (**to)(void)) { *to = one; }
static long hidden(void)
{
	struct slot s = {zero};
	set(&s.fill);
	return s.fill(); // calls zero unknown
}
// callgraph_edge calls.c:hidden: calls.c:one calls.c:set calls.c:zero

/* Two kinds of object pass through one void pointer, and part again by their types. */
struct reader { void (*read)(struct reader *); };
struct writer { void (*write)(struct writer *); };
static void reads(struct reader *r) { (void)r; }
static void writes(struct writer *w) { (void)w; }
static void *pass(void *p) { return p; }
static void *get(size_t n) { void *p = malloc(n); if (!p) abort(); return p; }
static void by_cast(void)
{
	struct reader *r = get(sizeof *r);
	struct writer *w = get(sizeof *w);
	r->read = reads;
	w->write = writes;
	w = pass(w);
	r = pass(r);
	r->read(r); // calls reads
}
// var_points_to calls.c:by_cast:r: heap:calls.c:by_cast:get@69:21 null
// ptr_points_to heap:calls.c:by_cast:get@70:21.write: function:calls.c:writes

/* The C library calls back with pointers of its own choice. */
static int compare(const void *a, const void *b) { return a != b; }
// var_points_to calls.c:compare:a: unknown

int main(int argc, char **argv)
{
	through_copies();
	by_cast();
	qsort(argv, 1, sizeof *argv, compare);
	return dispatch(argc) + apply(choose(argc), 1) + by_type(argc) + (int)hidden();
}
