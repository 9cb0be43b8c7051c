/* A static flag, set only through the option table, decides both the open and the close. */
#include <stdio.h>
#include <string.h>

struct option {
	const char *name;
	int *flag;
};

static int quiet;
static const struct option options[] = { { "-q", &quiet }, { NULL, NULL } };

void read_options(const struct option *table, char **args);
int compute(int (*step)(int));

static int twice(int n)
{
	return 2 * n;
}

int run(char **args)
{
	FILE *log = NULL;
	int result;

	read_options(options, args);
	if (!quiet && (log = tmpfile()) == NULL)
		return -1;
	result = compute(twice);
#ifdef BUG
	if (!quiet && result > 0)
#else
	if (!quiet && log != NULL)
#endif
		fclose(log);
	return result; // bug
}
