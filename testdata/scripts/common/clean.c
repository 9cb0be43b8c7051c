/* No bug, until the free is taken out. */
#include <stdlib.h>
#include <string.h>

int first(const char *text)
{
    char *copy = strdup(text);
    if (copy == NULL)
        return 0;
    int c = copy[0];
    free(copy);
    return c;
}
