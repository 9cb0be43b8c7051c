/* Streams, sockets and pipes. */
#include <stdio.h>
#include <stdlib.h>
#include <sys/socket.h>
#include <unistd.h>

FILE *wrapped(void)
{
	int fd = socket(AF_UNIX, SOCK_STREAM, 0);
	if (fd < 0)
		return NULL;
	return fdopen(fd, "r"); // want resource-leak "'fd'"
}

FILE *wrapped_with_care(void)
{
	int fd = socket(AF_UNIX, SOCK_STREAM, 0);
	FILE *f = fd < 0 ? NULL : fdopen(fd, "r");
	if (fd >= 0 && !f)
		close(fd);
	return f;
}

int half_a_pipe(void)
{
	int ends[2];
	if (pipe(ends) != 0)
		return -1;
	return ends[0]; // want resource-leak
}

struct conn { int fd; };
static void conn_adopt(struct conn *c, int fd) { c->fd = fd; }
void stored(struct conn *c) { conn_adopt(c, dup(0)); }

void wrong_family(const char *path) { free(fopen(path, "r")); } // want invalid-free "needs another function"
