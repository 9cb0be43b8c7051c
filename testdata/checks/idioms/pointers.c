/* Pointers in disguise: behind a header, with a tag, or standing for an error. */
#include <stdint.h>
#include <stdlib.h>

struct header { size_t length; };

static char *string_new(size_t n)
{
	struct header *h = malloc(sizeof *h + n);
	if (!h)
		return NULL;
	h->length = n;
	return (char *)(h + 1);
}

static void string_free(char *s)
{
	if (s)
		free((struct header *)s - 1);
}

void header_released(void) { string_free(string_new(4)); }
void header_forgotten(void) { free(string_new(4)); } // want invalid-free "not to its start"

int header_leaked(size_t n)
{
	char *s = string_new(n);
	if (n > 9)
		return 1; // want leak "'s'"
	string_free(s);
	return 0;
}

void tagged(int mark)
{
	void *p = malloc(8);
	if (!p)
		return;
	uintptr_t word = (uintptr_t)p | (mark ? 1 : 0);
	free((void *)(word & ~(uintptr_t)1));
}

static void *error_pointer(long code) { return (void *)code; }
static int is_error(const void *p) { return (uintptr_t)p >= (uintptr_t)-4095; }

static int *counter_new(int start)
{
	if (start < 0)
		return error_pointer(-22);
	int *p = malloc(sizeof *p);
	if (!p)
		return error_pointer(-12);
	*p = start;
	return p;
}

int error_coded(int start)
{
	int *p = counter_new(start);
	if (is_error(p))
		return -1;
	if (*p == 3)
		return 3; // want leak "'p'"
	free(p);
	return 0;
}
