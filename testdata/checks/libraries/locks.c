/* The lock functions give 0 or an error number. */
#include <pthread.h>
#include <stdlib.h>

int never_negative(pthread_mutex_t *m)
{
	char *room = malloc(8);

	if (pthread_mutex_lock(m) < 0)
		return -1;
	free(room);
	return pthread_mutex_unlock(m);
}

int may_fail(pthread_mutex_t *m)
{
	char *room = malloc(8);

	if (pthread_mutex_trylock(m) != 0)
		return -1; // want leak "'room'"
	free(room);
	return pthread_mutex_unlock(m);
}
