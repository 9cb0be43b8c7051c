/* As it is declared without CONFIG_SLAB_BUCKETS. */
void *__kvmalloc_node_noprof(unsigned long size, unsigned flags, int node), kvfree(const void *);
#define kvmalloc(size, flags) __kvmalloc_node_noprof(size, flags, -1)
enum { KERNEL = 0xcc0, ZERO = 0x100, NOFAIL = 0x8000 };

struct device { char *name; };

void zeroed_and_never_fails(void)
{
	struct device *d = kvmalloc(sizeof *d, KERNEL | ZERO | NOFAIL);
	kvfree(d->name);
	kvfree(d);
}

void plain(void)
{
	struct device *d = kvmalloc(sizeof *d, KERNEL);
	d->name = 0; // want unchecked-null
	kvfree(d);
}

void not_zeroed(void)
{
	struct device *d = kvmalloc(sizeof *d, KERNEL | NOFAIL);
	kvfree(d->name); // want uninit-pointer
	kvfree(d);
}
