/* An error path frees a node that the table already points to, and returns. The next lookup reads it. */
#include <stdlib.h>
#include <string.h>

struct route { struct route *next; int port; char host[16]; };
struct router { struct route *routes; int count; };

static int set_host(struct route *r, const char *host)
{
    if (strlen(host) >= sizeof r->host)
        return -1;
    strcpy(r->host, host);
    return 0;
}

int router_add(struct router *t, int port, const char *host)
{
    struct route *r = malloc(sizeof *r);
    if (!r)
        return -1;
    r->port = port;
    r->next = t->routes;
    t->routes = r;
    if (set_host(r, host) != 0) {
#ifndef BUG
        t->routes = r->next;
#endif
        free(r);
        return -1; // bug
    }
    t->count++;
    return 0;
}

const char *router_find(const struct router *t, int port)
{
    for (const struct route *r = t->routes; r; r = r->next)
        if (r->port == port)
            return r->host;
    return NULL;
}

/* Leaves t->routes dangling, rightly: its only caller frees the router next. */
static void drop_routes(struct router *t)
{
    for (struct route *r = t->routes, *next; r; r = next) {
        next = r->next;
        free(r);
    }
}

struct router *router_new(void) { return calloc(1, sizeof(struct router)); }

void router_delete(struct router *t)
{
    drop_routes(t);
    free(t);
}
