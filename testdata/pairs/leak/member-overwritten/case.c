/* Setters of owned strings, beside stores that need no release: a first one, a lazy one, a swap and a borrowed string. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct track {
    char *title;
    char *artist;
    char *sort_key;
    const char *genre; /* from the caller's table */
};

struct track *track_new(const char *title)
{
    struct track *t = calloc(1, sizeof *t);
    if (t)
        t->title = strdup(title);
    return t;
}

void track_set_title(struct track *t, const char *title)
{
    free(t->title);
    t->title = strdup(title);
}

void track_set_artist(struct track *t, const char *artist)
{
    if (t->artist && strcmp(t->artist, artist) == 0)
        return;
#ifndef BUG
    free(t->artist);
#endif
    t->artist = strdup(artist); // bug
}

void track_set_genre(struct track *t, const char *genre)
{
    t->genre = genre;
}

const char *track_sort_key(struct track *t)
{
    if (!t->sort_key)
        t->sort_key = strdup(t->title ? t->title : "");
    return t->sort_key;
}

/* For tags that were entered the wrong way round. */
void track_flip(struct track *t)
{
    char *title = t->title;
    t->title = t->artist;
    t->artist = title;
}

void track_free(struct track *t)
{
    free(t->title);
    free(t->artist);
    free(t->sort_key);
    free(t);
}
