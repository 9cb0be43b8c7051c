/* A static function on a cycle of calls tolerates a missing owner, which no caller ever passes. */
#include <stdlib.h>

struct menu { const struct menu *sub, *next; int code; };
struct key { struct key *next; int code; };
struct keymap { struct key *keys; };

static void bind_all(const struct menu *m, struct keymap *map);

static void bind_one(const struct menu *m, struct keymap *map)
{
	struct key *k = malloc(sizeof *k);

	if (k == NULL)
		return;
	k->code = m->code;
	if (map != NULL) {
		k->next = map->keys;
		map->keys = k;
	}
	bind_all(m->sub, map);
} // bug

static void bind_all(const struct menu *m, struct keymap *map)
{
	for (; m != NULL; m = m->next)
		bind_one(m, map);
}

static struct keymap current;

void keymap_load(const struct menu *top, int dry_run)
{
#ifdef BUG
	bind_all(top, dry_run ? NULL : &current);
#else
	if (!dry_run)
		bind_all(top, &current);
#endif
}
