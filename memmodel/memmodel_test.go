package memmodel_test

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/saturnish/saturnish/guards"
	"github.com/saturnish/saturnish/internal/ctest"
	"github.com/saturnish/saturnish/internal/engine/memory"
	"github.com/saturnish/saturnish/internal/ir"
	"github.com/saturnish/saturnish/memmodel"
)

func execute(t *testing.T, source string) *memmodel.Run {
	t.Helper()
	p := ctest.Files{"a.c": "void *malloc(unsigned long), free(void *);\nint next(void);\n#define NULL ((void *)0)\n" + source}.Link(t)
	run, err := new(memmodel.Executor).Execute(ctest.Env(t, p), p.Lookup("f"))
	if err != nil {
		t.Fatal(err)
	}
	return run
}

func TestEventsAndTheirWitnesses(t *testing.T) {
	for _, c := range []struct {
		name, source string
		kind         memmodel.Kind
		want         []string // of each event that has a witness: its subject and condition
	}{
		{"a loss on one path", "void f(int n) { char *p = malloc(1); if (n > 3) return; free(p); }", memmodel.Lose, []string{"p: n > 3"}},
		{"correlated branches", "void f(int n) { char *p = 0; if (n) p = malloc(1); if (n) free(p); }", memmodel.Lose, nil},
		{"NULL on one path", "int f(int *q, int n) { int *p = NULL; if (n & 4) p = q; return *p; }", memmodel.UseNull, []string{"p: !(n & 4)"}},
		{"no path at all", "int f(int *q, int n) { int *p = NULL; if (n > 0) p = q; return n > 1 ? *p : 0; }", memmodel.UseNull, nil},
		{"a use behind a release", "int f(int *p, int n) { if (n) free(p); return *p; }", memmodel.UseReleased, []string{"p: "}},
		{"a second release", "void f(int *p) { free(p); if (next()) free(p); }", memmodel.ReleaseAgain, []string{"p: next()"}},
		{"a release of a local", "void f(void) { int n; free(&n); }", memmodel.ReleaseNonHeap, []string{"&n: "}},
		{"an address that outlives", "int *f(void) { int n; return &n; }", memmodel.Outlive, []string{"n: "}},
	} {
		t.Run(c.name, func(t *testing.T) {
			run := execute(t, c.source)
			var got []string
			for _, e := range run.Events(c.kind) {
				if w := run.Witness(e); w != nil {
					if got = append(got, e.Subject+": "+w.Condition); w.Doubtful {
						t.Errorf("%s is doubted", e.Subject)
					}
				}
			}
			if !slices.Equal(got, c.want) {
				t.Errorf("got %q, want %q", got, c.want)
			}
		})
	}
}

func TestAWitnessSaysWhatItNeeds(t *testing.T) {
	type needs struct{ failure, certain, doubtful bool }
	for source, want := range map[string]needs{
		"int f(void) { int *p = NULL; return *p; }":                                                     {certain: true},
		"int f(void) { int *p = malloc(4); *p = 1; free(p); return 0; }":                                {failure: true},
		"int f(int n) { int *p = NULL; for (int i = 0; i < n; i++) if (i == 90) return *p; return 0; }": {certain: true, doubtful: true},
	} {
		run := execute(t, source)
		var got []needs
		for _, e := range run.Events(memmodel.UseNull) {
			if w := run.Witness(e); w != nil {
				got = append(got, needs{w.NeedsFailure, w.Certain, w.Doubtful})
			}
		}
		if len(got) != 1 || got[0] != want {
			t.Errorf("%s: %+v", source, got)
		}
	}
}

// eachFunction executes every function of the test programs, and calls watch before each instruction and done at the end.
func eachFunction(t *testing.T, watch func(*memory.Machine, *ir.Instr) error, done func(*memory.Machine, *memmodel.Executor, *memmodel.Run) error) {
	t.Helper()
	files, _ := filepath.Glob("../testdata/pairs/*/*/case.c")
	if len(files) == 0 {
		t.Fatal("no programs")
	}
	for _, file := range files {
		source, err := os.ReadFile(file)
		if err != nil {
			t.Fatal(err)
		}
		if strings.Contains(string(source), "#include \"") || strings.Contains(string(source), "<sys/queue.h>") {
			continue // it needs headers that are not built in
		}
		p := ctest.Files{"a.c": "#define BUG\n" + string(source)}.Link(t)
		callees := ctest.Env(t, p)
		for _, f := range p.Funcs {
			var machine *memory.Machine
			env := *callees
			env.Watch = func(m *memory.Machine, _, _ int, _ func(ir.Operand) guards.Term) {
				if machine = m; err == nil {
					err = watch(m, m.Instr)
				}
			}
			executor := new(memmodel.Executor)
			run, failure := executor.Execute(&env, f)
			if err = cmp.Or(failure, err); err == nil {
				err = done(machine, executor, run)
			}
			if err != nil {
				t.Fatalf("%s: %s(): %v", file, f.Name(), err)
			}
		}
	}
}

func TestTheMemoryKeepsItsInvariants(t *testing.T) {
	eachFunction(t, func(m *memory.Machine, in *ir.Instr) error {
		if in.Op != ir.Return {
			return nil
		}
		return m.Verify(guards.NewSolver(m.B))
	}, func(*memory.Machine, *memmodel.Executor, *memmodel.Run) error { return nil })
}

func TestListingEventsAndExtractingLeaveTheRunAlone(t *testing.T) {
	describe := func(m *memory.Machine, cells []*memory.Cell) string {
		text := fmt.Sprint(m.Guard(), m.At.Pos, len(m.Allocations), len(m.Shares), len(m.Escapes), len(m.Changes), len(m.Written))
		for _, c := range cells {
			text += fmt.Sprint(m.Fate(c), m.Slots(c), c.Layers(), c.Released)
		}
		return text
	}
	eachFunction(t, func(*memory.Machine, *ir.Instr) error { return nil }, func(m *memory.Machine, executor *memmodel.Executor, run *memmodel.Run) error {
		cells := m.Cells[1:]
		before := describe(m, cells)
		for kind := memmodel.Allocate; kind <= memmodel.Conflict; kind++ {
			run.Events(kind)
		}
		if executor.Finish(run); describe(m, cells) != before {
			return errors.New("the machine has changed")
		}
		return nil
	})
}
