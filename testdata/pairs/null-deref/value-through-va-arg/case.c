/* The result of a variadic helper follows from its constant arguments. */
#include <stdarg.h>
#include <stddef.h>

static int first_option(int count, ...)
{
    va_list ap;

    va_start(ap, count);
    int option = count > 0 ? va_arg(ap, int) : 0;
    va_end(ap);
    return option;
}

int lookup_mode(void)
{
#ifdef BUG
    const char *mode = first_option(1, 0) ? "on" : NULL;
#else
    const char *mode = first_option(1, 7) ? "on" : NULL;
#endif
    return mode[0]; // bug
}
