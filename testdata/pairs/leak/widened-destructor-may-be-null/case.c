/* A value's dispose callback is set together with its payload. It is one of many, but never NULL once there is a payload. */
#include <stdlib.h>
#include <string.h>

struct value { char *payload; int unit; void (*dispose)(struct value *); };

static void dispose_text(struct value *v) { free(v->payload); }
#define UNIT(n) static void dispose_##n(struct value *v) { v->unit = -n; }
UNIT(1) UNIT(2) UNIT(3) UNIT(4) UNIT(5) UNIT(6) UNIT(7) UNIT(8) UNIT(9) UNIT(10) UNIT(11) UNIT(12) UNIT(13)

void value_clear(struct value *v)
{
	if (v->dispose)
		v->dispose(v);
	v->dispose = NULL;
	v->payload = NULL;
}

int value_parse(struct value *v, int unit, const char *text, void (*custom)(struct value *))
{
	v->payload = NULL;
	v->dispose = NULL;
	v->unit = unit;
	switch (unit) {
	case 0:
		if ((v->payload = strdup(text)) == NULL)
			return -1;
#ifndef BUG
		v->dispose = dispose_text;
#else
		(void)dispose_text;
#endif
		break;
#define CASE(n) case n: v->dispose = dispose_##n; break;
	CASE(1) CASE(2) CASE(3) CASE(4) CASE(5) CASE(6) CASE(7) CASE(8) CASE(9) CASE(10) CASE(11) CASE(12) CASE(13)
	default:
		v->dispose = custom;
	}
	if (strlen(text) > 8) {
		value_clear(v); // bug
		return -1;
	}
	return 0;
}
