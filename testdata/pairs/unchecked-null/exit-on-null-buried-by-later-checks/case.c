/* A large callee exits when a conditional allocation gives NULL, and many other checks follow that test. */
#include <stdlib.h>
#include <string.h>

struct move { int from, to, piece, taken, promoted; };
struct sheet { size_t used, limit, margin; int sealed; char text[512]; };
struct game { int count; struct move moves[16]; struct sheet notes[16]; };

static int sheet_ok(const struct sheet *s)
{
    if (s->sealed || s->limit == 0 || s->limit > sizeof s->text || s->used > s->limit || s->margin > s->used)
        return 0;
    return 1;
}

static void jot(struct sheet *s, int c)
{
    if (!sheet_ok(s) || s->used == s->limit)
        exit(0);
    s->text[s->used++] = (char)c;
}

static char *sheet_copy(const struct sheet *s)
{
    if (!sheet_ok(s))
        return NULL;
    if (s->used > 0 && s->text[s->used - 1] != ' ')
        return NULL;
    char *copy = malloc(s->used + 1);
    if (!copy)
        return NULL;
    memcpy(copy, s->text, s->used);
    copy[s->used] = '\0';
    return copy;
}

char *game_notation(const struct game *g, struct sheet *s, int refuse_passes)
{
    char *text = NULL;
    int refused = 0, legal = 0;

    for (int i = 0; i < g->count; i++) {
        const struct move *m = &g->moves[i];
        if (refuse_passes && m->from == m->to) {
            refused = 1;
            continue;
        }
        if (m->to < 0 || m->to > 63)
            goto done;
        if (m->piece != 'P')
            jot(s, m->piece);
        if (m->taken == 'K')
            goto done;
        if (m->taken)
            jot(s, 'x');
        jot(s, 'a' + m->to % 8);
        jot(s, '1' + m->to / 8);
        if (m->promoted && m->piece != 'P')
            goto done;
        if (m->promoted)
            jot(s, m->promoted);
        jot(s, ' ');
    }
    if (!refused && (text = sheet_copy(s)) == NULL) {
#ifndef BUG
        exit(0);
#endif
    }
    legal = 1;
done:
    if (!sheet_ok(s))
        abort();
    for (int k = 0; k < g->count; k++)
        if (g->moves[k].taken && !sheet_ok(&g->notes[k]))
            abort();
    if (!legal)
        exit(0);
    return text;
}

size_t notation_length(const struct game *g, struct sheet *s)
{
    char *text = game_notation(g, s, 0);
    size_t n = strlen(text); // bug
    free(text);
    return n;
}
