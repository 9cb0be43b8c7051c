/* The preprocessor replaces this definition with its own. */
#undef assert
#define assert(condition)
#define static_assert _Static_assert
