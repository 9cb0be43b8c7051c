#include "check.h"

struct point { int x, y; };
struct shape { char name[4]; struct point corners[2]; union { int i; char c; } u; struct point *origin; };

#define SHAPES { \
	{ "abc", 1, 2, 3, 4, 5 }, \
	[2] = { .corners[1].x = 6, 7, .name = { "z" }, .origin = &(struct point){ 8, 9 } }, \
	"q", { { 10 } }, \
}
static struct shape fixed[] = SHAPES;
static int ranges[] = { [1 ... 3] = 4, [2] = 5, [5] = 6, 7 };
static int *inner = &fixed[0].corners[1].y, tentative;
static const char *words[] = { "one", "two" + 1, 0 };
static struct point replaced[1] = { [0] = { 1, 2 }, [0] = { 3 } }, old = { y: 2 };
static int tentative = 11;

static void shapes(struct shape *s)
{
	IS(s[0].name[2], 'c'); IS(s[0].corners[1].y, 4); IS(s[0].u.i, 5); IS(s[0].origin, 0);
	IS(s[1].name[0], 0); IS(s[2].corners[1].y, 7); IS(s[2].name[0], 'z'); IS(s[2].origin->y, 9);
	IS(s[3].name[0], 'q'); IS(s[3].corners[0].x, 10); IS(s[3].corners[0].y, 0);
}

static int counter(void) { static int n = 40; { static int n; n--; } return ++n; }

int main(void)
{
	struct shape local[] = SHAPES;
	shapes(fixed);
	shapes(local);
	IS(sizeof fixed / sizeof *fixed, 4); IS(sizeof local / sizeof *local, 4);
	IS(sizeof ranges / sizeof *ranges, 7); IS(ranges[1] + ranges[2] + ranges[3] + ranges[4] + ranges[6], 20);
	IS(*inner, 4); IS(*words[1], 'w'); IS(replaced[0].y, 0); IS(old.y, 2); IS(tentative, 11);
	IS(counter(), 41); IS(counter(), 42);

	struct point p = { 1, 2 }, pair[] = { p, 3, 4 }, none = {};
	int braced = { 5 };
	char exact[2] = "hi", sized[] = "hi";
	IS(pair[0].y + pair[1].y, 6); IS(none.y, 0); IS(braced, 5); IS(exact[1], 'i'); IS(sizeof sized, 3); IS(sized[2], 0);
	p = (struct point){ p.y, p.x };
	IS(p.x * 10 + p.y, 21); IS(((int[]){ 1, 2, 3 })[2], 3);
	return 0;
}
