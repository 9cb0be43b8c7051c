/* A leak is reported once for each place where the last reference goes. */
#include <stdlib.h>
#include <string.h>

struct pair { char *key, *value; };

int two_exits(const char *s, int mode)
{
	char *copy = strdup(s);
	if (copy == NULL)
		return -1;
	if (mode == 1)
		return 1; // want leak "'copy', allocated by strdup\\(\\) at line 9, is lost on this return when mode == 1$"
	if (mode == 2)
		return 2; // want leak "mode == 2$"
	free(copy);
	return 0;
}

void in_a_loop(char **names, int n)
{
	for (int i = 0; i < n; i++) {
		char *name = strdup(names[i]);
		if (i % 2)
			continue; // want leak "lost on this continue"
		free(name);
	}
}

void ignored(const char *s)
{
	strdup(s); // want leak "never stored"
}

void holder_goes_first(void)
{
	struct pair *p = calloc(1, sizeof *p);
	if (!p)
		return;
	p->key = strdup("k");
	free(p); // want leak "'p->key'.* as free\\(\\) releases the block that holds it"
}

/* The member is part of its holder's leak. */
void both_at_once(void)
{
	struct pair *p = calloc(1, sizeof *p);
	if (p)
		p->key = strdup("k");
} // want leak "'p', "

void a_cycle(void)
{
	struct link { struct link *other; } *a = malloc(sizeof *a), *b = malloc(sizeof *b);
	if (!a || !b)
		abort();
	a->other = b;
	b->other = a;
} // want leak "'a', "

char *failed_realloc(char *tail)
{
	char *s = malloc(8);
	if (!s)
		return NULL;
	s = realloc(s, 16); // want leak "'s'.* is overwritten"
	return s;
}

int main(void)
{
	char *kept = malloc(1);
	kept = malloc(2); // want leak
	return kept == NULL;
}
