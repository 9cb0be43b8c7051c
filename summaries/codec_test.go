package summaries_test

import (
	"bytes"
	"fmt"
	"reflect"
	"strings"
	"testing"

	"github.com/saturnish/saturnish/guards"
	"github.com/saturnish/saturnish/internal/ctest"
	"github.com/saturnish/saturnish/memmodel"
	"github.com/saturnish/saturnish/summaries"
)

// effects has functions with each kind of effect that a summary holds.
const effects = `void *malloc(unsigned long), *calloc(unsigned long, unsigned long), free(void *), unknown(void *);
void *memset(void *, int, unsigned long), *memcpy(void *, const void *, unsigned long), exit(int);
#define NONE ((void *)0)
struct node { int key; char *name; struct node *next; char text[8]; };
struct node *head;
int square(int n) { return n * n; }
struct node *first(void) { return head; }
void check(int ok) { if (!ok) exit(1); }
struct node *make(int key) { struct node *n = calloc(1, sizeof *n); if (!n) return NONE; n->key = key; return n; }
int make_into(struct node **out, int key) { *out = make(key); return *out ? 0 : -1; }
void destroy(struct node *n, int deep) { if (deep) free(n->name); free(n); }
void push(struct node *n) { n->next = head; head = n; }
void hand_over(struct node *n) { unknown(n); }
void wipe(struct node *n) { memset(n, 0, sizeof *n); }
void copy(struct node *to, struct node *from) { memcpy(to, from, sizeof *to); }
void mark(struct node *n, int i) { n->text[i] = 1; }
void visit(struct node *n, void (*each)(struct node *)) { each(n); }
int length(struct node *n) { int count = 0; for (; n; n = n->next) count++; return count; }
`

// difference returns the path to the first place where two values differ, or "".
// It looks at every field, so that one added to a summary and not to its codec is noticed.
func difference(x, y reflect.Value, path string) string {
	switch x.Kind() {
	case reflect.Pointer:
		if !x.IsNil() && !y.IsNil() {
			return difference(x.Elem(), y.Elem(), path)
		}
	case reflect.Struct:
		for i := range x.NumField() {
			field := x.Type().Field(i)
			if x.Type() == reflect.TypeFor[guards.Node]() && !field.IsExported() {
				continue // a builder works these out again
			}
			if d := difference(x.Field(i), y.Field(i), path+"."+field.Name); d != "" {
				return d
			}
		}
		return ""
	case reflect.Slice, reflect.Array:
		if x.Len() != y.Len() {
			return path + " in length"
		}
		for i := range x.Len() {
			if d := difference(x.Index(i), y.Index(i), fmt.Sprintf("%s[%d]", path, i)); d != "" {
				return d
			}
		}
		return ""
	default:
	}
	if !x.Equal(y) {
		return fmt.Sprintf("%s: %v became %v", path, x, y)
	}
	return ""
}

func TestSummariesSurviveEncoding(t *testing.T) {
	var large strings.Builder
	for i := range 200 {
		fmt.Fprintf(&large, "if (in[%d] > %[1]d) { n->key += in[%[1]d]; if (n->key == %[1]d) return make(%[1]d); }\n", i)
	}
	p := ctest.Files{"a.c": effects + "struct node *large(struct node *n, int *in) {" + large.String() + "return 0; }"}.Link(t)
	env, abstracted := ctest.Env(t, p), false
	for _, f := range p.Funcs {
		original, _ := env.Summary(f)
		abstracted = abstracted || original.Abstracted()
		data, err := original.MarshalBinary()
		if err != nil {
			t.Fatal(err)
		}
		decoded := new(summaries.Summary)
		if err := decoded.UnmarshalBinary(data); err != nil {
			t.Fatalf("%s: %v", f.Name(), err)
		}
		if d := difference(reflect.ValueOf(original), reflect.ValueOf(decoded), f.Name()); d != "" {
			t.Error(d)
		}
		// Trails are numbered as they are met, so equal bytes mean that the same ones are shared.
		if again, _ := decoded.MarshalBinary(); !bytes.Equal(again, data) {
			t.Errorf("%s: encoded differently the second time", f.Name())
		}
		for n := 0; n < len(data); n += 1 + len(data)/100 {
			if new(summaries.Summary).UnmarshalBinary(data[:n]) == nil {
				t.Errorf("%s: %d of %d bytes were accepted", f.Name(), n, len(data))
			}
		}
	}
	if !abstracted {
		t.Error("no abstracted summary was tried")
	}
}

func BenchmarkApply(b *testing.B) {
	const calls = "if (make_into(&n, square(key++))) return; copy(n, model); mark(n, key); check(length(n)); wipe(n); destroy(n, key);\n"
	p := ctest.Files{"a.c": effects + "void caller(struct node *model, int key) { struct node *n;" + strings.Repeat(calls, 10) + "}"}.Link(b)
	env, caller := ctest.Env(b, p), p.Lookup("caller")
	env.Summary(caller) // so that those of its callees are ready
	var executor memmodel.Executor
	b.ReportAllocs()
	for b.Loop() {
		if _, err := executor.Execute(env, caller); err != nil {
			b.Fatal(err)
		}
	}
}
