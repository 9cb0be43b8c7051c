/* Unknown code gets a copy of a struct, so it cannot change the caller's members. */
#include <stddef.h>

struct span { const char *text; int width; };

void trace_span(struct span s);

int first_letter(void)
{
    struct span s;

    s.width = 0;
#ifdef BUG
    s.text = NULL;
#else
    s.text = "";
#endif
    trace_span(s);
    return s.text[0]; // bug
}
