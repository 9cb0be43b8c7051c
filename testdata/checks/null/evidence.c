/* What is evidence of NULL, and what is not. */
#include <assert.h>
#include <stdlib.h>
#include <string.h>

struct item { int size; struct item *next; };
#define SIZE_OR_ZERO(p) ((p) != NULL ? (p)->size : 0)

int merely_could_be(struct item *p) { return p->next->size; }

int tested_before(struct item *p)
{
	int n = 0;
	if (p != NULL)
		n = 1;
	return n + p->size; // want null-deref "'p', tested for NULL at line 14.* when p == NULL"
}

int tested_after(struct item *p)
{
	int n = p->size; // want null-deref "before it is tested for NULL at line 22"
	if (!p)
		return -1;
	return n;
}

int tested_in_a_macro(struct item *p) { return SIZE_OR_ZERO(p) + p->size; }

int asserted(struct item *p)
{
	assert(p != NULL);
	int n = p->size;
	assert(p != NULL);
	return n;
}

static int defensive(struct item *p) { return p == NULL ? 0 : p->size; }
int after_a_defensive_callee(struct item *p) { return defensive(p) + p->size; }

static struct item *same_or_null(struct item *p)
{
	if (p == NULL)
		return NULL;
	return p;
}
int after_a_defensive_null(struct item *p) { return same_or_null(p)->size; }

int passes_null(void)
{
	return merely_could_be(NULL); // want null-deref "NULL is passed to merely_could_be\\(\\), which dereferences it"
}

size_t to_the_library(int known)
{
	const char *s = known ? "x" : NULL;
	return strlen(s); // want null-deref "'s' is NULL and is passed to strlen"
}

void nothing_to_copy(char *to) { memcpy(to, NULL, 0); }

char after_the_colon(const char *s)
{
	return strchr(s, ':')[1]; // weak null-deref
}

struct item *unchecked(void)
{
	struct item *p = malloc(sizeof *p);
	p->size = 0; // want unchecked-null "'p' is NULL if malloc\\(\\) at line 68 fails"
	p->next = NULL;
	return p;
}

static struct item *item_new(void)
{
	struct item *p = calloc(1, sizeof *p);
	if (p == NULL)
		return NULL;
	p->size = 1;
	return p;
}

struct item *unchecked_wrapper(void)
{
	struct item *p = item_new();
	p->size = 2; // want unchecked-null "item_new"
	return p;
}

int remembered_in_a_flag(struct item *p)
{
	_Bool present = p != NULL;
	return present + p->size; // want null-deref "tested for NULL"
}

void trace(int);
int only_passed_on(struct item *p)
{
	trace(p == NULL);
	return (p != NULL) + p->size;
}
