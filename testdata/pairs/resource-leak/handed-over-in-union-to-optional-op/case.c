/* The descriptor goes to its owner inside a union. Every player that can load has a configure(). */
#include <fcntl.h>
#include <unistd.h>

union setting {
	void *pointer;
	int number;
};

struct player;

struct player_ops {
	int (*configure)(struct player *, int what, union setting *);
};

struct player {
	const struct player_ops *ops;
	int source;
};

static int player_adopt(struct player *p, int fd)
{
	union setting s;

	if (p->ops->configure == 0)
		return -1;
	s.number = fd;
	return p->ops->configure(p, 1, &s);
}

int player_load(struct player *p, const char *path, int paused)
{
	int fd = open(path, O_RDONLY);

	if (fd < 0)
		return -1;
#ifdef BUG
	if (paused)
		return 0; // bug
#endif
	player_adopt(p, fd);
	return paused;
}
