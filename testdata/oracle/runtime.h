/*
 * Runs a generated program on every input and every pattern of failing allocations,
 * and prints each fault with the calls that led to it and to its cause.
 *
 * NULL and "no value" are small numbers that say where they came from. Nothing is
 * really freed, so a run goes on after a use of released memory.
 */
#include <setjmp.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

struct box { int *item; };
struct stack { int depth, lines[8]; };
struct block { struct box memory; void *rest[15]; struct stack made, freed, dropped; int released, lost; };

enum { LIMIT = 512 };
static struct stack calls, origins[LIMIT];
static struct block blocks[LIMIT];
static int norigins, nblocks, program, choices[LIMIT], nchoices, chosen;
static unsigned input_a, input_b;
static jmp_buf crash;

static struct stack here(int line)
{
	struct stack s = calls;
	s.lines[s.depth++] = line;
	return s;
}

static void print_stack(struct stack s)
{
	for (int i = 0; i < s.depth; i++)
		printf("%c%d", i ? ',' : ' ', s.lines[i]);
}

static void fault(const char *kind, struct stack at, struct stack cause)
{
	printf("%d %s %u %u", program, kind, input_a, input_b);
	print_stack(at);
	print_stack(cause);
	putchar('\n');
}

static void *marker(int line, int unset)
{
	if (norigins == LIMIT)
		abort();
	origins[norigins] = here(line);
	return (void *)(uintptr_t)(2 * norigins++ + unset);
}

static int is_null(void *p) { return (uintptr_t)p < 2 * LIMIT; }

static struct block *block_of(void *p)
{
	uintptr_t offset = (uintptr_t)p - (uintptr_t)blocks;
	return offset < sizeof blocks ? &blocks[offset / sizeof *blocks] : NULL;
}

static void *allocate(int line, int may_fail)
{
	if (may_fail && chosen == nchoices)
		choices[nchoices++] = 0;
	if (may_fail && choices[chosen++])
		return marker(line, 0);
	blocks[nblocks] = (struct block){ .made = here(line) };
	return &blocks[nblocks++];
}

static void *use(void *p, int line)
{
	struct block *b = block_of(p);
	if (is_null(p)) {
		fault((uintptr_t)p % 2 ? "uninit-pointer" : "null", here(line), origins[(uintptr_t)p / 2]);
		longjmp(crash, 1);
	}
	if (b && b->released)
		fault("use-after-free", here(line), b->freed);
	return p;
}

/* Notes that a member no longer leads to a block. That is a fault if the run never releases it. */
static void drop(void *p, int line)
{
	if (block_of(p))
		block_of(p)->dropped = here(line);
}

static void release(void *p, int line)
{
	struct block *b = block_of(p);
	if (is_null(p)) {
		if ((uintptr_t)p % 2)
			fault("uninit-pointer", here(line), origins[(uintptr_t)p / 2]);
	} else if (!b) {
		fault("invalid-free", here(line), here(line));
	} else if (b->released) {
		fault("double-free", here(line), here(line));
	} else {
		b->released = 1;
		b->freed = here(line);
		drop(b->memory.item, line);
	}
}

/* Reports the blocks from "first" on that none of the three pointers leads to. */
static void leave(int first, int line, void *x, void *y, void *member)
{
	if (block_of(member) && block_of(member)->released)
		fault("dangling", here(line), block_of(member)->freed);
	for (struct block *b = blocks + first; b < blocks + nblocks; b++) {
		int held = b == x || b == y || b == member;
		for (struct block *h = blocks + first; h < blocks + nblocks; h++)
			held |= !h->released && (void *)h->memory.item == b;
		if (!held && !b->released && !b->lost) {
			b->lost = 1;
			fault("leak", here(line), b->made);
		}
	}
}

/* Checks that some elements from an index on lie in an array of some length. */
static void at(long length, long index, long count, int line)
{
	static struct stack last;
	static int last_program = -1;
	struct stack now = here(line);
	if ((index < 0 || index + count > length) && (last_program != program || last.lines[0] != now.lines[0])) {
		fault("out-of-bounds", now, now);
		last = now, last_program = program;
	}
}

#define CALL(line, call) do { calls = here(line); call; calls.depth--; } while (0)

typedef int *helper(int *q, int **out, struct box *s, unsigned a, unsigned b);
static helper *alone;

/* An entry that calls a helper with pointers that are all valid and distinct. */
static int call_alone(unsigned a, unsigned b)
{
	int *out = allocate(0, 0);
	struct box s = { allocate(0, 0) };
	return alone(allocate(0, 0), &out, &s, a, b) != NULL;
}

static void explore(int number, int (*entry)(unsigned, unsigned))
{
	program = number;
	for (input_a = 0; input_a < 4; input_a++)
		for (input_b = 0; input_b < 4; input_b++) {
			nchoices = 0;
			do {
				calls.depth = norigins = nblocks = chosen = 0;
				if (!setjmp(crash))
					entry(input_a, input_b);
				for (struct block *b = blocks; b < blocks + nblocks; b++)
					if (b->dropped.depth && !b->released)
						fault("dropped", b->dropped, b->made);
				while (nchoices > 0 && choices[nchoices - 1])
					nchoices--;
			} while (nchoices > 0 && (choices[nchoices - 1] = 1));
		}
}
