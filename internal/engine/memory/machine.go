package memory

import (
	"github.com/saturnish/saturnish/guards"
	"github.com/saturnish/saturnish/internal/ir"
	"github.com/saturnish/saturnish/internal/link"
)

// A Machine holds the memory of one function's analysis.
type Machine struct {
	B       *guards.Builder
	Facts   *guards.Facts // what the current path implies
	Program *link.Program
	Func    *link.Symbol
	Body    *ir.Func
	PtrBits uint8

	Instr *ir.Instr // the instruction being executed
	At    *ir.Instr // the same, or the call in Func that is being inlined
	State *State    // the current path and its memory; its guard is False once the path has ended

	// Guessing is set while a target that an indirect call merely may have is applied.
	Guessing bool
	// Watched is set while a question about the function is answered.
	Watched bool
	// Loops is how many loops are being executed.
	Loops int
	// Late is set within the last round of a loop, which stands for all beyond those unrolled.
	Late bool

	Cells   []*Cell // by ID; 0 is unused
	Globals []*Cell
	Record

	frames    []frame
	entered   []enteredPath
	spare     []Cell
	globals   map[*link.Symbol]*Cell
	children  map[childKey]*Cell
	unnamed   map[guards.Term]*Cell
	targets   map[guards.Term][]Target
	origins   []*Trail // by the label of a null
	nullTimes []int32
	labels    map[*Trail]int32
	writes    int32 // to globals, and to what may be reached from them unseen
	wild      int32 // writes that may have changed a pointer under another name
	seq       int32
}

type frame struct {
	callee *link.Symbol
	body   *ir.Func
	site   Site
	args   []Arg
	path   guards.Guard
}

// New returns a machine at the entry of f.
func New(b *guards.Builder, program *link.Program, f *link.Symbol) *Machine {
	m := &Machine{
		B: b, Facts: guards.NewFacts(b), Program: program, Func: f, Body: f.Body(), PtrBits: f.Unit.PtrBits,
		Cells: []*Cell{nil}, origins: []*Trail{nil}, nullTimes: []int32{0},
		globals: map[*link.Symbol]*Cell{}, children: map[childKey]*Cell{}, unnamed: map[guards.Term]*Cell{},
		targets: map[guards.Term][]Target{}, labels: map[*Trail]int32{},
	}
	m.Instr = &ir.Instr{Pos: m.Body.Pos}
	m.At = m.Instr
	m.Enter(&State{path: &path{guard: guards.True}})
	return m
}

// Execute makes in the current instruction.
func (m *Machine) Execute(in *ir.Instr) {
	if m.Instr = in; len(m.frames) == 0 {
		m.At = in
	}
}

// Inline runs the body of callee as part of the current call instruction.
func (m *Machine) Inline(callee *link.Symbol, body *ir.Func, args []Arg, run func()) {
	call := m.Instr
	m.frames = append(m.frames, frame{callee, body, m.SiteOf(call.Pos), args, m.Guard()})
	run()
	m.frames = m.frames[:len(m.frames)-1]
	m.Instr = call
}

// ownPath returns the statement guard of the instruction in the function itself.
func (m *Machine) ownPath() guards.Guard {
	if len(m.frames) > 0 {
		return m.frames[0].path
	}
	return m.Guard()
}

// InlineDepth returns the number of calls that are being inlined.
func (m *Machine) InlineDepth() int { return len(m.frames) }

func (m *Machine) tick() int32 {
	m.seq++
	return m.seq
}

// Null returns a null pointer that is evidence, for the reason given.
func (m *Machine) Null(origin *Trail) guards.Term {
	label := m.labels[origin]
	if label == 0 {
		label = int32(len(m.origins))
		m.origins, m.nullTimes = append(m.origins, origin), append(m.nullTimes, m.tick())
		m.labels[origin] = label
	}
	return m.B.Labelled(m.PtrBits, 0, label)
}

// NullOrigin returns the reason behind the label of a constant; nil for label 0.
func (m *Machine) NullOrigin(label int32) *Trail { return m.origins[label] }

// NullTime returns when the NULL with this origin first appeared.
func (m *Machine) NullTime(origin *Trail) int32 { return m.nullTimes[m.labels[origin]] }

// Offset returns p moved by off bytes.
func (m *Machine) Offset(p guards.Term, off int64) guards.Term {
	if off == 0 {
		return p
	}
	return m.B.Binary(guards.Add, p, m.B.Const(m.B.Bits(p), uint64(off)))
}

// Version returns a number that changes when what p points to is written, or what was reached through it.
func (m *Machine) Version(p guards.Term) (version int32) {
	if m.B.Term(p).Traits&guards.Pointer != 0 {
		for _, t := range m.Targets(p) {
			if t.Cell != nil {
				version += t.Cell.Whole().writes
			}
		}
	}
	return version
}

// GlobalVersion is Version for all globals.
func (m *Machine) GlobalVersion() int32 { return m.writes }
