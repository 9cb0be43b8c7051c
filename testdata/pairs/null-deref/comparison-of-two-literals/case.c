/* A string variable is set to a literal where the pointer is NULL, and strcmp with another literal guards the use. */
#include <stddef.h>
#include <string.h>

struct address { int zone; };

int postage(const struct address *to, int grams)
{
    const char *service = "courier";

    if (to == NULL)
        service = "pickup";
    int cents = grams / 10;
#ifdef BUG
    if (strcmp(service, "freight") != 0)
#else
    if (strcmp(service, "courier") == 0)
#endif
        cents += 150 * to->zone; // bug
    return cents;
}
