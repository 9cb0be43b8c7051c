/* One macro puts the same mistake into three functions: a helper clears a pointer that is then read. */
#include <stddef.h>

static void forget(int **limit)
{
    *limit = NULL;
}

#ifdef BUG
#define VALUE(limit) (*(limit))
#else
#define VALUE(limit) ((limit) ? *(limit) : 0)
#endif

int disk_quota(int enforced)
{
    int blocks = 100, *limit = &blocks;

    if (!enforced)
        forget(&limit);
    return VALUE(limit); // bug
}

int file_quota(int enforced)
{
    int files = 20, *limit = &files;

    if (!enforced)
        forget(&limit);
    return VALUE(limit); // bug
}

int task_quota(int enforced)
{
    int tasks = 4, *limit = &tasks;

    if (!enforced)
        forget(&limit);
    return VALUE(limit); // bug
}
