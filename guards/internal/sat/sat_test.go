package sat

import (
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

const testVariables = 9

func satisfiable(clauses [][]Lit) bool {
	for bits := range 1 << testVariables {
		if satisfies(clauses, func(l Lit) bool { return (bits>>(max(l, -l)-1)&1 == 1) == (l > 0) }) {
			return true
		}
	}
	return false
}

func satisfies(clauses [][]Lit, value func(Lit) bool) bool {
	return !slices.ContainsFunc(clauses, func(c []Lit) bool { return !slices.ContainsFunc(c, value) })
}

func add(s Interface, clause ...Lit) {
	for _, l := range clause {
		s.Add(l)
	}
	s.Add(0)
}

func TestAgainstBruteForce(t *testing.T) {
	literal := rapid.Custom(func(t *rapid.T) Lit {
		return Lit(rapid.IntRange(1, testVariables).Draw(t, "variable") * rapid.SampledFrom([]int{1, -1}).Draw(t, "sign"))
	})
	var s Solver // shared, to test Reset too
	rapid.Check(t, func(t *rapid.T) {
		s.Reset()
		var clauses [][]Lit
		for range 8 {
			for _, c := range rapid.SliceOfN(rapid.SliceOfN(literal, 2, 4), 3, 8).Draw(t, "clauses") {
				clauses = append(clauses, c)
				add(&s, c...)
			}
			problem := slices.Clone(clauses)
			for _, l := range rapid.SliceOfN(literal, 0, 3).Draw(t, "assumptions") {
				problem = append(problem, []Lit{l})
				s.Assume(l)
			}
			got := s.Solve(1 << 20)
			if want := satisfiable(problem); got == Unknown || (got == Sat) != want {
				t.Fatalf("Solve = %v, satisfiable = %v", got, want)
			}
			if got == Sat && !satisfies(problem, s.Value) {
				t.Fatal("the model does not satisfy the problem")
			}
		}
	})
}

func TestBudgetEndsAHardProblemAndLetsItResume(t *testing.T) {
	const holes = 7
	var s Solver
	in := func(pigeon, hole int) Lit { return Lit(pigeon*holes + hole + 1) }
	for p := range holes + 1 {
		var somewhere []Lit
		for h := range holes {
			somewhere = append(somewhere, in(p, h))
			for other := range p {
				add(&s, -in(p, h), -in(other, h))
			}
		}
		add(&s, somewhere...)
	}
	if got := s.Solve(10); got != Unknown || s.conflicts != 10 {
		t.Fatalf("Solve(10) = %v after %d conflicts", got, s.conflicts)
	}
	if got := s.Solve(1 << 20); got != Unsat {
		t.Fatalf("Solve = %v, want Unsat", got)
	}
}

func TestDIMACS(t *testing.T) {
	var r Recorder
	add(&r, 1, -3)
	r.Assume(2)
	var out strings.Builder
	if err := r.WriteDIMACS(&out); err != nil || out.String() != "p cnf 3 2\n1 -3 0\n2 0\n" {
		t.Fatalf("wrote %q, %v", out.String(), err)
	}
}
