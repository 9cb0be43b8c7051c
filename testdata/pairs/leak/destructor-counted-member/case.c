/* A member holds the first reference to a counted object, which others may share. The parent link holds no reference. */
#include <stdlib.h>

struct palette { int holders; unsigned colours[16]; };
struct layer {
    struct palette *palette;
    struct layer *parent; /* outlives its children */
    unsigned char *mask;
};

static struct palette *palette_new(void)
{
    struct palette *p = calloc(1, sizeof *p);
    if (p)
        p->holders = 1;
    return p;
}

void palette_drop(struct palette *p)
{
    if (p && --p->holders == 0)
        free(p);
}

/* The caller ends the result with palette_drop(). */
struct palette *layer_share_palette(struct layer *l)
{
    if (l->palette)
        l->palette->holders++;
    return l->palette;
}

struct layer *layer_new(struct layer *parent)
{
    struct layer *l = calloc(1, sizeof *l);
    if (!l)
        return NULL;
    l->palette = parent && parent->palette ? layer_share_palette(parent) : palette_new();
    if (!l->palette) {
        free(l);
        return NULL;
    }
    l->parent = parent;
    l->mask = calloc(8, 8);
    return l;
}

void layer_make_grey(struct layer *l)
{
    palette_drop(l->palette);
    l->palette = NULL;
}

void layer_adopt_palette(struct layer *l, struct palette *p)
{
    if (p)
        p->holders++;
    layer_make_grey(l);
    l->palette = p;
}

void layer_free(struct layer *l)
{
#ifndef BUG
    palette_drop(l->palette);
#endif
    free(l->mask);
    free(l); // bug
}
