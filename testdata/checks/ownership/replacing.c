/* A release that only makes room for the next block does not end the member's life. */
#include <stdlib.h>
#include <string.h>

struct session { char *realm, *user, *host; int id; };

static void on_challenge(struct session *s)
{
	free(s->realm);
	s->realm = strdup("realm");
}

static void on_idle(struct session *s) { s->id++; }

static void (*const handlers[])(struct session *) = {on_challenge, on_idle};

void session_event(struct session *s, int kind) { handlers[kind](s); }
void session_login(struct session *s) { s->user = strdup("u"), s->host = strdup("h"); }

void session_free(struct session *s, int kind)
{
	session_event(s, kind);
	free(s->user);
	free(s->host);
	free(s); // want leak "'s->realm' owns a block" weak leak "guessed-target"
}
