package summaries_test

import (
	"testing"

	"github.com/saturnish/saturnish/guards"
	"github.com/saturnish/saturnish/internal/ctest"
	"github.com/saturnish/saturnish/memmodel"
)

// A choice between terms of different widths makes the solver panic once it is compared.
func TestUnitedDescriptorsKeepTheirWidth(t *testing.T) {
	p := ctest.Files{"a.c": `int socket(int, int, int);
int connect_by(int kind) {
	switch (kind) {
	case 0: return socket(0, 0, 0);
	case 1: return socket(1, 0, 0);
	case 2: return socket(2, 0, 0);
	case 3: return socket(3, 0, 0);
	}
	return -1;
}`}.Link(t)
	var executor memmodel.Executor
	run, err := executor.Execute(ctest.Env(t, p), p.Lookup("connect_by"))
	if err != nil {
		t.Fatal(err)
	}
	executor.Finish(run)
	b := run.Guards()
	for term := range guards.Term(b.Len()) {
		if n := b.Term(term); n.Op == guards.Ite && b.Bits(n.X) != b.Bits(n.Y) {
			t.Fatalf("a choice between %d and %d bits", b.Bits(n.X), b.Bits(n.Y))
		}
	}
}
