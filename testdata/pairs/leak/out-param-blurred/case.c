/* A decoder with many branches succeeds in two ways: with a new block in *out, or with none because the input is not complete yet. */
#include <stdlib.h>
#include <string.h>

struct inbox { const unsigned char *data; size_t size, at; unsigned expected; unsigned long noise; };
struct telegram { const struct inbox *via; char text[]; };

static int take_byte(struct inbox *in)
{
    while (in->at < in->size && in->data[in->at] == 0xff) { /* padding */
        in->at++;
        in->noise++;
    }
    return in->at < in->size ? in->data[in->at++] : -1;
}

static int take_length(struct inbox *in)
{
    int high = take_byte(in), low;
    if (high < 0x80)
        return high;
    low = take_byte(in);
    return low < 0 ? -1 : (high & 0x7f) << 7 | low;
}

/* Returns 0 or -1. With 0, *out is a telegram for the caller to release, or is left alone if there is none yet. */
static int next_telegram(struct inbox *in, struct telegram **out)
{
    struct telegram *t;
    if (!in->expected) {
        int length;
        if (in->size - in->at < 2)
            return 0;
        if ((length = take_length(in)) <= 0)
            return -1;
        in->expected = length;
    }
    if (in->size - in->at < in->expected)
        return 0;
    if (!(t = calloc(1, sizeof *t + in->expected + 1)))
        return -1;
    t->via = in;
    for (unsigned i = 0; i < in->expected; i++) {
        int c = take_byte(in);
        if (c < 0) {
            free(t);
            return -1;
        }
        t->text[i] = (char)c;
    }
    in->expected = 0;
    *out = t;
    return 0;
}

/* The caller releases the result. */
struct telegram *inbox_fetch(struct inbox *in)
{
    struct telegram *t = NULL;
    return next_telegram(in, &t) == 0 ? t : NULL;
}

int inbox_count_urgent(struct inbox *in)
{
    int urgent = 0;
    for (;;) {
        struct telegram *t = NULL;
        if (next_telegram(in, &t) != 0)
            return -1;
        if (!t)
            return urgent;
        urgent += t->text[0] == '!';
#ifndef BUG
        free(t);
#endif
    } // bug
}
