#include <stdlib.h>

struct body { char *data; int size; };
struct request { int id; struct body body; struct body *reply; };

static int first_byte(struct body *part) { return part->data[0]; }
static int reply_size(struct request *r) { return r->reply->size; }
static void discard(struct body *part) { free(part->data); }

int member_of_member(struct request *req)
{
	req->body.data = NULL;
	return first_byte(&req->body); // want null-deref "^'req->body.data' is NULL and is dereferenced in first_byte\\(\\)$"
}

int member_of_local(void)
{
	struct request mine = {0};
	return reply_size(&mine); // want null-deref "^'mine.reply' is NULL"
}

void released_member(struct request *req)
{
	free(req->reply->data);
	discard(req->reply); // want double-free "^'req->reply->data', released by free"
}
