/* A callee exits on every path where its result would be NULL; which exit is taken depends on a search loop. */
#include <stdlib.h>

struct bed { int width, depth, sun, water; };
struct garden { int rows, columns, beds, spares; struct bed bed[10], spare[10]; };

static int *plot_grid(int rows, int columns)
{
    if (rows < 1 || columns < 1)
        return NULL;
    if (rows > 1000 || columns > 1000)
        return NULL;
    int *grid = calloc((size_t)rows * (size_t)columns, sizeof *grid);
    if (grid == NULL)
        return NULL;
    grid[0] = 1;
    return grid;
}

static int bed_is_odd(const struct bed *b)
{
    return b->width < 0 || b->depth < 0 || (b->sun > 16 && b->water < 2) || (b->water > 90 && b->depth < 10) ||
           (b->width > 400 && b->depth > 400 && b->sun < 3);
}

int *garden_plan(const struct garden *g, int outline_only)
{
    int *grid = NULL, crowded = 0;

    for (int i = 0; i < g->spares && !crowded; i++)
        crowded = bed_is_odd(&g->spare[i]);
    if (!crowded && !outline_only) {
        grid = plot_grid(g->rows, g->columns);
#ifndef BUG
        if (grid == NULL)
            exit(0);
#endif
    }
    for (int i = 0; i < 4; i++)
        if (g->bed[i].width != 0 && bed_is_odd(&g->bed[i]))
            exit(0);
    if (crowded)
        exit(0);
    return grid;
}

int garden_corner(const struct garden *g)
{
    int *grid = garden_plan(g, 0);
    int corner = grid[0]; // bug
    free(grid);
    return corner;
}
