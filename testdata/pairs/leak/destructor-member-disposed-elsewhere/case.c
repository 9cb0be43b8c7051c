/* A member that a setter can release and clear must still be released by the destructor. */
#include <stdlib.h>
#include <string.h>

struct printer;
struct job {
    char *document;
    char *watermark;
    char *page; /* a position in document */
    struct printer *printer; /* outlives its jobs */
};

struct job *job_new(struct printer *printer, const char *document)
{
    struct job *j = calloc(1, sizeof *j);
    if (!j)
        return NULL;
    j->document = strdup(document);
    if (!j->document) {
        free(j);
        return NULL;
    }
    j->page = j->document;
    j->printer = printer;
    return j;
}

/* NULL turns the watermark off. */
int job_set_watermark(struct job *j, const char *text)
{
    free(j->watermark);
    j->watermark = NULL;
    if (text && !(j->watermark = strdup(text)))
        return -1;
    return 0;
}

/* Ends the job and gives its document to the caller. */
char *job_withdraw(struct job *j)
{
    char *document = j->document;
    job_set_watermark(j, NULL);
    free(j);
    return document;
}

void job_free(struct job *j)
{
    if (!j)
        return;
    free(j->document);
#ifndef BUG
    free(j->watermark);
#endif
    free(j); // bug
}
