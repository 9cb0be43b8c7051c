/* A zero that is kept as an integer becomes a null pointer when it is cast. */
#include <stdint.h>

struct watch { int *counter; };

static void set_cookie(struct watch *w, uintptr_t cookie)
{
    w->counter = (int *)cookie;
}

int cookie_value(void)
{
    static int hits;
    struct watch w;

#ifdef BUG
    set_cookie(&w, 0);
#else
    set_cookie(&w, (uintptr_t)&hits);
#endif
    return *w.counter + hits; // bug
}
