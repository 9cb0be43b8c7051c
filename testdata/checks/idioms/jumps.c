/* After a second return from setjmp, what the variables held before is no evidence. */
#include <setjmp.h>
#include <stdlib.h>

void may_jump(jmp_buf);

int recover(void)
{
	jmp_buf env;
	int *volatile p = NULL;
	if (setjmp(env)) {
		int n = *p; // weak null-deref
		free(p);
		return n;
	}
	if ((p = calloc(1, sizeof *p)) == NULL)
		return -1;
	may_jump(env);
	free(p);
	return 0;
}
