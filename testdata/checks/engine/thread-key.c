#include <pthread.h>
#include <stdlib.h>

static pthread_key_t key;

/* The key keeps the block, though it is passed as a pointer to const. */
static int *state(void)
{
	int *mine = calloc(1, sizeof *mine);
	pthread_setspecific(key, mine);
	return mine;
}

void warm_up(void) { state(); }
