#include <stdlib.h>
#include <string.h>

struct big { long a, b, c; int kind; };
struct shape { int kind; };
struct circle { struct shape shape; int radius; };
static int slots[8];

static void *xmalloc(size_t n)
{
	void *p = malloc(n);
	if (!p)
		abort();
	return p;
}

static void *xcalloc(size_t n, size_t each) { return memset(xmalloc(n * each), 0, n * each); }

int *through_wrappers(size_t n)
{
	int *p = xcalloc(n, sizeof *p);
	p[n] = 1; // want out-of-bounds "a block of 4 \\* n bytes, allocated by xcalloc"
	return p;
}

static void big_init(struct big *b) { b->a = b->c = 0; }

struct big *too_small(void)
{
	struct big *b = xmalloc(sizeof b);
	big_init(b); // want out-of-bounds "big_init\\(\\) writes 8 bytes at offset 16 of a block of 8 bytes"
	return b;
}

static void clear(int *p, int n)
{
	for (int i = 0; i < n; i++)
		p[i] = 0;
}

static void clear_all(int *p, int n) { clear(p, n); }

void short_buffer(void)
{
	int fits[50], shorter[50], one;
	clear_all(fits, 50);
	clear_all(fits + 50, 0);
	clear(&one, 2); // want out-of-bounds
	clear_all(shorter, 51); // want out-of-bounds "clear_all\\(\\) writes 4 bytes at offset 200 of 'shorter'"
}

static void greet(const char *name)
{
	char room[8];
	strcpy(room, name);
}

void long_argument(void)
{
	greet("Ada");
	greet("Ada Lovelace"); // want out-of-bounds "greet\\(\\) writes 13 bytes at offset 0 of its own 'room'"
}

static void set(int i)
{
	if (i >= 0)
		slots[i] = 1;
}

void constant_index(void)
{
	set(-1);
	set(7);
	set(8); // want out-of-bounds "'slots'"
}

static int find(const int *keys, int key)
{
	for (int i = 0; i < 8; i++)
		if (keys[i] == key)
			return i;
	return -1;
}

int failed_search(const int *keys)
{
	int i = find(keys, 1), j = find(keys, 2);
	if (j < 0)
		return 0;
	return slots[j] + slots[i]; // want out-of-bounds "'slots\\[i\\]' reads 4 bytes at offset -4"
}

int failed_search_in_place(const int *keys)
{
	int at = -1;
	for (int i = 0; i < 8; i++)
		if (keys[i] == 1)
			at = i;
	return slots[at]; // want out-of-bounds "offset -4"
}

static int area(struct shape *s) { return s->kind == 1 ? ((struct circle *)s)->radius : 0; }

int only_for_its_kind(void)
{
	struct shape plain = { 0 };
	return area(&plain);
}

int test_allows_it(unsigned i) { return i > 8 ? 0 : slots[i]; } // want out-of-bounds "as the test 'i > 8' allows"

static int no_caller_gets_there(unsigned i) { return i > 8 ? 0 : slots[i]; }

int passes_less(void) { return no_caller_gets_there(7); }

int test_forces_it(int i) { return i >= 8 ? slots[i] : 0; } // want out-of-bounds

int remainder_is_off(unsigned hash) { return slots[hash % 9]; } // want out-of-bounds "offset 32"

static int is_xml(const char *s) { return s[0] == 'x' && s[1] == 'm' && s[2] == 'l'; }

int stops_at_the_nul(void)
{
	char *empty = strdup("");
	int is = empty && is_xml(empty);
	free(empty);
	return is;
}

int kind_is_not_known(int kind)
{
	struct shape plain = { kind };
	return area(&plain);
}

static void after_a_loop(char *to)
{
	char from[100];
	for (int i = 0; i < 100; i++)
		from[i] = 0;
	memcpy(to, from, 99);
	to[99] = 0;
}

void both_ends(void)
{
	char shorter[99], enough[200];
	after_a_loop(shorter); // want out-of-bounds "offset 99"
	after_a_loop(enough - 1); // want out-of-bounds "offset -1"
}

int is_space(int) __attribute__((const));

static char first_letter(const char *s)
{
	while (is_space(*s))
		s++;
	return *s;
}

char skips_what_is_there(void) { return first_letter("0"); }
