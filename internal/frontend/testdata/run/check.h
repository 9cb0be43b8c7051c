#define IS(expression, value) check(__LINE__, (long long)(expression), value)

#ifdef NATIVE
int printf(const char *, ...);
static void check(int line, long long got, long long want)
{
	if (got != want)
		printf("line %d: got %lld, want %lld\n", line, got, want);
}
#else
void check(int line, long long got, long long want);
#endif
