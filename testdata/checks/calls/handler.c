/* A replaceable handler acts as its default, if that never returns. */
#include <stdlib.h>

static void give_up(size_t size) { (void)size; abort(); }
static void (*on_exhaustion)(size_t) = give_up;
void set_on_exhaustion(void (*handler)(size_t)) { on_exhaustion = handler; }

static void carry_on(int code) { (void)code; }
static void (*on_warning)(int) = carry_on;
void set_on_warning(void (*handler)(int)) { on_warning = handler; }

char *insists(void)
{
	char *p = malloc(8);
	if (!p)
		on_exhaustion(8);
	*p = 0;
	return p;
}

char *only_warns(void)
{
	char *p = malloc(8);
	if (!p)
		on_warning(1);
	*p = 0; // want unchecked-null
	return p;
}
