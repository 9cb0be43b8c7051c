/* What a checked cast makes of a parameter is still the caller's struct, and the caller's to release. */
#include <stdlib.h>
#include <string.h>

struct conn { int type; };
struct chat_conn { int type; char *nick, *mode; };
int type_matches(int type, const char *name);

void *checked_cast(void *object, const char *name)
{
	return object == NULL || !type_matches(*(int *)object, name) ? NULL : object;
}

void chat_open(struct conn **out, const char *nick)
{
	struct chat_conn *c = calloc(1, sizeof *c);

	if (c != NULL)
		c->nick = strdup(nick), c->mode = strdup("+i");
	*out = (struct conn *)c;
}

void chat_drop(struct chat_conn *c) { free(c->nick), free(c->mode), free(c); }

void chat_closing(struct conn *conn)
{
	struct chat_conn *c = checked_cast(conn, "chat");

	if (c == NULL)
		return;
	free(c->nick);
	free(c->mode);
}
