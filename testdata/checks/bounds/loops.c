#include <stdlib.h>
#include <string.h>

static int table[100], grid[20][30];

void off_by_one(void)
{
	for (int i = 0; i <= 100; i++)
		table[i] = 0; // want out-of-bounds "offset 400 of 'table'.* as the test 'i <= 100' allows"
}

void exact(void)
{
	for (int i = 0; i < 100; i++)
		table[i] = 0;
	for (int i = 99; i >= 0; i--)
		table[i] = 0;
	for (int i = 0; i < 100; i += 4)
		table[i + 3] = 0;
	for (int *p = table; p != table + 100; p++)
		*p = 0;
}

void counts_bytes(void)
{
	for (size_t i = 0; i < sizeof table; i++)
		table[i] = 0; // want out-of-bounds "offset 1596"
}

void downwards(void)
{
	for (int i = 99; i >= 0; i--)
		table[i] = table[i - 1]; // want out-of-bounds "reads 4 bytes at offset -4"
}

void by_pointer(void)
{
	for (int *p = table; p <= table + 100; p++)
		*p = 0; // want out-of-bounds
}

void two_counters(void)
{
	int *p = table, n = 101;
	while (n--)
		*p++ = 0; // want out-of-bounds "offset 400"
}

void nested(void)
{
	for (int i = 0; i < 20; i++)
		for (int j = 0; j <= 30; j++)
			grid[i][j] = 0; // want out-of-bounds "offset 2400"
}

void any_count(size_t n)
{
	int *p = malloc(n * sizeof *p);
	for (size_t i = 0; p && i <= n; i++)
		p[i] = 0; // want out-of-bounds "offset 4 \\* n of a block of 4 \\* n bytes"
	free(p);
}

void forgets_the_element_size(int n)
{
	int *p = malloc(n);
	if (!p)
		return;
	for (int i = 0; i < n; i++)
		p[i] = 0; // want out-of-bounds "a block of n bytes"
	free(p);
}

int search(int key)
{
	for (int i = 0; i <= 100; i++)
		if (table[i] == key) // want out-of-bounds
			return i;
	return -1;
}

void behind_the_loop(const char *s)
{
	char room[32];
	size_t i;
	for (i = 0; i < sizeof room && s[i]; i++)
		room[i] = s[i];
	room[i] = 0; // want out-of-bounds "offset 32"
}

/* Only data says how far these go. */

void unknown_count(int n, const char *s)
{
	char pair[2];
	for (int i = 0; i < n; i++)
		pair[i] = 0;
	for (char *p = pair; *s;)
		*p++ = *s++;
}

void ended_by_data(const char *s)
{
	char room[32];
	for (int i = 0; i < 1000 && s[i]; i++)
		room[i] = s[i];
}

void only_some_rounds(const char *wanted)
{
	for (int i = 0; i < 256; i++)
		if (wanted[i])
			table[i] = 0;
	for (int i = 0; i < 256; i++)
		if (i < 100)
			table[i] = 0;
}

void in_pairs(int n)
{
	char *p = malloc(n);
	for (int i = 0; p && i < n; i += 2)
		p[i + 1] = 0;
	free(p);
}

int last_of_some(const int *from)
{
	int n = 0;
	while (*from)
		table[n++] = *from++;
	return table[n - 1];
}

void every_round(int n)
{
	for (int i = 0; i < n; i++)
		table[i] = table[i - 1]; // want out-of-bounds "offset -4"
}

int machine(const char *code)
{
	int stack[16] = { 0 }, *top = stack;
	for (; *code; code++)
		if (*code == '+')
			top[-1] += *top, top--;
		else
			*++top = *code;
	return *top;
}

void two_counters_exact(void)
{
	int *p = table, n = 100;
	while (n--)
		*p++ = 0;
}

void ends_earlier(unsigned last)
{
	last &= 63;
	for (int i = 0; i <= 100; i++) {
		table[i] = 0;
		if (i == last)
			break;
	}
}
