/* A new block is noted in a member that only ever borrows, and then the list that would own it refuses it. */
#include <stdlib.h>

enum { MAX_CHAPTERS = 2 };
struct chapter { struct chapter *next; int words; };
struct book { struct chapter *chapters, *writing; int count; };

static int shelve(struct book *b, struct chapter *c)
{
    if (b->count == MAX_CHAPTERS)
        return -1;
    c->next = b->chapters;
    b->chapters = c;
    b->count++;
    return 0;
}

int book_begin_chapter(struct book *b)
{
    struct chapter *c = calloc(1, sizeof *c);
    if (!c)
        return -1;
    b->writing = c;
    if (shelve(b, c) != 0) {
#ifndef BUG
        b->writing = NULL;
        free(c);
#endif
        return -1; // bug
    }
    return 0;
}

void book_write(struct book *b, int words)
{
    if (b->writing)
        b->writing->words += words;
}

/* Cleared without a release, rightly: the list owns the chapter. */
void book_end_chapter(struct book *b) { b->writing = NULL; }

struct book *book_new(void) { return calloc(1, sizeof(struct book)); }

void book_delete(struct book *b)
{
    while (b->chapters) {
        struct chapter *c = b->chapters;
        b->chapters = c->next;
        free(c);
    }
    free(b);
}
