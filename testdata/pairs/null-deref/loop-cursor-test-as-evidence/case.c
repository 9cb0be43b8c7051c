/* A loop's test for the end of a chain says nothing about the chain's first link, which always exists. */
#include <stddef.h>

struct role { const struct role *inherits; unsigned rights; };
struct member { const struct role *role; };

static const struct role guest = { NULL, 1 };

void member_init(struct member *m, const struct role *role)
{
	m->role = role ? role : &guest;
}

unsigned member_own_rights(const struct member *m)
{
	unsigned all = 0;
	const struct role *r;

	for (r = m->role; r != NULL; r = r->inherits)
		all |= r->rights;
#ifdef BUG
	return all & r->rights; // bug
#else
	return all & m->role->rights;
#endif
}
