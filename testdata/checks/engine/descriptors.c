#include <fcntl.h>
#include <string.h>

struct conn { int spare, fd; };
static struct conn listener;
void watch(struct conn *c);

static void adopt(int *fd)
{
	struct conn c = {0, *fd};
	watch(&c);
}

/* A descriptor that is passed by address may be kept like any other. */
void listen_on(const char *path)
{
	int fd = open(path, O_RDONLY);
	adopt(&fd);
}

/* One that is copied as part of a wider word cannot be followed, and is no leak. */
void publish(const char *path)
{
	union { struct conn c; long long word; } u = {{0, open(path, O_RDONLY)}};
	*(long long *)&listener = u.word;
}
