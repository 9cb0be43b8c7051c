/* The one callback that is ever passed says nothing about the payloads of the callers that pass none. */
#include <stdlib.h>

struct writer { int depth; char *comment; };
struct reader { int depth; const char *origin; };
int next_token(void *source);
void note(const void *payload);

int parse(void *source, int (*on_comment)(void *), void *payload)
{
	int token;

	while ((token = next_token(source)) > 0) {
		note(payload);
		if (on_comment && token == '#' && on_comment(payload) < 0)
			return -1;
	}
	return 0;
}

static int keep_comment(void *payload)
{
	struct writer *w = payload;
	char *longer = realloc(w->comment, 80);

	if (!longer)
		return -1;
	w->comment = longer;
	return 0;
}

int write_all(void *source)
{
	struct writer w = { 0, NULL };
	int status = parse(source, keep_comment, &w);

	free(w.comment);
	return status;
}

int read_all(void *source, const char *origin)
{
	struct reader r = { 0, origin };

	return parse(source, NULL, &r);
}
