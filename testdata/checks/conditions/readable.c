/* A finding's condition is in the words of the function, and not of its macros. */
#include <stdlib.h>

struct conn { int fd, ready; };
int send_all(struct conn *c, const char *text, int length, int flags);

#define IS_OPEN(c) ((c)->fd >= 0 && (c)->ready)
#define TRY(x) do { int status_ = (x); if (status_ < 0) return status_; } while (0)

int macro_as_condition(struct conn *c)
{
	char *buf = malloc(8);

	if (!IS_OPEN(c))
		return -1; // want leak "return when !IS_OPEN\\(c\\)$"
	free(buf);
	return 0;
}

int macro_as_statement(struct conn *c)
{
	char *buf = malloc(8);

	TRY(send_all(c, "", 0, 0)); // want leak "on this return$"
	free(buf);
	return 0;
}

int long_call(struct conn *c)
{
	char *buf = malloc(8);

	if (send_all(c, "a greeting that is so long that the comparison behind it used to be cut off", 75, 0) != 0)
		return -1; // want leak "return when send_all\\(…\\) != 0$"
	free(buf);
	return 0;
}
