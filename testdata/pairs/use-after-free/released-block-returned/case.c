/* A function returns a block that it has released; its callers are elsewhere. */
#include <stdlib.h>
#include <string.h>

char *shout(const char *word)
{
    char *loud = strdup(word);

    if (!loud)
        return NULL;
    loud[0] &= ~0x20;
#ifdef BUG
    free(loud);
#endif
    return loud; // bug
}
