/* A status that is passed on from unknown code is taken to follow its callers' convention. */
struct conn { int fd; };
int permitted(void);
struct conn *lookup(void);

int attach(struct conn **out)
{
	int err = permitted();
	if (err)
		return err;
	*out = lookup();
	return 0;
}

int tests_the_sign(void)
{
	struct conn *c;
	if (attach(&c) < 0)
		return -1;
	return c->fd; // weak uninit-pointer
}

int tests_one_error(void)
{
	struct conn *c;
	if (attach(&c) == -1)
		return -1;
	return c->fd; // want uninit-pointer
}

int attach_or_one(struct conn **out)
{
	if (permitted())
		return 1;
	*out = lookup();
	return 0;
}

int misreads_the_status(void)
{
	struct conn *c;
	if (attach_or_one(&c) < 0)
		return -1;
	return c->fd; // want uninit-pointer
}
