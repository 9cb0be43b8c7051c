/* Unknown code may keep what it is given, unless its declaration says that it only reads. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct box { char *text; };
void adopt(void *);
void adopt_box(struct box *);
void show(const char *);
void note(const char *, ...) __attribute__((format(printf, 1, 2)));
void anything(int, ...);
struct box *current_box(void);

void kept(void) { adopt(malloc(1)); }
void kept_among_variable_arguments(void) { anything(1, malloc(1)); }
void kept_in_unknown_memory(void) { current_box()->text = malloc(1); }

void kept_through_a_local(void)
{
	struct box b = { malloc(1) };
	adopt_box(&b);
}

void only_read(const char *s)
{
	char *copy = strdup(s);
	show(copy);
	note("%s", copy);
	printf("%s", copy);
} // want leak "'copy'"

/* Not knowing about one pointer says nothing about another. */
void the_other(void)
{
	char *a = malloc(1), *b = malloc(1);
	adopt(a);
} // want leak "'b'"

void exiting(int code)
{
	char *p = malloc(1);
	if (code)
		exit(code);
	free(p);
}
