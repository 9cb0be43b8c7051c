/* A container either copies or adopts what it is given, by a setting; the loader frees its buffer only in the first mode. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct cell { void *item; struct cell *next; };
struct bag { struct cell *cells; size_t item_size; int copies; };

int bag_add(struct bag *b, void *item)
{
    struct cell *c = malloc(sizeof *c);

    if (!c)
        return -1;
    if (b->copies) {
        if (!(c->item = malloc(b->item_size))) {
            free(c);
            return -1;
        }
        memcpy(c->item, item, b->item_size);
    } else {
        c->item = item;
    }
    c->next = b->cells;
    b->cells = c;
    return 0;
}

int bag_load(struct bag *b, FILE *in, unsigned count)
{
    for (unsigned i = 0; i < count; i++) {
        void *record = malloc(b->item_size);

        if (!record)
            return -1;
        if (fread(record, b->item_size, 1, in) != 1 || bag_add(b, record) < 0) {
            free(record);
            return -1;
        }
#ifndef BUG
        if (b->copies)
            free(record);
#endif
    } // bug
    return 0;
}

void bag_clear(struct bag *b)
{
    while (b->cells) {
        struct cell *c = b->cells;
        b->cells = c->next;
        free(c->item);
        free(c);
    }
}
