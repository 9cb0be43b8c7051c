/* A struct embeds several growable texts. Its destructor releases all but one of those that are ever filled. */
#include <stdlib.h>
#include <string.h>

struct text { char *chars; size_t used, room; };
struct recipe { struct text title, steps, remarks, category; };

static int text_add(struct text *t, const char *more)
{
    size_t n = strlen(more);
    if (t->used + n + 1 > t->room) {
        size_t room = 2 * (t->used + n + 1);
        char *bigger = realloc(t->chars, room);
        if (!bigger)
            return -1;
        t->chars = bigger;
        t->room = room;
    }
    memcpy(t->chars + t->used, more, n + 1);
    t->used += n;
    return 0;
}

static void text_borrow(struct text *t, char *chars)
{
    t->chars = chars;
    t->used = strlen(chars);
    t->room = 0;
}

static void text_drop(struct text *t)
{
    free(t->chars);
    t->chars = NULL;
    t->used = t->room = 0;
}

struct recipe *recipe_new(void) { return calloc(1, sizeof(struct recipe)); }
int recipe_name(struct recipe *r, const char *s) { return text_add(&r->title, s); }
int recipe_step(struct recipe *r, const char *s) { return text_add(&r->steps, s); }
int recipe_remark(struct recipe *r, const char *s) { return text_add(&r->remarks, s); }

void recipe_classify(struct recipe *r, int sweet)
{
    static char dessert[] = "dessert", dinner[] = "dinner";
    text_borrow(&r->category, sweet ? dessert : dinner);
}

size_t recipe_length(const struct recipe *r) { return r->title.used + r->steps.used + r->remarks.used + r->category.used; }

void recipe_delete(struct recipe *r)
{
    text_drop(&r->title);
    text_drop(&r->steps);
#ifndef BUG
    text_drop(&r->remarks);
#endif
    /* category has the same type, but never owns anything */
    free(r); // bug
}
