/* A server loop with no way out loses one block in each round. */
#include <stdio.h>
#include <stdlib.h>

int next_request(void);

void serve(void)
{
    for (;;) {
        int id = next_request();
        char *reply = malloc(32);

        if (!reply)
            continue;
        snprintf(reply, 32, "done %d", id);
        puts(reply);
#ifndef BUG
        free(reply);
#endif
    } // bug
}
