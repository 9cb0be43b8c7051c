/* An object passes one of its own members to a hook, which fills it. The only hook here keeps nothing, and by contract none may. */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

struct spelling { char letters[32]; };
struct dialect {
    /* Writes to *out, and must not hold on to it. */
    void (*fold)(struct spelling *out, const char *in);
};
struct term { char *typed; struct spelling folded; int is_folded; };

static void fold_ascii(struct spelling *out, const char *in)
{
    size_t n = 0;
    for (; in[n] && n + 1 < sizeof out->letters; n++)
        out->letters[n] = (char)tolower((unsigned char)in[n]);
    out->letters[n] = '\0';
}

void dialect_plain(struct dialect *d) { d->fold = fold_ascii; }

struct term *term_new(const char *typed)
{
    struct term *t = calloc(1, sizeof *t);
    if (t && !(t->typed = strdup(typed))) {
        free(t);
        return NULL;
    }
    return t;
}

void term_free(struct term *t)
{
    free(t->typed);
    free(t);
}

const char *term_key(struct term *t, const struct dialect *d)
{
    if (!t->is_folded)
        d->fold(&t->folded, t->typed);
    t->is_folded = 1;
    return t->folded.letters;
}

int is_stop_word(const struct dialect *d, const char *typed)
{
    struct term *t = term_new(typed);
    int stop;
    if (!t)
        return -1;
    stop = strcmp(term_key(t, d), "the") == 0;
#ifndef BUG
    term_free(t);
#endif
    return stop; // bug
}

/* Here the term goes to the caller. */
struct term *term_prepared(const struct dialect *d, const char *typed)
{
    struct term *t = term_new(typed);
    if (t)
        term_key(t, d);
    return t;
}
