#include <stdlib.h>

typedef struct { int kind; void *text; } note;
struct sink { void (*take)(void *, note); void *data; };

static void print_note(void *data, note n) { free(n.text); }
static void drop_note(void *data, note n) { free(n.text); }

void sink_init(struct sink *s, int loud) { s->take = loud ? print_note : drop_note; }
void sink_set(struct sink *s, void (*take)(void *, note)) { s->take = take; }
note note_new(void) { note n = {1, malloc(8)}; return n; }
void deliver(struct sink *s, note n) { s->take(s->data, n); }
void greet(struct sink *s) { deliver(s, note_new()); }
void forget(void) { note n = note_new(); } // want leak "'n.text'"
