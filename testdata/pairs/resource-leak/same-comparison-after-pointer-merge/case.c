/* The same strcmp decides whether a stream is opened and whether it is closed; the string is replaced only on the other branch. */
#include <stdio.h>
#include <string.h>

int write_scores(const char *target, const int *score, int count)
{
    FILE *out = stdout;

    if (strcmp(target, "") == 0)
        target = "scores";
    else if ((out = fopen(target, "w")) == NULL)
        return -1;
    for (int i = 0; i < count; i++)
        fprintf(out, "%s: %d\n", target, score[i]);
#ifdef BUG
    if (out == stdout)
        fflush(out);
#else
    if (strcmp(target, "") != 0 && out != stdout)
        fclose(out);
#endif
    return 0; // bug
}
