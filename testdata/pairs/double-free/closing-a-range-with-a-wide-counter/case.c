/* A loop closes consecutive descriptors, counting in a type as wide as a pointer. */
#include <stddef.h>
#include <unistd.h>

int drop_inherited_slots(size_t first, size_t count)
{
    int failed = 0;

    for (size_t slot = first; slot != first + count; slot++) {
#ifdef BUG
        failed += close((int)first) != 0; // bug
#else
        failed += close((int)slot) != 0;
#endif
    }
    return failed;
}
