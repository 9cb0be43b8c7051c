/* With the linux preset. */
void *kzalloc(unsigned long, unsigned);
void *devm_kzalloc(void *, unsigned long, unsigned);
void kfree(const void *);
int attach(int);

int probe(void *dev)
{
	int *managed = devm_kzalloc(dev, 4, 0), *own = kzalloc(4, 0);
	if (!own)
		return -12;
	*managed = 1; // want unchecked-null "devm_kzalloc"
	if (attach(*own))
		return -5; // want leak "'own'"
	kfree(own);
	return 0;
}
