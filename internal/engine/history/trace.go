package history

import (
	"fmt"

	"github.com/saturnish/saturnish/internal/wire"
)

// A Trace is the path to a finding. Its sites are relative to their functions.
type Trace struct {
	At        Site
	Innermost Site     // the same, or the place in a callee
	Origin    Site     // zero if there is none
	UsesNull  bool     // the operation at At dereferences NULL
	Context   string   // the condition that directly controls At
	Through   []string // the functions below the first that the origin lies in
	Steps     []Step
}

// Code writes or reads s.
func (s *Trace) Code(c *wire.Codec) {
	s.At.Code(c)
	s.Innermost.Code(c)
	s.Origin.Code(c)
	wire.String(c, &s.Context)
	wire.Bool(c, &s.UsesNull)
	wire.List(c, &s.Through, func(name *string) { wire.String(c, name) })
	CodeSteps(c, &s.Steps)
}

// CodeSteps writes or reads a list of steps.
func CodeSteps(c *wire.Codec, steps *[]Step) {
	wire.List(c, steps, func(step *Step) {
		step.Code(c)
		wire.Int(c, &step.Depth)
		wire.String(c, &step.Note)
	})
}

// A Step is one line of a trace.
type Step struct {
	Site
	Depth int
	Note  string
}

// Expand appends the steps of a trail.
func Expand(steps []Step, t *Trail) []Step {
	for depth := 0; t != nil; t, depth = t.Inner, depth+1 {
		steps = append(steps, Step{t.Site, depth, note(t)})
	}
	return steps
}

func quoted(name, otherwise string) string {
	if name == "" {
		return otherwise
	}
	return "'" + name + "'"
}

func note(t *Trail) string {
	switch t.Act {
	case Called:
		return callNote(t)
	case Allocated:
		return t.Text + "() allocates"
	case Failed:
		return t.Text + "() fails and returns NULL"
	case NotFound:
		return t.Text + "() gives NULL"
	case Assigned:
		return quoted(t.Text, "the value") + " is set to NULL"
	case Returned:
		return "NULL is returned"
	case Passed:
		return fmt.Sprintf("NULL is passed to %s()", t.Text)
	case Cleared:
		if t.Text == "" {
			return "the initialiser leaves the rest zero"
		}
		return fmt.Sprintf("%s() clears %s", t.Text, quoted(t.Arg, "the memory"))
	case Initialised:
		return fmt.Sprintf("'%s' is initialised with NULL here, and never changed", t.Text)
	case Declared:
		return quoted(t.Text, "a variable") + " is declared"
	case Tested:
		return fmt.Sprintf("the test '%s' allows for NULL", t.Text)
	case Used:
		return quoted(t.Text, "the pointer") + " is dereferenced"
	case Needed:
		return fmt.Sprintf("%s() dereferences %s", t.Text, quoted(t.Arg, "its argument"))
	case Freed:
		return fmt.Sprintf("%s() releases %s", t.Text, quoted(t.Arg, "its argument"))
	case HandedBack:
		return quoted(t.Text, "the pointer") + " is returned"
	case Took:
		return t.Text + "() hands it to a new holder"
	case Retained:
		return "a reference is taken"
	case LeftDangling:
		return quoted(t.Text, "its owner") + " still points to it"
	case Read:
		return t.Text + "() reads " + quoted(t.Arg, "the memory")
	case Wrote:
		return t.Text + "() writes " + quoted(t.Arg, "the memory")
	case Overran:
		if t.Arg != "" {
			return fmt.Sprintf("%s() goes outside '%s'", t.Text, t.Arg)
		}
		return quoted(t.Text, "the access") + " is outside its object"
	case Allowed:
		if t.Arg != "" {
			return fmt.Sprintf("%s() may give as much as '%s'", t.Text, t.Arg)
		}
		return "the test " + quoted(t.Text, "here") + " decides how far it goes"
	case Left:
		return "its address is left in " + quoted(t.Text, "the result")
	default:
		return "the last reference to " + quoted(t.Text, "it") + " is lost"
	}
}

func callNote(t *Trail) string {
	switch act := t.Last().Act; {
	case t.Arg != "":
		return fmt.Sprintf("'%s' is passed to %s()", t.Arg, t.Text)
	case t.Member != "":
		return fmt.Sprintf("%s() is called, and reaches '%s'", t.Text, t.Member)
	case act == Allocated:
		return t.Text + "() hands back what it allocates"
	case act == Failed:
		return "an allocation fails in " + t.Text + "()"
	case act == Returned || act == NotFound || act == Tested:
		return t.Text + "() gives NULL"
	}
	return t.Text + "() is called"
}
