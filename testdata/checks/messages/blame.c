#include <stddef.h>
static const int *group_end(const int *code)
{
	for (;; code++) {
		if (*code == 0)
			return NULL; /* cannot happen: the groups have been checked */
		if (*code == -9)
			return code;
	}
}
int count_items(const int *code)
{
	int n = 0;
	for (;; code++) {
		if (*code > 0) // want null-deref "after group_end\\(\\) at line 24"
			n++;
		else if (*code == 0)
			return n;
		else if (*code == -1) {
			code = group_end(code);
			if (code == NULL)
				return -1;
		} else
			code = group_end(code + 1);
	}
}
