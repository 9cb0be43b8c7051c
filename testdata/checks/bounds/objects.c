#include <alloca.h>
#include <stddef.h>
#include <stdlib.h>
#include <string.h>

struct point { long x, y, z; };
struct name { int id; char text[16]; int flags; };
static int table[10];

int local_array(void)
{
	int a[4] = { 0 };
	return a[4]; // want out-of-bounds "'a\\[4\\]' reads 4 bytes at offset 16 of 'a', declared with 16 bytes at line 12"
}

void global_array(void)
{
	table[9] = 1;
	table[10] = 1; // want out-of-bounds "writes 4 bytes at offset 40 of 'table', which has 40 bytes"
}

char literal(void)
{
	const char *p = "abc";
	return p[3] + p[4]; // want out-of-bounds "a string literal of 4 bytes"
}

void before_the_start(void)
{
	char room[8], *p = room - 1;
	*p = 0; // want out-of-bounds "at offset -1 of 'room'"
}

void variable_length(int n)
{
	int a[n];
	a[n - 1] = 0;
	a[n] = 0; // want out-of-bounds "at offset 4 \\* n of 'a', declared with 4 \\* n bytes"
}

void on_the_stack(size_t n)
{
	char *p = alloca(n);
	p[n] = 0; // want out-of-bounds "a block of n bytes, allocated by alloca\\(\\)"
}

struct point *size_of_the_pointer(void)
{
	struct point *p = malloc(sizeof p);
	if (p)
		p->y = p->z = 0; // want out-of-bounds "a block of 8 bytes"
	return p;
}

void counted_elements(size_t n)
{
	int *p = calloc(n, sizeof *p);
	if (p)
		p[n] = 1; // want out-of-bounds
	free(p);
}

void shrunk(void)
{
	char *p = malloc(32), *q;
	if (!p)
		return;
	if (!(q = realloc(p, 16))) {
		p[20] = 0;
		free(p);
		return;
	}
	q[20] = 0; // want out-of-bounds "16 bytes, allocated by realloc"
	free(q);
}

void member(struct name *n)
{
	n->text[16] = 0; // want out-of-bounds "of 'n->text', which has 16 bytes"
}

void member_by_call(struct name *n)
{
	strcpy(n->text, "seventeen letters"); // want out-of-bounds "strcpy\\(\\) writes 18 bytes"
}

void one_of_two(int small)
{
	char a[4], b[16], *p = b;
	if (small)
		p = a;
	memset(p, 0, 16); // want out-of-bounds "'a'.* when small"
}

/* Idioms. */

struct flexible { int n; char data[]; };
struct one { int n; char data[1]; };
struct link { struct link *next; };
struct item { long key; struct link link; };
extern char section_start[], section_end;

void trailing(struct flexible *f, struct one *o) { f->data[100] = o->data[100]; }

void trailing_in_a_block(void)
{
	struct one *o = malloc(offsetof(struct one, data) + 10);
	if (!o)
		return;
	o->data[9] = 0;
	o->data[10] = 0; // want out-of-bounds "offset 14 of a block of 14 bytes"
	free(o);
}

size_t hidden_header(void)
{
	size_t *block = calloc(1, sizeof *block + 8), n;
	if (!block)
		return 0;
	char *text = (char *)(block + 1);
	n = ((size_t *)text)[-1];
	free(block);
	return n;
}

long container(void)
{
	struct item it = { 0 };
	struct link *l = &it.link;
	return ((struct item *)((char *)l - offsetof(struct item, link)))->key;
}

int one_past_the_end(struct name *n)
{
	int a[4] = { 0 }, *end = &a[4];
	return end[-1] + (&n->text[16])[-1] + memcmp(end, a, 0);
}

void several_members(struct point *p) { memset(&p->y, 0, 2 * sizeof p->y); }

char from_the_linker(void) { return section_start[64] + (&section_end)[-1]; }

int could_be_anything(int i, const char *s)
{
	char room[8];
	strcpy(room, s);
	return table[i];
}

void grown_in_a_loop(int n)
{
	char *p = malloc(1);
	for (int i = 0; p && i < 100; i++) {
		char *q = realloc(p, i + 2);
		if (!q)
			abort();
		p = q;
	}
	if (p)
		p[100] = 0;
	free(p);
}

int *cleared_by_elements(size_t n)
{
	int *p = malloc(n);
	return p ? memset(p, 0, n * sizeof *p) : NULL; // want out-of-bounds "writes 4 \\* n bytes"
}

int test_counts_bytes(unsigned i) { return i < sizeof table ? table[i] : 0; } // want out-of-bounds

int mask_is_off(unsigned hash) { return table[hash & 10]; } // want out-of-bounds

void narrow_counter(void)
{
	int a[100];
	for (unsigned char i = 0; i <= 100; i++)
		a[i] = 0; // want out-of-bounds
}

int field_of_bits(unsigned flags)
{
	static int by_age[7];
	return by_age[flags & 7]++;
}
