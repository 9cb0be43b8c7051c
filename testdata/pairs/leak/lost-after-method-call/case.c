/* An object is shown to a hook, so might have been kept. Its maker still destroys it on every other path. */
#include <stdlib.h>
#include <string.h>

struct scanner;
struct scan_hooks { int (*may_start)(struct scanner *, const char *what); };
struct scanner { const struct scan_hooks *hooks; char *text; size_t at; };
struct desk { struct scan_hooks hooks; struct scanner *parked; };

static struct scanner *scanner_new(const struct scan_hooks *hooks)
{
    struct scanner *s = calloc(1, sizeof *s);
    if (s)
        s->hooks = hooks;
    return s;
}

static void scanner_destroy(struct scanner *s)
{
    if (s)
        free(s->text);
    free(s);
}

static int scanner_start(struct scanner *s, const char *text)
{
    if (!s->hooks->may_start(s, text))
        return -1;
    s->text = strdup(text);
    return s->text ? 0 : -1;
}

int desk_count_commas(struct desk *d, const char *text)
{
    struct scanner *s = scanner_new(&d->hooks);
    int commas = 0;
    if (!s)
        return -1;
    if (scanner_start(s, text) != 0) {
#ifndef BUG
        scanner_destroy(s);
#endif
        return -1; // bug
    }
    for (; s->text[s->at]; s->at++)
        commas += s->text[s->at] == ',';
    scanner_destroy(s);
    return commas;
}

/* Destroyed on one path and not on the other, rightly: there the desk has it. */
int desk_park(struct desk *d, const char *text)
{
    struct scanner *s = scanner_new(&d->hooks);
    if (!s || scanner_start(s, text) != 0) {
        scanner_destroy(s);
        return -1;
    }
    scanner_destroy(d->parked);
    d->parked = s;
    return 0;
}

/* Destroyed on one path and not on the other, rightly: a hook that accepts is the new owner. */
int desk_offer(struct desk *d, int (*adopt)(struct scanner *))
{
    struct scanner *s = scanner_new(&d->hooks);
    if (s && adopt(s))
        return 1;
    scanner_destroy(s);
    return 0;
}

void desk_discard(struct scanner *adopted) { scanner_destroy(adopted); }

void desk_clear(struct desk *d)
{
    scanner_destroy(d->parked);
    d->parked = NULL;
}
