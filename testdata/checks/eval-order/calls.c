/* Unsequenced calls. */
int unknown(void);

static int v1, v2, ready;
static int f(int a, int b) { return a - b; }
static int writes(void) { v1 = 1; return 0; }
static int clears(void) { v1 = 0; return 0; }
static int reads(const int *p) { return *p; }
static int next(int *cursor) { return (*cursor)++; }
static int init(void) { ready = 1; return 0; }
static int writes_if(int flag) { if (flag) v1 = 2; return 0; }

/* The example of the csmith notes: what the second call reads hangs on its caller. */
int harmless(void) { return f(writes(), reads(&v2)); }
int arguments(void) { return f(writes(), reads(&v1)); } // want eval-order "^writes.. writes 'v1', which reads.. reads"

int operands(void) { return writes() + clears(); } // want eval-order "writes too"
int nested(void) { return f(f(reads(&v1), 1), writes() * 2); } // want eval-order
void sides(int *table, int i) { table[next(&i)] = next(&i); } // want eval-order "'i'"
int in_loop(int n) { int i = 0, sum = 0; while (n--) sum += next(&i) * next(&i); return sum; } // want eval-order

int inner_first(void) { return f(reads(&v1 + writes()), 0); }
int statements(void) { int a = writes(); return f(a, reads(&v1)); }
int logical(void) { return writes() || reads(&v1); }
int comma(void) { return writes(), reads(&v1); }
int arms(int c) { return c ? writes() : reads(&v1); }
int both_read(void) { return reads(&v1) + reads(&v1); }
int same_value(void) { return init() + init(); }
int switched_off(void) { return writes_if(0) + reads(&v1); }
int not_known(void) { return unknown() + reads(&v1); }
int apart(int i, int j) { return next(&i) + next(&j); }
