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

int duplicate(int fd, int on_exec)
{
	int copy = fcntl(fd, on_exec ? F_DUPFD : F_DUPFD_CLOEXEC, 3);
	if (copy < 0)
		return -1;
	if (fcntl(copy, F_SETFL, O_NONBLOCK) < 0)
		return -1; // want resource-leak "fcntl"
	return copy;
}

void duplicate_and_forget(int fd)
{
	fcntl(fd, F_DUPFD_CLOEXEC, 3); // want resource-leak
}

/* Nothing says that the command is ever F_DUPFD. */
int lock(int fd, int command, struct flock *range) { return fcntl(fd, command, range) < 0 ? -1 : 0; }
