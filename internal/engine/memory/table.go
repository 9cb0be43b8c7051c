package memory

import (
	"github.com/saturnish/saturnish/guards"
	"github.com/saturnish/saturnish/internal/engine/history"
	"github.com/saturnish/saturnish/internal/ir"
	"github.com/saturnish/saturnish/internal/link"
)

// A Table makes the cells of one run, and knows which term names which.
// It only grows, and nothing in it depends on the path.
type Table struct {
	*history.Cursor
	B       *guards.Builder
	Program *link.Program
	PtrBits uint8

	Cells   []*Cell // by ID; 0 is unused
	Globals []*Cell
	// Overflows are the guards under which a test for overflow finds one.
	Overflows []guards.Guard
	// Successes are the guards under which each allocation that may fail does not.
	Successes      []guards.Guard
	GlobalClobbers []GlobalClobber

	slabs    []*[cellsPerSlab]Cell
	elements []int32 // the IDs of the element cells
	visits   visits
	globals  map[*link.Symbol]*Cell
	children map[childKey]*Cell
	unnamed  map[guards.Term]*Cell
	wild     int32 // writes that may have changed a pointer under another name
	caps     caps
	nulls    nulls
	marks    marks
}

func newTable(b *guards.Builder, program *link.Program, f *link.Symbol) *Table {
	return &Table{
		Cursor: history.NewCursor(f), B: b, Program: program, PtrBits: f.Unit.PtrBits, Cells: []*Cell{nil}, caps: usualCaps,
		globals: map[*link.Symbol]*Cell{}, children: map[childKey]*Cell{}, unnamed: map[guards.Term]*Cell{},
		nulls: nulls{origins: []*history.Trail{nil}, times: []int32{0}, labels: map[*history.Trail]int32{}},
		marks: marks{made: map[history.Mark]*history.Mark{}, relinks: map[int32]relink{}, byNode: map[int32]*history.Mark{}},
	}
}

func (m *Table) addVar(c Cell, bits uint8, traits guards.Traits) *Cell {
	cell := m.add(c)
	if c.Interface {
		traits |= guards.Old
	}
	cell.Term = m.B.Var(bits, traits, cell.ID)
	return cell
}

func (m *Table) addObject(c Cell, bits uint8, traits guards.Traits) *Cell {
	cell := m.add(c)
	cell.Term = m.B.Addr(bits, traits, cell.ID)
	return cell
}

// PointerTrait returns guards.Pointer if isPointer is set.
func PointerTrait(isPointer bool) guards.Traits {
	if isPointer {
		return guards.Pointer
	}
	return 0
}

// NewParam returns the value of parameter i.
func (m *Table) NewParam(i int, v *ir.Var) guards.Term {
	return m.addVar(Cell{Kind: Param, Interface: true, Off: int64(i), Var: v}, v.Bits, PointerTrait(v.Pointer)).Term
}

// NewUnknown returns a value about which only the traits are known. Its cell is made on first use.
func (m *Table) NewUnknown(bits uint8, traits guards.Traits) guards.Term {
	return m.B.Var(bits, traits, 0)
}

// NewUninit returns the value of a pointer that was declared and not set.
func (m *Table) NewUninit(origin *history.Trail) guards.Term {
	return m.addVar(Cell{Kind: Uninit, Origin: origin}, m.PtrBits, guards.Pointer).Term
}

// NewChoice returns a guard that may go either way.
func (m *Table) NewChoice() guards.Guard { return m.B.IsZero(m.NewUnknown(1, 0)) }

// NewFailure returns the one-bit unknown that is 1 where an allocation fails. The origin leads to it.
func (m *Table) NewFailure(origin *history.Trail) guards.Term {
	t := m.addVar(Cell{Kind: Failure, Origin: origin, Made: m.Now()}, 1, 0).Term
	m.Successes = append(m.Successes, m.B.IsZero(t))
	return t
}

// IsFailure reports whether t is an unknown made by NewFailure.
func (m *Table) IsFailure(t guards.Term) bool {
	n := m.B.Term(t)
	return n.Op == guards.Var && n.Label != 0 && m.Cells[n.Label].Kind == Failure
}

