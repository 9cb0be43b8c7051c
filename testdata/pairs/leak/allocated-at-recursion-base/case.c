/* A recursive function returns the block that its base case allocates. */
#include <stdlib.h>

static int *innermost(int depth)
{
    if (depth > 0)
        return innermost(depth - 1);
    return calloc(1, sizeof(int));
}

int indent_width(int extra)
{
    int *width = innermost(12);

    if (!width)
        return -1;
    int total = *width + extra;
#ifndef BUG
    free(width);
#endif
    return total; // bug
}
