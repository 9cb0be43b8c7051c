/* A table is filled by a loop of constant length, and then lost. */
#include <stdio.h>
#include <stdlib.h>

void print_squares(void)
{
    int *squares = malloc(16 * sizeof *squares);

    if (squares) {
        for (int n = 0; n < 16; n++)
            squares[n] = n * n;
        printf("%d\n", squares[15]);
    }
#ifndef BUG
    free(squares);
#endif
} // bug
