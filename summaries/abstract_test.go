package summaries_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/saturnish/saturnish/guards"
	"github.com/saturnish/saturnish/internal/ctest"
	"github.com/saturnish/saturnish/internal/engine/memory"
	"github.com/saturnish/saturnish/internal/ir"
	"github.com/saturnish/saturnish/memmodel"
)

// randomBody returns statements that set an out-parameter and a member, release an argument, and return a status.
func randomBody(random *rand.Rand, depth int) string {
	pick := func(choices ...string) string { return choices[random.IntN(len(choices))] }
	var body strings.Builder
	for range 1 + random.IntN(3) {
		if depth > 0 && random.IntN(2) == 0 {
			condition := pick("a == 1", "a < b", "b & 2", "a + b > 3", "a * 2 == b", "*out", "s->count > 1", "!fresh")
			fmt.Fprintf(&body, "if (%s) { %s } else { %s }\n", condition, randomBody(random, depth-1), randomBody(random, depth-1))
			continue
		}
		body.WriteString(pick(
			"*out = fresh = malloc(1);", "*out = 0;", "*out = q;", "s->count = a;", "s->count += b;", "s->count = 7;",
			"if (q) free(q); q = 0;", "if (b == 1) return -1;", "if (a & 1) return s->count;", "if (!fresh) return -2;", "if (a == 3 && b == 2) exit(1);",
		) + "\n")
	}
	return body.String()
}

// withCaller puts a body in a function, and calls that. The padding makes the summary too large, and changes nothing that is observed.
func withCaller(body, padding string) ctest.Files {
	return ctest.Files{"a.c": `void *malloc(unsigned long), free(void *), exit(int);
void observe(unsigned, unsigned, int, int, const char *, const char *);
struct state { int count, unobserved[30]; };
int callee(char *q, char **out, struct state *s, unsigned a, unsigned b, const int *in) {
	char *fresh = 0;
` + padding + body + `return 0;
}
void caller(unsigned a, unsigned b, const int *in) {
	char *q = malloc(1), *out = 0;
	struct state s = {0};
	if (!q) return;
	int result = callee(q, &out, &s, a & 3, b & 3, in);
	observe(a & 3, b & 3, result, s.count, out, q);
}`}
}

// An outcome is what the caller has after the call, as terms of its own run.
type outcome struct {
	b          *guards.Builder
	reached    guards.Guard
	numbers    []guards.Term  // the inputs, the result and the member
	pointers   []guards.Guard // the out-parameter is NULL; it is the argument
	released   guards.Guard
	escaped    guards.Guard
	abstracted bool
	rough      bool // it rests on some approximation
}

func outcomeOf(t *testing.T, files ctest.Files) outcome {
	t.Helper()
	p := files.Link(t)
	callees := ctest.Env(t, p)
	summary, _ := callees.Summary(p.Lookup("callee"))
	o, env := outcome{b: guards.NewBuilder(), abstracted: summary.Abstracted()}, *callees
	env.Watch = func(m *memory.Machine, _, _ int, value func(ir.Operand) guards.Term) {
		if m.Instr.Op != ir.Call || m.Instr.Call.Callee != "observe" {
			return
		}
		args := m.Instr.Call.Args
		for _, arg := range args[:4] {
			o.numbers = append(o.numbers, value(arg.Value))
		}
		out, q := value(args[4].Value), value(args[5].Value)
		o.rough = slices.ContainsFunc(o.numbers, func(n guards.Term) bool { return mentionsMark(m, n) })
		o.b, o.reached, o.released, o.escaped = m.B, m.Guard(), m.CellOf(q).Released, m.Fate(m.CellOf(q)).Escaped
		o.pointers = []guards.Guard{m.B.IsZero(out), m.B.Compare(guards.Eq, out, q)}
	}
	if _, err := new(memmodel.Executor).Execute(&env, p.Lookup("caller")); err != nil {
		t.Fatal(err)
	}
	return o
}

func mentionsMark(m *memory.Machine, t guards.Term) bool {
	n := m.B.Term(t)
	return t != 0 && (m.MarkOf(t) != nil || n.Traits&guards.Opaque != 0 || mentionsMark(m, n.X) || mentionsMark(m, n.Y))
}

// like returns the guard under which o agrees with the solver's model of exact.
func (o outcome) like(exact outcome, model *guards.Solver) guards.Guard {
	g := o.reached
	agree := func(mine, theirs guards.Guard) guards.Guard {
		if model.Holds(theirs) {
			return mine
		}
		return mine.Not()
	}
	for i, n := range o.numbers {
		g = o.b.And(g, o.b.Compare(guards.Eq, n, o.b.Const(o.b.Bits(n), model.Value(exact.numbers[i]))))
	}
	for i, p := range o.pointers {
		g = o.b.And(g, agree(p, exact.pointers[i]))
	}
	// A release that is not certain becomes an escape.
	if model.Holds(exact.released) && o.abstracted {
		return o.b.And(g, o.b.Or(o.released, o.escaped))
	}
	return o.b.And(g, agree(o.released, exact.released))
}

func TestAnAbstractedSummaryAllowsAllThatTheExactOneDoes(t *testing.T) {
	var padding strings.Builder
	for i := range 30 {
		fmt.Fprintf(&padding, "s->unobserved[%d] = in[%d] * 3 + in[%d] * 5 + in[%d] * 7 + in[%d];\n", i, i, i+30, i+60, i+90)
	}
	const programs = 150
	compared := 0
	for seed := range uint64(programs) {
		body := randomBody(rand.New(rand.NewPCG(seed, 0)), 2)
		exact, abstract := outcomeOf(t, withCaller(body, "")), outcomeOf(t, withCaller(body, padding.String()))
		if exact.abstracted || exact.rough || !abstract.abstracted {
			continue
		}
		compared++
		models, solver := guards.NewSolver(exact.b), guards.NewSolver(abstract.b)
		for left := exact.reached; models.Solve(left) == guards.Satisfiable; left = exact.b.And(left, exact.like(exact, models).Not()) {
			if solver.Solve(abstract.like(exact, models)) != guards.Satisfiable {
				t.Fatalf("seed %d: a run with a = %d and b = %d is lost:\n%s", seed, models.Value(exact.numbers[0]), models.Value(exact.numbers[1]), body)
			}
		}
	}
	if compared < programs/2 {
		t.Errorf("only %d programs had one summary of each kind", compared)
	}
}
