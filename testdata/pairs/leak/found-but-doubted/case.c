/* A field is decoded into a new block, a second field is decoded, and the first is cleared as if the table had taken it. */
#include <stdlib.h>
#include <string.h>

struct cursor { const unsigned char *bytes; size_t at, end; };
struct scores { char *best; unsigned long points; };

static int take_number(struct cursor *c, unsigned long *out)
{
    unsigned long n = 0;
    for (;;) {
        unsigned char byte;
        if (c->at == c->end)
            return -1;
        byte = c->bytes[c->at++];
        n = n << 7 | (byte & 127);
        if (byte < 128)
            break;
    }
    *out = n;
    return 0;
}

static int take_word(struct cursor *c, char **out)
{
    unsigned long n;
    if (take_number(c, &n) != 0 || n > c->end - c->at || !(*out = malloc(n + 1)))
        return -1;
    memcpy(*out, c->bytes + c->at, n);
    (*out)[n] = '\0';
    c->at += n;
    return 0;
}

static void keep_copy(struct scores *s, const char *name, unsigned long points)
{
    free(s->best);
    s->best = strdup(name);
    s->points = points;
}

static void keep_block(struct scores *s, char *name, unsigned long points)
{
    free(s->best);
    s->best = name;
    s->points = points;
}

int scores_merge(struct scores *s, const unsigned char *bytes, size_t size)
{
    struct cursor c = {bytes, 0, size};
    char *name = NULL;
    unsigned long points;
    int status = -1;

    if (take_word(&c, &name) != 0 || take_number(&c, &points) != 0)
        goto done;
    if (points > s->points) {
        keep_block(s, name, points);
        name = NULL; /* rightly: this one takes the block */
    } else if (points == s->points) {
        keep_copy(s, name, points);
#ifdef BUG
        name = NULL; // bug
#endif
    }
    status = 0;
done:
    free(name);
    return status;
}

void scores_clear(struct scores *s)
{
    free(s->best);
    s->best = NULL;
    s->points = 0;
}
