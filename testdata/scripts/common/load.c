/* One leak, at line 12. */
#include <stdlib.h>
#include <string.h>

int load(const char *text, int size)
{
    char *buf = malloc(size);
    if (!buf)
        return -1;
    strncpy(buf, text, size);
    if (buf[0] == '#')
        return -2;
    int length = strlen(buf);
    free(buf);
    return length;
}
