/* Corners of the C library that its manual pages describe. */
#define _GNU_SOURCE
#include <fcntl.h>
#include <libgen.h>
#include <search.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/socket.h>
#include <time.h>
#include <unistd.h>
#include <wchar.h>

int by_value(const void *, const void *);

void sorting_moves_every_element(void)
{
	int order[2] = {2, 1};
	char *block = malloc(1);
	qsort(order, 2, sizeof *order, by_value);
	if (order[1] == 2)
		return; // want leak
	free(block);
}

void sorted_blocks(void)
{
	char *names[2] = {strdup("b"), strdup("a")};
	qsort(names, 2, sizeof *names, by_value);
	free(names[0]);
	free(names[1]);
}

void advice_fails_with_an_error_number(void *page)
{
	char *block = malloc(1);
	if (posix_madvise(page, 1, POSIX_MADV_NORMAL) > 0)
		return; // want leak
	free(block);
}

void owner_may_be_a_group(int fd)
{
	char *block = malloc(1);
	if (fcntl(fd, F_GETOWN) < -1)
		return; // want leak
	free(block);
}

void directory_is_cut_off(char *path)
{
	char *block = malloc(1);
	path[1] = '/';
	dirname(path);
	if (path[1] == 0)
		return; // want leak
	free(block);
}

void name_is_cut_off(char *path)
{
	char *block = malloc(1);
	path[1] = '/';
	basename(path);
	if (path[1] == 0)
		return; // want leak
	free(block);
}

char terminator_is_always_found(const char *s, const wchar_t *w)
{
	return strchr(s, 0)[-1] + *strrchr(s, 0) + *index(s, 0) + *rindex(s, 0) + *wcschr(w, 0) + *wcsrchr(w, 0);
}

void discard_input(int fd)
{
	recv(fd, NULL, 100, MSG_TRUNC);
	recvfrom(fd, NULL, 100, MSG_TRUNC, NULL, NULL);
}

void null_is_refused(char *buffer)
{
	setenv(NULL, "", 1);
	realpath(NULL, buffer);
}

void no_room_needs_no_buffer(const struct tm *now)
{
	strftime(NULL, 0, "%c", now);
	readlink("link", NULL, 0);
	wmemset(NULL, 0, 0);
	wcpncpy(NULL, L"", 0);
}

void position_is_read(FILE *stream)
{
	fsetpos(stream, NULL); // want null-deref
}

long number_is_only_read(void)
{
	char *text = strdup("1");
	return text ? strtol(text, NULL, 10) : 0; // want leak
}

void table_keeps_its_keys(void)
{
	ENTRY entry = {strdup("key"), malloc(1)};
	hsearch(entry, ENTER);
}

size_t variable_is_set(void)
{
	if (getenv("NAME") != NULL)
		return 0;
	setenv("NAME", "value", 1);
	return strlen(getenv("NAME")); // weak null-deref
}
