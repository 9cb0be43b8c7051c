package confirm

// A Rule is a judgement: a kind of path that the code allows, and that is seldom a bug.
type Rule struct {
	Name   string
	Reason string // a clause, for the finding that it is held against
	// Example is C with one finding, of low confidence because of this rule.
	Example string

	// find returns what the rule holds against the path in the model. A rule
	// without it is applied by a checker, or once the whole program is known.
	find func(*examination) []breach
}

// The names of the rules that other code applies.
const (
	UnseenState   = "unseen-state"
	NoSuchCaller  = "no-such-caller"
	NeverChecked  = "never-checked"
	LibrarySearch = "library-search"
	MacroNull     = "macro-null"
	ArrayElement  = "array-element"
	LentLocal     = "lent-local"

	// These are no judgements, and have no example.
	TooHard     = "solver-budget: the solver could not decide what the path rests on"
	UnreadCode  = "unread-code: some of the program could not be read, and may release it"
	UnknownName = "unknown-name: it depends on a name whose definition could not be read"
)

// Rules is the table of all judgements.
var Rules = []Rule{
	{
		Name:   UnseenState,
		Reason: "it needs a state that the function does not test for, and that no caller is seen to bring about",
		Example: `struct stack { int depth, items[8]; };
static int *top(struct stack *s) { return s->depth > 0 ? &s->items[s->depth - 1] : 0; }
void push(struct stack *s, int item) { s->items[s->depth++] = item; }
int peek(struct stack *s) { return *top(s); }`,
	},
	{
		Name:   NoSuchCaller,
		Reason: "it needs a combination of inputs that none of the function's callers passes",
		Example: `int first(const int *items, int count) {
	const int *from = items ? items : 0;
	return count ? *from : 0;
}
int none(void) { return first(0, 0); }`,
	},
	{
		Name:   NeverChecked,
		Reason: "the callers of this function seldom check its result for NULL",
		Example: `int load(int id);
static int value;
static int *setting(int id) { return load(id) < 0 ? 0 : &value; }
int width(void) { return *setting(1); }
void warm(void) { setting(2); }
void cool(void) { setting(3); }`,
	},
	{
		Name:   "needless-test",
		Reason: "the only evidence is this function's test of a member that a callee relies on",
		find:   (*examination).needlessTests,
		Example: `struct window { int *size; };
static int area(struct window *w) { return *w->size; }
int describe(struct window *w) { int sized = w->size ? 1 : 0; return area(w) + sized; }`,
	},
	{
		Name:   LibrarySearch,
		Reason: "a search such as strchr is often known to succeed",
		Example: `char *strchr(const char *, int);
char after_colon(const char *s) { return strchr(s, ':')[1]; }`,
	},
	{
		Name:   MacroNull,
		Reason: "a general macro gives NULL for a case that this use may not have",
		Example: `struct list { int count, *items; };
#define LAST(l) ((l)->count ? &(l)->items[(l)->count - 1] : (int *)0)
int last(struct list *l) { return *LAST(l); }`,
	},
	{
		Name:   ArrayElement,
		Reason: "which elements of an array are set follows from counts that are not tracked",
		Example: `int first(int *p, int n) {
	int *seen[2];
	if (n > 0)
		seen[0] = p;
	return *seen[0];
}`,
	},
	{
		Name:   LentLocal,
		Reason: "a member of the caller's struct is often set for the length of one call, and not read afterwards",
		Example: `struct reader { int line; char *scratch; };
void lend(struct reader *r) { char room[8]; r->scratch = room; }`,
	},
	{
		Name:   "retested-value",
		Reason: "it needs a call to change a value between two tests that look meant to agree",
		find:   (*examination).retestedValues,
		Example: `void *malloc(unsigned long), free(void *), work(void);
int verbose;
void set_verbose(void) { verbose = 1; }
void run(void) {
	char *log = verbose ? malloc(8) : 0;
	work();
	if (verbose)
		free(log);
}`,
	},
	{
		Name:   "repeated-call",
		Reason: "the same call has just given a result that is not NULL",
		find:   (*examination).repeatedCalls,
		Example: `int fetch(int id);
static int value;
static int *lookup(int id) { return fetch(id) < 0 ? 0 : &value; }
int get(int id) { return lookup(id) ? *lookup(id) : 0; }`,
	},
	{
		Name:   "positive-status",
		Reason: "it needs a positive error code, where the function tests only for a negative one",
		find:   (*examination).positiveStatuses,
		Example: `int step(void);
static int value;
static int open_item(int **out) { int e = step(); if (e) return e; *out = &value; return 0; }
int get(void) { int *p; return open_item(&p) < 0 ? -1 : *p; }`,
	},
	{
		Name:   "null-receiver",
		Reason: "it needs a call to turn the block down because another argument is NULL, which the function does not expect",
		find:   (*examination).nullReceivers,
		Example: `void *malloc(unsigned long);
struct job { void *input; };
static int set_input(struct job *j, void *input) { if (!j) return -1; j->input = input; return 0; }
struct job *job_new(void) {
	struct job *j = malloc(sizeof *j);
	set_input(j, malloc(8));
	return j;
}`,
	},
	{
		Name:   "empty-result",
		Reason: "it needs a call to give a block together with a count of 0, which no library function has decided",
		find:   (*examination).emptyResults,
		Example: `void *malloc(unsigned long), free(void *);
struct table { int used, slots; };
static void *keys(struct table *t, int *count) {
	if (t->used == 0)
		return 0;
	*count = t->slots;
	return malloc(8);
}
void visit(struct table *t) {
	int count;
	void *all = keys(t, &count);
	if (all == 0 || count == 0)
		return;
	free(all);
}`,
	},
	{
		Name:   "failed-assertion",
		Reason: "it needs an assertion to fail",
		find:   (*examination).failedAssertions,
		Example: `void *malloc(unsigned long), free(void *);
#define ASSERT(ok) do { if (!(ok)) return -1; } while (0)
int step(void);
int run(void) {
	char *room = malloc(8);
	ASSERT(step() > 0);
	free(room);
	return 0;
}`,
	},
	{
		Name:   "shrinking-realloc",
		Reason: "it needs a reallocation to fail that makes its block smaller",
		find:   (*examination).shrinkingReallocations,
		Example: `void *realloc(void *, unsigned long);
struct table { unsigned long room; char *slots; };
void fit(struct table *t, unsigned long used) {
	if (used < t->room)
		t->slots = realloc(t->slots, used);
}`,
	},
	{
		Name:   "wraparound",
		Reason: "it needs a sum or a product to overflow",
		find:   (*examination).wraparounds,
		Example: `int get(int *p, int n) {
	int *q = 0;
	if (n + 1 > 0)
		q = p;
	return n > 0 ? *q : 0;
}`,
	},
	{
		Name:   "link-back",
		Reason: "it needs the links of a structure not to lead back to where they came from",
		find:   (*examination).brokenLinks,
		Example: `struct dir { struct dir *up, *first; int size; };
int size(struct dir *d) {
	int *at = d->first->up == d ? &d->size : 0;
	return *at;
}`,
	},
	{
		Name:   "ownership-flag",
		Reason: "one member decides the allocation and another the release, and they look meant to agree",
		find:   (*examination).ownershipFlags,
		Example: `void *malloc(unsigned long), free(void *);
struct job { char *pool, *owner_pool; };
void run(struct job *j) {
	char *room = j->pool ? j->pool : malloc(8);
	if (!j->owner_pool)
		free(room);
}`,
	},
}
