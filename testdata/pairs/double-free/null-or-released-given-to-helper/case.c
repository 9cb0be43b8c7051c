/* A pointer that is NULL or already released, as a call decided, goes to a helper that frees it. */
#include <stdlib.h>

int link_ready(void);

static void discard(char *packet)
{
    free(packet);
}

void poll_once(void)
{
    char *packet = NULL;

    if (link_ready()) {
        packet = malloc(64);
        if (!packet)
            abort();
        free(packet);
#ifndef BUG
        packet = NULL;
#endif
    }
    if (link_ready())
        discard(packet); // bug
}
