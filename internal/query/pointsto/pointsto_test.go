package pointsto_test

import (
	"errors"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/saturnish/saturnish/internal/frontend"
	"github.com/saturnish/saturnish/internal/link"
	"github.com/saturnish/saturnish/internal/project"
	"github.com/saturnish/saturnish/internal/query/pointsto"
	"github.com/saturnish/saturnish/summaries"
)

// The same programs are made on every run, unless -rapid.seed or -rapid.checks says otherwise.
func TestMain(m *testing.M) {
	if err := errors.Join(flag.Set("rapid.seed", "1"), flag.Set("rapid.checks", "60")); err != nil {
		panic(err)
	}
	m.Run()
}

// A compiler links C text as a program of one file.
type compiler struct {
	t       *testing.T
	file    project.File
	loader  *frontend.Loader
	library *summaries.Library
}

func newCompiler(t *testing.T) *compiler {
	t.Helper()
	root := t.TempDir()
	loader, err := frontend.New(frontend.Options{Root: root})
	if err != nil {
		t.Fatal(err)
	}
	library, err := summaries.NewLibrary(nil, nil)
	if err != nil {
		t.Fatal(err)
	}
	return &compiler{t, project.File{Dir: root}, loader, library}
}

func (c *compiler) link(text string) *link.Program {
	c.file.Path = filepath.Join(c.t.TempDir(), "a.c") // the loader remembers what it has read
	if err := os.WriteFile(c.file.Path, []byte(text), 0o600); err != nil {
		c.t.Fatal(err)
	}
	unit, err := c.loader.Load(c.t.Context(), c.file)
	if err != nil || len(unit.Dropped) > 0 {
		c.t.Fatalf("%v\n%s", err, text)
	}
	return link.Link([]*link.Unit{link.NewUnit(unit)})
}

const prelude = `void *malloc(unsigned long), *realloc(void *, unsigned long), *memcpy(void *, const void *, unsigned long);
void *outside(void *);
typedef void *(*fn)(void *, void *);
struct s { void *x, *y; fn call; void *more[3]; };
void *f0(void *, void *), *f1(void *, void *), *f2(void *, void *), *f3(void *, void *);
static void *wrap(unsigned long n) { return malloc(n); }
int i; void *g0, *g1 = &g0; struct s s0 = {&g1, 0, f1}; fn hook = f2;
`

// statements are the kinds of statement. P is a pointer, S a pointer to a struct, and F a function.
var statements = []string{
	"P = P;", "P = &P;", "P = 0;", "P = *(void **)P;", "*(void **)P = P;", "P = (char *)P + 8;", "P = (void **)P + i;",
	"S = P;", "P = S;", "S = &s0;", "S = &local;", "P = S->x;", "P = S->y;", "S->x = P;", "S->y = P;", "P = &S->y;",
	"S->more[i] = P;", "P = S->more[1];", "*S = *S;", "memcpy(P, P, 16);", "memcpy(P, P, i);",
	"P = malloc(i);", "S = wrap(sizeof *t);", "P = wrap(i);", "P = realloc(P, i);",
	"P = F(P, P);", "P = F(P, P);", "P = F(P, P);", "hook = F;", "S->call = F;", "P = hook(P, P);", "P = S->call(P, P);", "P = outside(P);",
}

func program(t *rapid.T) string {
	choices := map[rune][]string{'P': {"a", "b", "c", "d", "g0", "g1"}, 'S': {"t", "u"}, 'F': {"f0", "f1", "f2", "f3"}}
	var text strings.Builder
	text.WriteString(prelude)
	for _, head := range []string{"void *f0", "void *f1", "void *f2", "void *f3", "void *start"} {
		text.WriteString(head + "(void *a, void *b) {\nvoid *c = 0, *d = 0; struct s local = {0}, *t = 0, *u = 0;\n")
		for _, s := range rapid.SliceOfN(rapid.SampledFrom(statements), 3, 12).Draw(t, head) {
			for _, r := range s {
				if names := choices[r]; names != nil {
					text.WriteString(rapid.SampledFrom(names).Draw(t, "name"))
				} else {
					text.WriteRune(r)
				}
			}
			text.WriteString("\n")
		}
		text.WriteString("return " + rapid.SampledFrom(choices['P']).Draw(t, "result") + ";\n}\n")
	}
	return text.String() + "int main(void) { start(f0(&g0, &s0), f3(&g1, 0)); }\n"
}

// facts returns the three relations without contexts, and over whole objects as Steensgaard's are.
func facts(r *pointsto.Result) map[string]bool {
	name := func(p pointsto.Place) string {
		if p.Symbol == nil {
			return fmt.Sprint(p.Kind)
		}
		return fmt.Sprint(p.Kind, p.Symbol.Name(), ":", p.Name, p.Pos)
	}
	set := map[string]bool{}
	add := func(pointer string, targets []pointsto.Place) {
		for _, target := range targets {
			set[pointer+" -> "+name(target)] = true
		}
	}
	for v := range r.Variables {
		add(v.Func.Name()+":"+v.Name, v.Targets)
	}
	for cell, targets := range r.Cells {
		add("*"+name(cell), targets)
	}
	for e := range r.Edges {
		if e.Callee != nil {
			set[fmt.Sprint(e.Pos, " calls ", e.Callee.Name())] = true
		}
	}
	return set
}

func TestEachAnalysisIsWithinTheNext(t *testing.T) {
	c := newCompiler(t)
	chain := []pointsto.Options{{Context: 2}, {Context: 1}, {}, {Unify: true}}
	narrower := make([]int, len(chain)-1)
	rapid.Check(t, func(t *rapid.T) {
		text := program(t)
		p := c.link(text)
		var finer map[string]bool
		for i, opts := range chain {
			opts.Whole, opts.Model = true, c.library.Flow
			r, err := pointsto.Analyse(p, opts)
			if err != nil {
				t.Fatal(err)
			}
			coarser := facts(r)
			for fact := range finer {
				if !coarser[fact] {
					t.Fatalf("analysis %d has %s, and the next has not\n%s", i-1, fact, text)
				}
			}
			if i > 0 && len(finer) < len(coarser) {
				narrower[i-1]++
			}
			finer = coarser
		}
	})
	for i, n := range narrower {
		if n == 0 {
			t.Errorf("analysis %d was never narrower than the next", i)
		}
	}
}

// ring returns n functions that hand their pointers round, so that the constraints form cycles.
func ring(n int) string {
	var text strings.Builder
	for i := range n {
		fmt.Fprintf(&text, "int g%[1]d; void f%[2]d(int *); void f%[1]d(int *p) { int *q = g%[1]d ? p : &g%[1]d; f%[2]d(q); }\n", i, (i+1)%n)
	}
	return text.String() + "int main(void) { f0(0); }\n"
}

func TestCyclesAreMergedAndTheBudgetIsKept(t *testing.T) {
	const n = 500
	c := newCompiler(t)
	p := c.link(ring(n))
	// Without merging, each of the n addresses would go round all the n functions.
	r, err := pointsto.Analyse(p, pointsto.Options{Whole: true, Model: c.library.Flow, Budget: n * n})
	if err != nil {
		t.Fatal(err)
	}
	for v := range r.Variables {
		if len(v.Targets) != n+1 {
			t.Fatalf("%s in %s has %d targets; want %d and NULL", v.Name, v.Func.Name(), len(v.Targets), n)
		}
	}
	if _, err := pointsto.Analyse(p, pointsto.Options{Whole: true, Model: c.library.Flow, Budget: n}); !errors.Is(err, pointsto.ErrTooLarge) {
		t.Errorf("with a small budget: %v", err)
	}
}
