/* A large callee replaces a failed helper's NULL with a default, unless a flag bit says that NULL is welcome. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { CAPTION_VETTED = 1, CAPTION_OPTIONAL = 2 };
struct frame { int width, height, iso, stars, year, month, day, hour, minute; };
struct photo { const char *sidecar; struct frame frame[8]; };

static char *must_copy(const char *s)
{
    char *p = strdup(s);
    if (!p)
        abort();
    return p;
}

static char *first_line_of(const char *path)
{
    char line[80];
    FILE *f = fopen(path, "r");
    if (!f)
        return NULL;
    char *got = fgets(line, sizeof line, f);
    fclose(f);
    if (!got)
        return NULL;
    return must_copy(line);
}

static int is_spoilt(const struct frame *f)
{
    return f->width > 9 * f->height || f->height > 9 * f->width || (f->iso > 6400 && f->stars < 2) ||
           f->year < 1826 || f->year > 2100 || f->month < 1 || f->month > 12 || f->day < 1 || f->day > 31 ||
           f->hour < 0 || f->hour > 23 || f->minute < 0 || f->minute > 59;
}

char *photo_caption(const struct photo *p, int how)
{
    char *text;

    if (how & CAPTION_VETTED)
        for (int i = 0; i < 8; i++)
            if (is_spoilt(&p->frame[i]))
                return must_copy("spoilt");
    if ((text = first_line_of(p->sidecar)) == NULL)
        if (!(how & CAPTION_OPTIONAL))
            return must_copy("untitled");
    return text;
}

size_t caption_width(const struct photo *p)
{
#ifdef BUG
    char *text = photo_caption(p, CAPTION_VETTED | CAPTION_OPTIONAL);
#else
    char *text = photo_caption(p, CAPTION_VETTED);
#endif
    size_t n = strlen(text); // bug
    free(text);
    return n;
}
