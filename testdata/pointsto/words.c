/* Conditions and summaries in words. */
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum mode { READ = 1, WRITE, BOTH };
#define QUIET 4
struct item { struct item *next; char *name; };

void cases(enum mode mode, int flags, int *in, int *out)
{
	int *p = NULL;
	switch ((int)mode) {
	case READ: p = in; break;
	case WRITE: case BOTH: p = out; break;
	}
	int *q = flags & QUIET ? NULL : in; // points-to p: from the caller: in if (int)mode == READ | from the caller: out if (int)mode == WRITE || (int)mode == BOTH | NULL if (int)mode != READ && (int)mode != WRITE && (int)mode != BOTH
	*p = *q; // points-to q: NULL if flags & QUIET | from the caller: in if !(flags & QUIET)
}

/* A callee's test has no words in its caller, and is spelled from the caller's inputs. */
static int *pick(int n, int *small, int *large) { return n < 10 ? small : large; }
void picked(int size)
{
	int a, b, *p = pick(size, &a, &b);
	*p = 0; // points-to p: &a if size < 10 | &b if size >= 10
}

void freed(struct item *item, int all)
{
	char *name = item->name;
	if (all)
		free(name);
	item->name = NULL; // points-to name: from the caller: item->name if !all || item->name == NULL | freed: from the caller: item->name if all && item->name != NULL
}
// summary freed: frees item->name if all; needs non-null item; reads item->name; writes item->name = NULL

/* What hangs on an assumption is neither exact nor no. */
void overlap(int **p, int **q)
{
	static int a, b;
	*p = &a;
	*q = &b;
	**p = 0; // alias *p *q: may
}

static void die(void) { exit(1); }
char *must_copy(const char *s)
{
	char *copy = strdup(s);
	if (!copy)
		die();
	return copy;
}
// summary must_copy: returns new memory from line 51; allocates memory by strdup() at line 51; needs non-null s; reads *s
// summary die: does not return

int opened(const char *path) { return open(path, O_RDONLY); }
void assign(struct item *to, const struct item *from) { *to = *from; }
void clear(struct item *item) { memset(item, 0, sizeof *item); }
int *local(void) { int n; return &n; }
// summary opened: returns -1 if open() fails; returns new descriptor at line 59 if open() succeeds; allocates descriptor by open() at line 59 if open() succeeds; needs non-null path; reads *path
// summary assign: needs non-null to; needs non-null from; reads *from; writes into *to
// summary clear: needs non-null item; writes zeros into *item
// summary local: returns a computed value
