/* A member is tested for NULL before a switch because some kinds lack it; the kind that uses it always has it. */
#include <string.h>

enum kind { RULE, WORD };
struct item { enum kind kind; const char *text; };

static int item_width(const struct item *it)
{
    int loud = it->text && it->text[0] == '!';

    switch (it->kind) {
    case WORD:
        if (loud)
            return 40;
        return (int)strlen(it->text); // bug
    default:
        return 80;
    }
}

int (*measure)(const struct item *) = item_width;

int row_width(const char *row)
{
    struct item it = { WORD, NULL };

    if (*row == '=') {
#ifndef BUG
        it.kind = RULE;
#endif
    } else
        it.text = row;
    return measure(&it);
}