// NoFailure returns the guard under which every allocation so far succeeds.
func (m *Table) NoFailure() guards.Guard {
	all := guards.True
	for _, g := range m.Successes {
		all = m.B.And(all, g)
	}
	return all
}

// Address returns the address of a symbol.
func (m *Table) Address(s *link.Symbol) guards.Term {
	c := m.globals[s]
	if c == nil {
		c = m.addObject(Cell{Kind: Global, Interface: true, Symbol: s}, m.PtrBits, 0)
		m.globals[s] = c
		m.Globals = append(m.Globals, c)
		for _, clobber := range m.GlobalClobbers {
			if clobber.reaches(s) {
				c.layers = append(c.layers, Layer{Guard: clobber.Guard, Range: Everything, Source: m.newNoise(clobber.Why), Implied: true})
			}
		}
	}
	return c.Term
}

// CellOf returns the cell that a leaf names. Any other term is taken as an unknown pointer.
func (m *Table) CellOf(t guards.Term) *Cell {
	if n := m.B.Term(t); n.Label != 0 && n.Op != guards.Const {
		return m.Cells[n.Label]
	}
	c := m.unnamed[t]
	if c == nil {
		c = m.add(Cell{Kind: Unknown, Term: t})
		m.unnamed[t] = c
	}
	return c
}

type childKey struct {
	parent int32
	size   int32 // 0 for an element
	at     int64 // the offset, or the index
}

func (m *Table) element(parent *Cell, index guards.Term) *Cell {
	key := childKey{parent: parent.ID, at: int64(index)}
	c := m.children[key]
	if c == nil {
		c = m.add(Cell{
			Kind: Element, Interface: parent.Interface, Depth: parent.Depth,
			Parent: parent, Index: index, Term: m.B.Binary(guards.Add, parent.Term, index),
		})
		m.children[key] = c
		parent.children, m.elements = append(parent.children, c), append(m.elements, c.ID)
	}
	return c
}

// initial returns what a cell held before anything was written to it.
func (m *Table) initial(c *Cell, off, size int64, isPointer bool) guards.Term {
	bits := uint8(size * 8)
	switch {
	case c.Kind == zeros || c.Zeroed:
		if isPointer && c.Origin != nil {
			return m.Null(c.Origin)
		}
		return m.B.Const(bits, 0)
	case c.Kind == Global:
		if t := m.constant(c.Symbol, off, bits, isPointer); t != 0 {
			return t
		}
	}
	key := childKey{c.ID, int32(size), off}
	child := m.children[key]
	if child == nil {
		made := Cell{Kind: Loaded, Interface: c.Interface, Depth: min(c.Depth, 254) + 1, Parent: c, Off: off, Size: size}
		if c.Private() {
			made.Kind, made.Origin = Uninit, c.Origin
		}
		traits := PointerTrait(isPointer)
		if c.Unbroken {
			traits |= guards.NonZero
		}
		child = m.addVar(made, bits, traits)
		m.children[key] = child
		c.children = append(c.children, child)
	}
	return child.Term
}

// Offset returns p moved by off bytes.
func (m *Table) Offset(p guards.Term, off int64) guards.Term {
	if off == 0 {
		return p
	}
	return m.B.Binary(guards.Add, p, m.B.Const(m.B.Bits(p), uint64(off)))
}

func (m *Table) isPointer(v guards.Term) bool {
	return v != 0 && m.B.Term(v).Traits&guards.Pointer != 0
}

// Params returns the cells of the function's declared parameters, which are the first that a run makes.
func (m *Table) Params() []*Cell { return m.Cells[1 : len(m.Body.Params)+1] }

// Mention adds terms and their operands to a set.
func (m *Table) Mention(set map[guards.Term]bool, terms ...guards.Term) {
	for _, t := range terms {
		if t != 0 && !set[t] {
			set[t] = true
			m.Mention(set, m.B.Term(t).X, m.B.Term(t).Y)
		}
	}
}
