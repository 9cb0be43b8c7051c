void *kmalloc_noprof(unsigned long size, unsigned flags), kfree(const void *);
#define kmalloc(...) kmalloc_noprof(__VA_ARGS__)
enum { KERNEL = 0xcc0, ZERO = 0x100, NOFAIL = 0x8000 };

struct device { char *name; };

void zeroed(void)
{
	struct device *d = kmalloc(sizeof *d, KERNEL | ZERO);
	if (d)
		kfree(d->name);
	kfree(d);
}

void not_zeroed(void)
{
	struct device *d = kmalloc(sizeof *d, KERNEL);
	if (d)
		kfree(d->name); // want uninit-pointer
	kfree(d);
}

void never_fails(void)
{
	struct device *d = kmalloc(sizeof *d, KERNEL | NOFAIL);
	d->name = 0;
} // want leak

void flags_of_the_caller(unsigned flags)
{
	struct device *d = kmalloc(sizeof *d, flags);
	d->name = 0; // want unchecked-null
	kfree(d);
}

/* As it is declared with CONFIG_SLAB_BUCKETS. */
void *__kvmalloc_node_noprof(unsigned long size, void *buckets, unsigned flags, int node);

void large_and_never_fails(void)
{
	struct device *d = __kvmalloc_node_noprof(sizeof *d, 0, KERNEL | NOFAIL, -1);
	d->name = 0;
	kfree(d);
}

void large_and_zeroed(void)
{
	struct device *d = __kvmalloc_node_noprof(sizeof *d, 0, KERNEL | ZERO, -1);
	if (d)
		*d->name = 0; // want null-deref
	kfree(d);
}
