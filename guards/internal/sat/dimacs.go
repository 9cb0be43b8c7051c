package sat

import (
	"bufio"
	"fmt"
	"io"
)

// A Recorder is an Interface that decides nothing: it collects one problem, to
// be written out for another solver. Assumptions become unit clauses.
type Recorder struct {
	lits    []Lit
	clauses int
	highest Lit
}

// Add implements Interface.
func (r *Recorder) Add(l Lit) {
	r.lits = append(r.lits, l)
	r.highest = max(r.highest, l, -l)
	if l == 0 {
		r.clauses++
	}
}

// Assume implements Interface.
func (r *Recorder) Assume(l Lit) {
	r.Add(l)
	r.Add(0)
}

// Solve implements Interface.
func (*Recorder) Solve(int) Result { return Unknown }

// Value implements Interface.
func (*Recorder) Value(Lit) bool { return false }

// Work implements Interface.
func (*Recorder) Work() int { return 0 }

// Reset implements Interface.
func (r *Recorder) Reset() { *r = Recorder{} }

// WriteDIMACS writes the problem in the DIMACS CNF format.
func (r *Recorder) WriteDIMACS(w io.Writer) error {
	out := bufio.NewWriter(w)
	_, _ = fmt.Fprintf(out, "p cnf %d %d\n", r.highest, r.clauses) // Flush reports any failure
	for _, l := range r.lits {
		if l == 0 {
			_, _ = out.WriteString("0\n")
		} else {
			_, _ = fmt.Fprintf(out, "%d ", l)
		}
	}
	return out.Flush()
}
