#include <stdarg.h>
#include <stdlib.h>

int status(int step);
void trace(void *about);

/* Enough work that a function's summary is abstracted. */
#define STEP(n, result) if (status(n) + status(-n) > n) return result;
#define EIGHT(n, r) STEP(n##1, r) STEP(n##2, r) STEP(n##3, r) STEP(n##4, r) STEP(n##5, r) STEP(n##6, r) STEP(n##7, r) STEP(n##8, r)
#define BULK(r) EIGHT(1, r) EIGHT(2, r) EIGHT(3, r) EIGHT(4, r) EIGHT(5, r) EIGHT(6, r) EIGHT(7, r) EIGHT(8, r)

struct engine { int magic; void *input, *spare; };

static int set_input(struct engine *e, ...)
{
	if (e->magic != 42)
		return -1;
	va_list inputs;
	va_start(inputs, e);
	for (int i = 0; i < 20; i++)
		if (status(i))
			e->input = va_arg(inputs, void *);
	va_end(inputs);
	BULK(0)
	return 0;
}

/* Only a forgotten member says that the engine turns the block down. */
struct engine *engine_new(void)
{
	struct engine *e = malloc(sizeof *e);
	if (!e)
		return NULL;
	e->magic = 42;
	trace(e);
	set_input(e, malloc(8)); // weak leak "unknown-code"
	return e;
}

/* Here the function expects that. */
struct engine *engine_checked(void)
{
	struct engine *e = malloc(sizeof *e);
	if (!e)
		return NULL;
	e->magic = 42;
	trace(e);
	if (set_input(e, malloc(8)) < 0) // want leak
		return e;
	return e;
}

struct text { char *bytes; size_t length, room; };

static int append(struct text *t, int letter)
{
	if (t->length + 1 >= t->room) {
		char *more = realloc(t->bytes, t->room = 2 * t->room + 8);
		if (!more) {
			free(t->bytes);
			return -1;
		}
		t->bytes = more;
	}
	t->bytes[t->length++] = letter;
	return 0;
}

/* Of its many results, none but NULL goes with a negative length. */
char *spell(struct engine *e, int length)
{
	struct text t = { 0 };
#define WORD(n) if (status(n) < 0) return NULL; if (status(-n) < 0) return NULL;
	WORD(1) WORD(2) WORD(3) WORD(4) WORD(5) WORD(6) WORD(7) WORD(8) WORD(9) WORD(10) WORD(11) WORD(12) WORD(13) WORD(14) WORD(15) WORD(16)
	if (length < 0)
		return NULL;
	while (length--)
		if (status(length) ? append(&t, 'a') : append(&t, 'b') || append(&t, 'c'))
			return NULL;
	return t.bytes;
}

void spell_one(struct engine *e) { free(spell(e, 1)); }
void spell_two(struct engine *e) { free(spell(e, 2)); }
void spell_three(struct engine *e) { free(spell(e, 3)); }
int refuses_negative(struct engine *e) { char *text = spell(e, -1); if (text) return 0; return 1; }

/* Its summary is too coarse to say that it finds an engine of kind 1. */
static int find_engine(struct engine *e, int kind, struct engine **out)
{
	BULK(-1)
	e->magic++;
	if (kind * 3 + (kind >> 2) + (kind >> 3) + (kind >> 4) + (kind >> 5) + (kind >> 6) + (kind >> 7) + (kind >> 8) + (kind >> 9) != 3)
		return 1;
	*out = e;
	return 0;
}

int magic_of(struct engine *fallback, struct engine *e)
{
	if (!e && find_engine(fallback, 1, &e) < 0)
		return -1;
	return e->magic;
}

/* The length is never 0, but it has too many cases to say so. */
int join(struct engine *e, char **out)
{
	struct text t = { spell(e, 1), 1 };
#define PART(n) if (status(n) > 0) t.length += 1 + (status(-n) & 7);
	PART(1) PART(2) PART(3) PART(4) PART(5) PART(6) PART(7) PART(8) PART(9) PART(10) PART(11) PART(12) PART(13) PART(14) PART(15) PART(16)
	PART(17) PART(18) PART(19) PART(20) PART(21) PART(22) PART(23) PART(24)
	if (t.length == 0)
		return 0; // weak leak "cap"
	*out = t.bytes;
	return 0;
}

/* What a loop has left in a string is as good as any other input. */
int count_dashes(const char *from, int n)
{
	char *copy = malloc(n), *at = copy;
	if (!copy)
		return -1;
	for (int i = 0; i < n; i++)
		*at++ = from[i];
	if (n > 8 && copy[7] == '-')
		return 1; // want leak
	free(copy);
	return 0;
}
