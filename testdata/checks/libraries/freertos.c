#include <stddef.h>

/* The allocator is part of the program, and its model stands in for it. */
static char heap[1024];
static size_t used;

void *pvPortMalloc(size_t size) { return used + size > sizeof heap ? NULL : &heap[(used += size) - size]; }
void vPortFree(void *block) { used = (char *)block - heap; }

int send(int busy)
{
	char *message = pvPortMalloc(8);
	if (message == NULL)
		return -1;
	if (busy)
		return -1; // want leak "pvPortMalloc"
	vPortFree(message);
	return message[0]; // want use-after-free
}
