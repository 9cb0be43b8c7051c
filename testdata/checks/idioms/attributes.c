/* Attributes say what functions without a body do. */
#include <stddef.h>

struct handle;
void handle_close(struct handle *);
struct handle *handle_open(void) __attribute__((malloc, malloc(handle_close)));
void *pool_get(size_t) __attribute__((ownership_returns(pool)));
void pool_put(void *) __attribute__((ownership_takes(pool, 1)));
void pool_hold(const void *) __attribute__((ownership_holds(pool, 1)));
void touch(const int *) __attribute__((nonnull));
_Noreturn void die(void);
int *always(void) __attribute__((returns_nonnull));

int opened(int early)
{
	struct handle *h = handle_open();
	if (early)
		return 1; // want leak "handle_open"
	handle_close(h);
	return 0;
}

void held(void) { pool_hold(pool_get(1)); }

void put_twice(void)
{
	void *p = pool_get(1);
	pool_put(p);
	pool_put(p); // want double-free
}

void touched(int *p, int use) { touch(use ? p : NULL); } // want null-deref

int after_die(int *p)
{
	if (!p)
		die();
	return *p;
}

int never_null(void)
{
	int *p = always(), n = p ? 1 : 0;
	return n + *p;
}
