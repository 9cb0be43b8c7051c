/* The function that empties a struct does not release the struct, which is embedded. A reset keeps the blocks on purpose. */
#include <stdlib.h>
#include <string.h>

struct tally {
    char *caption;
    unsigned *bins;
    size_t bin_count;
    char *rendering; /* made on demand */
    const char *unit; /* a literal */
};

int tally_init(struct tally *t, const char *caption, size_t bin_count)
{
    t->unit = "votes";
    t->rendering = NULL;
    t->bin_count = bin_count;
    t->caption = strdup(caption);
    t->bins = calloc(bin_count, sizeof *t->bins);
    if (t->caption && t->bins)
        return 0;
    free(t->caption);
    free(t->bins);
    return -1;
}

const char *tally_render(struct tally *t)
{
    if (!t->rendering && !(t->rendering = calloc(t->bin_count + 1, 1)))
        return "";
    for (size_t i = 0; i < t->bin_count; i++)
        t->rendering[i] = t->bins[i] ? '#' : '.';
    return t->rendering;
}

/* The tally stays usable. */
void tally_reset(struct tally *t)
{
    free(t->caption);
    t->caption = NULL;
    memset(t->bins, 0, t->bin_count * sizeof *t->bins);
}

/* Undoes tally_init(); the storage may then be reused or go out of scope. */
void tally_fini(struct tally *t)
{
    free(t->caption);
    free(t->bins);
#ifndef BUG
    free(t->rendering);
#endif
} // bug
