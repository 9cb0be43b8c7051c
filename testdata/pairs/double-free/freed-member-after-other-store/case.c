/* A member of a nested struct is released, another pointer in that struct is stored, and the member is released again. */
#include <stdlib.h>

struct overlay { struct overlay *next, **back; };
struct surface { unsigned char *pixels, *mask; size_t size; struct overlay *overlays; };
struct window { struct surface *surface; };

int window_resize(struct window *w, size_t size)
{
    struct surface *s = w->surface;
    if (size == s->size)
        return 0;
    free(s->pixels);
#ifdef BUG
    free(s->mask);
#endif
    s->pixels = calloc(size, 4);
    free(s->mask); // bug
    s->mask = calloc(size, 1);
    s->size = s->pixels && s->mask ? size : 0;
    return s->size ? 0 : -1;
}

int window_add_overlay(struct window *w)
{
    struct surface *s = w->surface;
    struct overlay *o = malloc(sizeof *o);
    if (!o)
        return -1;
    if ((o->next = s->overlays) != NULL)
        o->next->back = &o->next;
    o->back = &s->overlays;
    s->overlays = o;
    return 0;
}

static void overlay_remove(struct overlay *o)
{
    if (o->next)
        o->next->back = o->back;
    *o->back = o->next;
    free(o);
}

struct window *window_new(void)
{
    struct window *w = malloc(sizeof *w);
    if (w && !(w->surface = calloc(1, sizeof *w->surface))) {
        free(w);
        return NULL;
    }
    return w;
}

void window_delete(struct window *w)
{
    struct surface *s = w->surface;
    while (s->overlays) /* seems to free one node twice, but the store through back has changed the head */
        overlay_remove(s->overlays);
    free(s->pixels);
    free(s->mask);
    free(s);
    free(w);
}
