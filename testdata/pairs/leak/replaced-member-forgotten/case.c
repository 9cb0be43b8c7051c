/* A setter releases a member before it gives it a new block, so the member owns. The destructor forgets it. */
#include <stdlib.h>
#include <string.h>

struct query { char *table, *filter, *plan; const char *dialect; };

struct query *query_new(const char *table, const char *dialect)
{
    struct query *q = calloc(1, sizeof *q);
    if (!q)
        return NULL;
    if (!(q->table = strdup(table))) {
        free(q);
        return NULL;
    }
    q->dialect = dialect; /* borrowed */
    return q;
}

static void forget_plan(struct query *q)
{
    free(q->plan);
    q->plan = NULL;
}

int query_where(struct query *q, const char *condition)
{
    forget_plan(q);
    free(q->filter);
    q->filter = NULL;
    if (condition[0] == '\0')
        return 0;
    q->filter = strdup(condition);
    return q->filter ? 0 : -1;
}

const char *query_plan(struct query *q)
{
    if (!q->plan)
        q->plan = strdup(q->filter ? "seek" : "scan");
    return q->plan;
}

void query_delete(struct query *q)
{
    forget_plan(q); /* plan is not named here, and is released all the same */
#ifndef BUG
    free(q->filter);
#endif
    free(q->table);
    free(q); // bug
}
