/* What a struct owns depends on its tag. */
#include <stdlib.h>
#include <string.h>

enum kind { NUMBER, TEXT, PAIR, NAME };
struct value {
	enum kind kind;
	union {
		long number;
		char *text;
		struct { char *left, *right; } pair;
		const char *name;
	} as;
};

void make_number(struct value *v, long n) { v->kind = NUMBER, v->as.number = n; }
void make_name(struct value *v, const char *name) { v->kind = NAME, v->as.name = name; }
void make_text(struct value *v) { v->kind = TEXT, v->as.text = strdup("text"); }
void make_pair(struct value *v) { v->kind = PAIR, v->as.pair.left = strdup("l"), v->as.pair.right = strdup("r"); }

void value_clear(struct value *v)
{
	if (v->kind == TEXT) {
		free(v->as.text);
	} else if (v->kind == PAIR) {
		free(v->as.pair.left);
		free(v->as.pair.right);
	}
}

void value_end(struct value *v)
{
	switch (v->kind) { // want leak "'v->as.pair.left' owns a block"
	case TEXT:
		free(v->as.text);
		break;
	case PAIR:
		free(v->as.pair.right);
		break;
	default:
		break;
	}
}
