/* Callbacks of different types are set through one variadic function; only one of them opens anything. */
#include <fcntl.h>
#include <stdarg.h>
#include <unistd.h>

struct copier;
typedef int opener(void *user, const char *path, int flags);
typedef void ticker(struct copier *c, void *user, int done);
enum { SET_OPENER, SET_TICKER };
struct copier { opener *open_file; ticker *tick; void *user; };

void copier_set(struct copier *c, int what, ...)
{
	va_list ap;

	va_start(ap, what);
	if (what == SET_OPENER)
		c->open_file = va_arg(ap, opener *);
	else
		c->tick = va_arg(ap, ticker *);
	va_end(ap);
}

static int open_quietly(void *user, const char *path, int flags)
{
	(void)user;
	return open(path, flags | O_NOCTTY);
}

void copier_defaults(struct copier *c)
{
	copier_set(c, SET_OPENER, open_quietly);
}

void copier_progress(struct copier *c, int done)
{
	if (c->tick)
		c->tick(c, c->user, done);
}

int copier_can_read(struct copier *c, const char *path)
{
	int fd = c->open_file(c, path, O_RDONLY);

	if (fd < 0)
		return 0;
#ifndef BUG
	close(fd);
#endif
	return 1; // bug
}
