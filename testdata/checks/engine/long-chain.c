#include <stddef.h>

static int f0(int *p) { return *p; }
static int f1(int *p) { return f0(p) + 1; }
static int f2(int *p) { return f1(p) + 2; }
static int f3(int *p) { return f2(p) + 3; }
static int f4(int *p) { return f3(p) + 4; }
static int f5(int *p) { return f4(p) + 5; }
static int f6(int *p) { return f5(p) + 6; }
static int f7(int *p) { return f6(p) + 7; }
static int f8(int *p) { return f7(p) + 8; }
static int f9(int *p) { return f8(p) + 9; }
static int f10(int *p) { return f9(p) + 10; }
static int f11(int *p) { return f10(p) + 11; }
static int f12(int *p) { return f11(p) + 12; }

int passes_null(void) { return f12(NULL); } // want null-deref "NULL is passed to f12"
