#include <stdlib.h>
#include <string.h>
#include <wchar.h>

struct device { char *name; void *owner; };

/* The call may change the member, so the destructor cannot tell which block it releases. */
static void device_free(struct device *d)
{
	if (d == NULL)
		return;
	mbrlen("", 0, (mbstate_t *)d);
	free(d->name);
	memset(d, 0, sizeof *d);
	free(d);
}

void named(void)
{
	struct device *d = calloc(1, sizeof *d);
	if (d == NULL)
		return;
	d->name = malloc(1);
	device_free(d);
}

static void drop(struct device *d)
{
	if (d->owner == NULL)
		free(d);
}

/* That the call sets the owner is only a possibility. */
void unowned(void)
{
	struct device *d = calloc(1, sizeof *d);
	if (d == NULL)
		return;
	mbrlen("", 0, (mbstate_t *)d);
	drop(d);
} // weak leak "unknown-code"
