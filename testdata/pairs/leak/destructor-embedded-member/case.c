/* A struct embeds several of one growable type. Each one that is grown must be emptied; a view into one of them must not. */
#include <stdlib.h>
#include <string.h>

struct text { char *bytes; size_t length; };

static int text_append(struct text *t, const char *more)
{
    size_t n = strlen(more);
    char *bytes = realloc(t->bytes, t->length + n + 1);
    if (!bytes)
        return -1;
    memcpy(bytes + t->length, more, n + 1);
    t->bytes = bytes;
    t->length += n;
    return 0;
}

static void text_drop(struct text *t)
{
    free(t->bytes);
    t->bytes = NULL;
    t->length = 0;
}

struct letter {
    struct text subject, body, postscript;
    struct text preview; /* the start of body */
};

struct letter *letter_new(void) { return calloc(1, sizeof(struct letter)); }
int letter_title(struct letter *l, const char *s) { return text_append(&l->subject, s); }
int letter_afterthought(struct letter *l, const char *s) { return text_append(&l->postscript, s); }

int letter_write(struct letter *l, const char *s)
{
    if (text_append(&l->body, s) < 0)
        return -1;
    l->preview.bytes = l->body.bytes;
    l->preview.length = l->body.length < 20 ? l->body.length : 20;
    return 0;
}

void letter_free(struct letter *l)
{
    text_drop(&l->subject);
    text_drop(&l->body);
#ifndef BUG
    text_drop(&l->postscript);
#endif
    free(l); // bug
}
