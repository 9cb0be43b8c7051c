/* A helper and its caller make the same test of a floating-point value. */
#include <stddef.h>

static const char *label_for(double gain)
{
    if (gain > 1.0)
        return "boost";
    return NULL;
}

int gain_label(double gain)
{
    const char *label = label_for(gain);

#ifdef BUG
    if (gain > 0.0)
#else
    if (gain > 1.0)
#endif
        return label[0]; // bug
    return 0;
}
