/* An owned member is set to NULL. So are a borrowed one, one that is moved out, and one of a fresh object. */
#include <stdlib.h>
#include <string.h>

struct venue;
struct booking {
    char *guest;
    char *voucher;
    const struct venue *venue; /* not ours */
};

struct booking *booking_new(const struct venue *venue, const char *guest)
{
    struct booking *b = malloc(sizeof *b);
    if (!b)
        return NULL;
    b->voucher = NULL;
    b->venue = venue;
    b->guest = strdup(guest);
    if (!b->guest) {
        free(b);
        return NULL;
    }
    return b;
}

int booking_apply_voucher(struct booking *b, const char *code)
{
    char *copy = strdup(code);
    if (!copy)
        return -1;
    free(b->voucher);
    b->voucher = copy;
    return 0;
}

/* The caller releases the result. */
char *booking_redeem_voucher(struct booking *b)
{
    char *code = b->voucher;
    b->voucher = NULL;
    return code;
}

void booking_cancel(struct booking *b)
{
    b->venue = NULL;
    if (b->voucher) {
#ifndef BUG
        free(b->voucher);
#endif
        b->voucher = NULL; // bug
    }
}

void booking_free(struct booking *b)
{
    free(b->voucher);
    free(b->guest);
    free(b);
}
