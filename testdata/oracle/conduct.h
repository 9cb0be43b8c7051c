/*
 * Runs a generated program on every input and every pattern of failing allocations. Each run
 * prints a line: its allocations, stores and faults in order, and last the blocks that it has left.
 * A release without a fault prints nothing, so a right patch changes only that last number.
 */
#include <setjmp.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

struct box { int *item; };
struct block { struct box memory; int released; };

enum { LIMIT = 512 };
#define UNSET ((void *)1)
static struct block blocks[LIMIT];
static int nblocks, choices[LIMIT], nchoices, chosen;
static jmp_buf crash;

static struct block *block_of(void *p)
{
	uintptr_t offset = (uintptr_t)p - (uintptr_t)blocks;
	return offset < sizeof blocks ? &blocks[offset / sizeof *blocks] : NULL;
}

static void stop(const char *why)
{
	printf(" %s", why);
	longjmp(crash, 1);
}

static void *allocate(void)
{
	if (chosen == nchoices)
		choices[nchoices++] = 0;
	printf(" allocate");
	if (choices[chosen++])
		return NULL;
	blocks[nblocks] = (struct block){ { UNSET } };
	return &blocks[nblocks++];
}

static void *use(void *p)
{
	if (!p || p == UNSET)
		stop("crash");
	if (block_of(p) && block_of(p)->released)
		printf(" use-after-free");
	return p;
}

static void store(void *p) { printf(" store%d", block_of(use(p)) ? (int)(block_of(p) - blocks) : -1); }

static void release(void *p)
{
	if (p && (!block_of(p) || block_of(p)->released++))
		printf(" bad-free");
}

static void explore(int number, int (*entry)(unsigned, unsigned))
{
	for (unsigned input = 0; input < 16; input++) {
		nchoices = 0;
		do {
			printf("%d", number);
			nblocks = chosen = 0;
			if (!setjmp(crash))
				printf(" return%d", entry(input / 4, input % 4));
			int left = 0;
			for (int i = 0; i < nblocks; i++)
				left += !blocks[i].released;
			printf(" %d\n", left);
			while (nchoices > 0 && choices[nchoices - 1])
				nchoices--;
		} while (nchoices > 0 && (choices[nchoices - 1] = 1));
	}
}

#define malloc(size) allocate()
#define free(p) release(p)
#define abort() stop("abort")
