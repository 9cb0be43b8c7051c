#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#include <wchar.h>

char *no_room_for_the_nul(const char *s)
{
	char *p = malloc(strlen(s));
	return p ? strcpy(p, s) : NULL; // want out-of-bounds "strcpy\\(\\) writes strlen\\(s\\) \\+ 1 bytes at offset 0 of a block of strlen\\(s\\) bytes, allocated by malloc\\(\\) at line 9"
}

char *joined(const char *a, const char *b, int right)
{
	char *p = malloc(strlen(a) + strlen(b) + 1), *q = malloc(strlen(a) + strlen(b));
	if (p)
		strcat(strcpy(p, a), b);
	if (q)
		strcat(strcpy(q, a), b); // want out-of-bounds "strcat"
	free(q);
	return p;
}

char *printed(const char *dir, const char *name)
{
	char *p = malloc(strlen(dir) + strlen(name) + 1);
	if (p)
		sprintf(p, "%s/%s", dir, name); // want out-of-bounds "strlen\\(dir\\) \\+ strlen\\(name\\) \\+ 2 bytes"
	return p;
}

char *appended_to_a_copy(const char *s)
{
	char *p = strdup(s);
	return p ? strcat(p, ".c") : NULL; // want out-of-bounds "allocated by strdup"
}

void filled(void)
{
	char from[100], fits[100], to[50] = "";
	memset(from, 'x', 99);
	from[99] = 0;
	strcpy(fits, from);
	strncat(to, from, 49);
	to[0] = 0;
	strncat(to, fits, 50); // want out-of-bounds "writes 51 bytes"
}

void wide(void)
{
	wchar_t to[3];
	wcscpy(to, L"ab");
	wcscpy(to, L"abc"); // want out-of-bounds "writes 16 bytes"
}

void wrong_room(FILE *f, int fd)
{
	char a[8], b[8], c[8], d[8];
	if (fgets(a, 9, f)) // want out-of-bounds "fgets\\(\\) writes 9 bytes"
		snprintf(b, 16, "%d", fd); // want out-of-bounds
	if (write(fd, c, 12) < 0) // want out-of-bounds "write\\(\\) reads 12 bytes"
		strncpy(d, "a", 9); // want out-of-bounds
}

int only_limits(const char *s)
{
	char room[4] = "abc";
	return strncmp(room, s, 100) + strnlen(room, 100);
}

void length_test(const char *s)
{
	char room[16];
	if (strlen(s) > sizeof room)
		return;
	strcpy(room, s); // want out-of-bounds "writes 17 bytes.* as the test 'strlen\\(s\\) > sizeof room' allows"
}

void clamped(const char *s, size_t n)
{
	char room[16];
	if (n > sizeof room)
		n = sizeof room;
	memcpy(room, s, n);
	room[n] = 0; // want out-of-bounds "offset 16"
}

void other_test(const char *s, size_t n)
{
	char room[16];
	if (n < 4096)
		memcpy(room, s, n);
}

void reads_it_full(int fd)
{
	char a[64], b[64];
	ssize_t n = read(fd, a, sizeof a), m = read(fd, b, sizeof b - 1);
	if (n < 0 || m < 0 || m > 64)
		return;
	b[m] = 0;
	a[n] = 0; // want out-of-bounds "since read\\(\\) may return 'sizeof a'"
}

void read_fails(int fd)
{
	char room[64];
	room[read(fd, room, sizeof room - 1)] = 0; // want out-of-bounds "offset -1"
}

void chomp(FILE *f)
{
	char line[64];
	if (fgets(line, sizeof line, f))
		line[strlen(line) - 1] = 0;
}

void limit_is_the_whole_room(const char *s)
{
	char a[16] = "ab", b[16] = "ab";
	strncat(a, s, sizeof a - strlen(a) - 1);
	strncat(b, s, sizeof b - strlen(b)); // want out-of-bounds "strncat\\(\\) writes 17 bytes"
}

int scanned(void)
{
	char a[16], b[16];
	return scanf("%15s %16s", a, b); // want out-of-bounds "scanf\\(\\) writes 17 bytes at offset 0 of 'b'"
}

static void put(char *to, size_t room, const char *s)
{
	size_t n = strlen(s);
	if (n > room)
		n = room;
	memcpy(to, s, n);
	to[n] = 0;
}

static void fetch(int fd, char *to, size_t room)
{
	ssize_t n = read(fd, to, room);
	if (n >= 0)
		to[n] = 0;
}

void room_without_the_nul(int fd, const char *s)
{
	char a[16], b[16], c[16];
	put(a, sizeof a - 1, s);
	fetch(fd, a, sizeof a - 1);
	put(b, sizeof b, s); // want out-of-bounds "offset 16"
	fetch(fd, c, sizeof c); // want out-of-bounds "offset 16"
}

void from_a_file(FILE *f)
{
	char room[16];
	for (int c, n = 0; (c = getc(f)) != EOF && n <= 16; n++)
		room[n] = c; // want out-of-bounds
}
