package checkers

var resourceLeak = &Checker{
	Name:    "resource-leak",
	Summary: "a FILE, DIR or descriptor that is never closed",
	CWE:     []int{775},
	Doc: `Streams, directories, descriptors, sockets and pipes follow the rules of the leak
checker: one is reported where the last variable that holds it goes, on a path
that has not closed it. fdopen and fdopendir take over their descriptor when they succeed.`,
	Example: `int first_byte(const char *path) {
	FILE *f = fopen(path, "r");
	if (f == NULL)
		return -1;
	int c = fgetc(f);
	if (c == EOF)
		return -1; /* f stays open */
	fclose(f);
	return c;
}`,
	Fix: "Close it on every path, also on those that report an error.",
	Run: func(p *Pass) { reportLosses(p, true, "opened") },
}
