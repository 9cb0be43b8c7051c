/* One array owns its strings. A second array lists some of the same strings, and only its own block is released. */
#include <stdlib.h>
#include <string.h>

struct roster {
    char **players;
    size_t count;
    char **starters; /* some of players */
    size_t starter_count;
};

struct roster *roster_new(void) { return calloc(1, sizeof(struct roster)); }

int roster_sign(struct roster *r, const char *name)
{
    char **players = realloc(r->players, (r->count + 1) * sizeof *players);
    if (!players)
        return -1;
    r->players = players;
    if (!(players[r->count] = strdup(name)))
        return -1;
    r->count++;
    return 0;
}

int roster_field(struct roster *r, size_t which)
{
    char **starters;
    if (which >= r->count)
        return -1;
    starters = realloc(r->starters, (r->starter_count + 1) * sizeof *starters);
    if (!starters)
        return -1;
    starters[r->starter_count++] = r->players[which];
    r->starters = starters;
    return 0;
}

void roster_free(struct roster *r)
{
#ifndef BUG
    for (size_t i = 0; i < r->count; i++)
        free(r->players[i]);
#endif
    free(r->players); // bug
    free(r->starters);
    free(r);
}
