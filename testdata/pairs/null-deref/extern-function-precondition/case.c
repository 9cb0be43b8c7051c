/* A function that other files call takes a pointer and a count; no caller gives a count without the pointer. */
#include <string.h>

struct packet { unsigned char body[32]; size_t size; };

void packet_fill(struct packet *p, const unsigned char *extra, size_t count, int masked)
{
	unsigned char scratch[32];
	const unsigned char *from = NULL;

	if (count > sizeof scratch)
		return;
	if (extra && count) {
		memcpy(scratch, extra, count);
		scratch[0] ^= masked;
		from = scratch;
	}
	if (count)
		p->body[0] = from[0]; // bug
	p->size = count;
}
