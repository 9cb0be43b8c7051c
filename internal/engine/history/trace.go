// Package history puts the path to a finding into words.
package history

import (
	"fmt"

	"github.com/saturnish/saturnish/internal/engine/memory"
	"github.com/saturnish/saturnish/internal/wire"
)

// A Story is the path to a finding. Its sites are relative to their functions.
type Story struct {
	At        memory.Site
	Innermost memory.Site // the same, or the place in a callee
	Origin    memory.Site // zero if there is none
	Blurred   bool        // the conditions under which the callee gives NULL were abstracted
	UsesNull  bool        // the operation at At dereferences NULL
	Context   string      // the condition that directly controls At
	Through   []string    // the functions below the first that the origin lies in
	Steps     []Step
}

// Code writes or reads s.
func (s *Story) Code(c *wire.Codec) {
	s.At.Code(c)
	s.Innermost.Code(c)
	s.Origin.Code(c)
	wire.String(c, &s.Context)
	wire.Bool(c, &s.UsesNull, &s.Blurred)
	wire.List(c, &s.Through, func(name *string) { wire.String(c, name) })
	codeSteps(c, &s.Steps)
}

func codeSteps(c *wire.Codec, steps *[]Step) {
	wire.List(c, steps, func(step *Step) {
		step.Code(c)
		wire.Int(c, &step.Depth)
		wire.String(c, &step.Note)
	})
}

// A Step is one line of a story.
type Step struct {
	memory.Site
	Depth int
	Note  string
}

// Expand appends the steps of a trail.
func Expand(steps []Step, t *memory.Trail) []Step {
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

func note(t *memory.Trail) string {
	switch t.Act {
	case memory.Called:
		return callNote(t)
	case memory.Allocated:
		return t.Text + "() allocates"
	case memory.Failed:
		return t.Text + "() fails and returns NULL"
	case memory.NotFound:
		return t.Text + "() gives NULL"
	case memory.Assigned:
		return quoted(t.Text, "the value") + " is set to NULL"
	case memory.Returned:
		return "NULL is returned"
	case memory.Passed:
		return fmt.Sprintf("NULL is passed to %s()", t.Text)
	case memory.Cleared:
		if t.Text == "" {
			return "the initialiser leaves the rest zero"
		}
		return fmt.Sprintf("%s() clears %s", t.Text, quoted(t.Arg, "the memory"))
	case memory.Initialised:
		return fmt.Sprintf("'%s' is initialised with NULL here, and never changed", t.Text)
	case memory.Declared:
		return quoted(t.Text, "a variable") + " is declared"
	case memory.Tested:
		return fmt.Sprintf("the test '%s' allows for NULL", t.Text)
	case memory.Used:
		return quoted(t.Text, "the pointer") + " is dereferenced"
	case memory.Needed:
		return fmt.Sprintf("%s() dereferences %s", t.Text, quoted(t.Arg, "its argument"))
	case memory.Freed:
		return fmt.Sprintf("%s() releases %s", t.Text, quoted(t.Arg, "its argument"))
	case memory.Read:
		return t.Text + "() reads " + quoted(t.Arg, "the memory")
	case memory.Wrote:
		return t.Text + "() writes " + quoted(t.Arg, "the memory")
	case memory.Left:
		return "its address is left in " + quoted(t.Text, "the result")
	default:
		return "the last reference to " + quoted(t.Text, "it") + " is lost"
	}
}

func callNote(t *memory.Trail) string {
	switch act := t.Last().Act; {
	case t.Arg != "":
		return fmt.Sprintf("'%s' is passed to %s()", t.Arg, t.Text)
	case act == memory.Allocated:
		return t.Text + "() hands back what it allocates"
	case act == memory.Returned || act == memory.Failed || act == memory.NotFound || act == memory.Tested:
		return t.Text + "() gives NULL"
	}
	return t.Text + "() is called"
}
