/* A pointer into a window is kept across a call that may move the window to a larger block. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct feed { FILE *from; unsigned char *window; size_t have, room; };

/* The next n bytes, without consuming them. */
static const unsigned char *look(struct feed *f, size_t n)
{
    if (n > f->room) {
        unsigned char *larger = malloc(n);
        if (!larger)
            return NULL;
        if (f->have)
            memcpy(larger, f->window, f->have);
        free(f->window);
        f->window = larger;
        f->room = n;
    }
    if (f->have < n)
        f->have += fread(f->window + f->have, 1, n - f->have, f->from);
    return f->have >= n ? f->window : NULL;
}

static int payload_sum(struct feed *f, size_t length)
{
    const unsigned char *all = look(f, 2 + length);
    int sum = 0;
    if (!all)
        return -1;
    for (size_t i = 0; i < length; i++)
        sum += all[2 + i];
    return sum;
}

/* A frame is a kind, a length, and that many bytes. */
int feed_frame_value(struct feed *f)
{
    const unsigned char *head = look(f, 2);
    int sum;
    if (!head || (sum = payload_sum(f, head[1])) < 0)
        return -1;
#ifndef BUG
    if (!(head = look(f, 2)))
        return -1;
#endif
    return head[0] == 'D' ? 2 * sum : sum; // bug
}

/* Keeps a view across a second look, rightly: asking for less never moves the window. */
int feed_is_empty_frame(struct feed *f)
{
    const unsigned char *head = look(f, 2), *kind;
    if (!head || !(kind = look(f, 1)))
        return 0;
    return *kind != 'D' && head[1] == 0;
}

struct feed *feed_new(FILE *from)
{
    struct feed *f = calloc(1, sizeof *f);
    if (f)
        f->from = from;
    return f;
}

void feed_delete(struct feed *f)
{
    free(f->window);
    free(f);
}
