#include <stdlib.h>

struct allocator { void *(*get)(size_t); void (*put)(void *); };
static struct allocator heap = { malloc, free };

static void *never(size_t size) { return NULL; }

static long count;
static void *counting(size_t size) { count++; return malloc(size); }

struct header { struct header *next; };
static struct header *all;

static void *debugging(size_t size)
{
	struct header *h = malloc(sizeof *h + size);
	if (h == NULL)
		return NULL;
	h->next = all;
	all = h;
	return h + 1;
}

void choose(int mode) { heap.get = mode == 0 ? never : mode == 1 ? counting : debugging; }

int through_the_struct(int early)
{
	char *block = heap.get(1);
	if (early)
		return 1; // want leak "heap.get"
	heap.put(block);
	return 0;
}

void *(*get_hook)(size_t);
void (*put_hook)(void *);

static void *get(size_t size) { return get_hook ? get_hook(size) : malloc(size); }
static void put(void *block) { put_hook ? put_hook(block) : free(block); }

int through_optional_hooks(int early)
{
	char *block = get(1);
	if (early)
		return 1; // want leak "get"
	put(block);
	return 0;
}

/* The last byte of the header gives its size. */
static char *text_new(size_t size)
{
	size_t header = size < 100 ? 2 : 8;
	char *block = malloc(header + size);
	if (block == NULL)
		return NULL;
	block[header - 1] = header == 2 ? 0 : 1;
	return block + header;
}

static size_t header_size(const char *text) { return text[-1] == 0 ? 2 : 8; }

static void text_free(char *text)
{
	if (text != NULL)
		free(text - header_size(text));
}

int with_a_header(size_t size, int early)
{
	char *text = text_new(size);
	if (text == NULL)
		return -1;
	if (early)
		return 1; // want leak "text_new"
	text_free(text);
	return text[0]; // want use-after-free
}

struct job { char *name; };
extern void (*announce)(const void *);

/* A listener may release the member. */
void retire(void)
{
	struct job *job = malloc(sizeof *job);
	if (job == NULL)
		return;
	job->name = malloc(1);
	announce(job);
	free(job);
}


static void ignore(void *block) {}
void stop_releasing(void) { heap.put = ignore; }

int after_the_hook(void)
{
	char *block = heap.get(1);
	if (block == NULL)
		return 0;
	heap.put(block);
	return *block; // want use-after-free
}


static void *plain(size_t size) { return size > 1000 && size % 8 != 0 || count > 5 ? NULL : malloc(size + 1); }

static void *padded(size_t size)
{
	char *block = malloc(size + 8);
	return block == NULL ? NULL : block + 8;
}

void *(*obtain)(size_t) = plain;
void use_padding(void) { obtain = padded; }

/* A block is taken to come from the target that goes with the plain releaser. */
void obtain_and_put(void) { heap.put(obtain(1)); }
