/* Forms of C23. Each function must be read. */
#include <stddef.h>

constexpr int length = 4;
enum color : unsigned char { RED, GREEN };
thread_local bool ready = false;
static_assert(length == 4);
alignas(16) int aligned[length];
const unsigned char self[] = {
#embed "c23.c"
};
#define CALL(f, ...) f(0 __VA_OPT__(,) __VA_ARGS__)
#if !true
#error true is 1
#elifndef CALL
#error CALL is defined
#endif

int variadic(...);
[[nodiscard]] int *null(int) { return nullptr; }
[[noreturn]] void stop();
int inferred(int *p) { auto q = p; typeof_unqual(*q) x = {}; return x + alignof(long); }
int constants(int x) { constexpr int two = 2; switch (x) { case two: case length: return 1'000 + 0b11 + u8'a'; } return CALL(variadic) + CALL(variadic, 1); }
unsigned _BitInt(12) bits(_BitInt(7) x) { return x + 3wb; }
enum color paint(void) { return ready == true ? GREEN : RED; }
