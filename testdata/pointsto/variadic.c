/* Callbacks that are set through one variadic function are told apart by their types. */
#include <stdarg.h>

struct job;
struct log;
struct options {
	int (*open)(void *, const char *);
	void (*tick)(struct job *, void *);
	void (*note)(struct log *, void *);
	long (*size)(void);
	void (*log)(struct log *, char *);
};

static void take(struct options *o, int what, va_list ap)
{
	switch (what) {
	case 0: o->open = va_arg(ap, int (*)(void *, const char *)); break;
	case 1: o->tick = va_arg(ap, void (*)(struct job *, void *)); break;
	case 2: o->note = va_arg(ap, void (*)(struct log *, void *)); break;
	case 3: o->size = (long (*)(void))va_arg(ap, void *); break;
	case 4: o->log = va_arg(ap, void (*)(struct log *, char *)); break;
	}
}

static void set(struct options *o, int what, ...)
{
	va_list ap;
	va_start(ap, what);
	take(o, what, ap);
	va_end(ap);
}

int open_exact(void *, const char *), open_typed(struct job *, unsigned char *), open_untyped(void *, char *);
int tick_cast(void *, char *);
void tick_exact(struct job *, void *), note_exact(struct log *, void *);
long size_exact(void);

void run(struct options *o)
{
	set(o, 0, open_exact);
	set(o, 0, open_typed);
	set(o, 0, (void *)open_untyped);
	set(o, 1, tick_exact);
	set(o, 1, (void (*)(struct job *, void *))tick_cast);
	set(o, 2, note_exact);
	set(o, 3, size_exact);

	o->open(0, ""); // calls open_exact open_typed open_untyped unknown
	o->tick(0, 0); // calls tick_cast tick_exact unknown
	o->note(0, 0); // calls note_exact unknown
	o->size(); // calls size_exact unknown
	o->log(0, ""); // calls unknown
}

/* No va_arg names a type like this one's, so it is offered to those with as many parameters. */
struct closer { void (*close)(void *, int, int); };
int close_with_result(void *, int, int);

static void set_closer(struct closer *c, ...)
{
	va_list ap;
	va_start(ap, c);
	c->close = va_arg(ap, void (*)(void *, int, int));
	va_end(ap);
}

void finish(struct closer *c)
{
	set_closer(c, close_with_result);
	c->close(0, 0, 0); // calls close_with_result unknown
}
