/* A member that owns its block is overwritten on a path that has just read that block. */
#include <stdlib.h>
#include <string.h>

struct player { char *track, *previous; const char *shown; int changes; };

/* Overwrites without releasing, rightly: the memory is fresh. */
void player_init(struct player *p)
{
    p->track = p->previous = NULL;
    p->shown = "";
    p->changes = 0;
}

int player_select(struct player *p, const char *name)
{
    char *copy = strdup(name);
    if (!copy)
        return -1;
    if (p->track == NULL) {
        p->track = copy; /* nothing to release yet */
    } else if (strcmp(p->track, copy) == 0) {
        free(copy);
    } else {
#ifndef BUG
        free(p->track);
#endif
        p->track = copy; // bug
        p->changes++;
    }
    p->shown = p->track; /* only borrows, so is overwritten freely */
    return 0;
}

/* Overwrites without releasing, rightly: the old block has moved. */
int player_skip_to(struct player *p, const char *name)
{
    char *copy = strdup(name);
    if (!copy)
        return -1;
    free(p->previous);
    p->previous = p->track;
    p->track = copy;
    p->shown = copy;
    return 0;
}

void player_finish(struct player *p)
{
    free(p->track);
    free(p->previous);
    player_init(p);
}
