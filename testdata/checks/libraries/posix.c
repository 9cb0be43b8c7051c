#include <fcntl.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

int map_once(int fd)
{
	char *page = mmap(NULL, 1, PROT_READ, MAP_PRIVATE, fd, 0);
	if (page == MAP_FAILED)
		return -1;
	if (*page == 0)
		return 0; // want leak "mmap"
	return munmap(page, 1);
}

void silence(int input)
{
	if (input)
		close(0);
	open("/dev/null", O_RDONLY); // want resource-leak
}

void close_both(void)
{
	int fd = open("/dev/null", O_RDONLY);
	FILE *stream = fd < 0 ? NULL : fdopen(fd, "r");
	if (stream != NULL)
		fclose(stream);
	if (fd >= 0)
		close(fd); // want double-free
}

void set_mode(void)
{
	char setting[] = "MODE=1";
	putenv(setting);
} // want stack-escape "putenv"

void write_nothing(FILE *stream) { fwrite(NULL, 0, 1, stream); }

void *work(void *);

int start(pthread_t *thread)
{
	pthread_create(thread, NULL, work, malloc(1)); /* not checked, so not held against it */
	int *job = malloc(sizeof *job);
	return pthread_create(thread, NULL, work, job); // want leak "'job'"
}
