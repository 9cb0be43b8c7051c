/* A global says whether a local has been set up yet, and the one caller resets it just before the call. */
#include <stdlib.h>

struct tray { int sheets; };
int tray_number;

static struct tray *tray_select(void)
{
    struct tray *t = calloc(1, sizeof *t);
    if (!t)
        abort();
    tray_number = 1;
    return t;
}

int feed_pages(int pages)
{
    struct tray *t = NULL;
    int fed = 0;

    for (int i = 0; i < pages; i++) {
        if (tray_number == 0)
            t = tray_select();
        fed = ++t->sheets; // bug
    }
    free(t);
    return fed;
}

int main(int argc, char **argv)
{
    (void)argv;
#ifdef BUG
    tray_number = 2;
#else
    tray_number = 0;
#endif
    return feed_pages(argc) != argc;
}
