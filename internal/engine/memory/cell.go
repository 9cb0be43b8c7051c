package memory

import (
	"strconv"

	"github.com/saturnish/saturnish/guards"
	"github.com/saturnish/saturnish/internal/ir"
	"github.com/saturnish/saturnish/internal/link"
)

// A Kind is the last step of a cell's access path.
type Kind uint8

// The kinds of cell. The first three have an address; the others are named by an unknown value.
const (
	Global  Kind = iota // Symbol: a variable, function or string literal
	Local               // Var
	Heap                // a block or handle of Family, allocated in this function or a callee
	Param               // parameter number Off
	Loaded              // the initial value of the Size bytes at Off in Parent
	Element             // Parent at the variable offset Index
	Unknown             // made by code that is not modelled
	Uninit              // never given a value
	Vague               // stands for a value that was known, and was too complex to keep
	Failure             // a choice that is 1 where an allocation fails
	zeros               // the source of a layer that clears memory
)

// A Cell is a value's identity and the memory that it points to. Its access path never changes.
type Cell struct {
	ID   int32
	Kind Kind
	// Interface is set if the caller can name the cell: its access path starts at a parameter or global.
	Interface bool
	Zeroed    bool  // a heap block that starts as zeros
	Forgotten bool  // it stands for the contents that unknown code has left somewhere
	Passed    bool  // a callee or unknown code may have kept it
	Tested    bool  // the program compares it with NULL
	Depth     uint8 // the loads in its access path
	Term      guards.Term
	Index     guards.Term
	Parent    *Cell
	Off       int64
	Size      int64
	Symbol    *link.Symbol
	Var       *ir.Var
	Family    string
	At        *ir.Instr // where a vague value or a heap block came about
	Origin    *Trail    // of a heap block, an uninitialised value or zeros

	Born     guards.Guard // of a heap block: it was allocated
	Released guards.Guard
	Escaped  guards.Guard // something unseen may hold or release it, and all that it reaches
	Kept     guards.Guard // the part of Escaped that is more than the analysis losing track of a pointer
	Used     guards.Guard // it was dereferenced

	children []*Cell
	covers   []Target // the members of a guarded cell set that it stands for
	layers   []Layer
	noise    *Cell // contents that are known to have changed
	writes   int32
	wild     int32 // Machine.wild when it was made
}

// Symbolic reports whether the cell is named by an unknown pointer, which may be null.
func (c *Cell) Symbolic() bool {
	return c.Kind == Param || c.Kind == Loaded || c.Kind == Unknown || c.Kind == Vague
}

// Private reports whether the cell was made during this function's run.
func (c *Cell) Private() bool { return c.Kind == Local || c.Kind == Heap }

// Whole returns the cell that an element lies in, or c itself.
func (c *Cell) Whole() *Cell {
	if c.Kind == Element {
		return c.Parent
	}
	return c
}

// Root returns the start of the cell's access path.
func (c *Cell) Root() *Cell {
	for c.Parent != nil {
		c = c.Parent
	}
	return c
}

// Layers returns the bulk writes to the cell, oldest first.
func (c *Cell) Layers() []Layer { return c.layers }

func (m *Machine) add(c Cell) *Cell {
	if len(m.spare) == 0 {
		m.spare = make([]Cell, min(len(m.Cells)+8, 128))
	}
	cell := &m.spare[0]
	m.spare = m.spare[1:]
	*cell = c
	cell.ID, cell.wild = int32(len(m.Cells)), m.wild
	m.Cells = append(m.Cells, cell)
	return cell
}

func (m *Machine) addVar(c Cell, bits uint8, traits guards.Traits) *Cell {
	cell := m.add(c)
	if c.Interface {
		traits |= guards.Old
	}
	cell.Term = m.B.Var(bits, traits, cell.ID)
	return cell
}

func (m *Machine) addObject(c Cell, bits uint8, traits guards.Traits) *Cell {
	cell := m.add(c)
	cell.Term = m.B.Addr(bits, traits, cell.ID)
	if cell.Private() {
		m.State.setSlots(cell, []Slot{})
	}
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
func (m *Machine) NewParam(i int, v *ir.Var) guards.Term {
	return m.addVar(Cell{Kind: Param, Interface: true, Off: int64(i), Var: v}, v.Bits, PointerTrait(v.Pointer)).Term
}

// NewLocal returns the address of a new stack object.
func (m *Machine) NewLocal(v *ir.Var, origin *Trail) guards.Term {
	return m.addObject(Cell{Kind: Local, Var: v, Origin: origin}, m.PtrBits, guards.Fresh).Term
}

// NewHeap returns a new block or handle. The caller says when it is Born.
func (m *Machine) NewHeap(bits uint8, family string, origin *Trail) *Cell {
	c := m.addObject(Cell{Kind: Heap, At: m.At, Family: family, Origin: origin}, bits, guards.Fresh)
	m.Allocations = append(m.Allocations, Allocation{Cell: c, At: m.At, Inlined: len(m.frames) > 0, Seq: m.tick()})
	return c
}

// NewUnknown returns a value about which only the traits are known. Its cell is made on first use.
func (m *Machine) NewUnknown(bits uint8, traits guards.Traits) guards.Term {
	return m.B.Var(bits, traits, 0)
}

// NewVague returns an unknown in place of a value that is too complex to keep.
func (m *Machine) NewVague(bits uint8, traits guards.Traits) guards.Term {
	return m.addVar(Cell{Kind: Vague, At: m.At}, bits, traits).Term
}

// NewUninit returns the value of a pointer that was declared and not set.
func (m *Machine) NewUninit(origin *Trail) guards.Term {
	return m.addVar(Cell{Kind: Uninit, Origin: origin}, m.PtrBits, guards.Pointer).Term
}

// NewChoice returns a guard that may go either way.
func (m *Machine) NewChoice() guards.Guard { return m.B.IsZero(m.NewUnknown(1, 0)) }

// NewFailure returns the one-bit unknown that is 1 where an allocation fails.
func (m *Machine) NewFailure() guards.Term {
	t := m.addVar(Cell{Kind: Failure}, 1, 0).Term
	m.Successes = append(m.Successes, m.B.IsZero(t))
	return t
}

// IsFailure reports whether t is an unknown made by NewFailure.
func (m *Machine) IsFailure(t guards.Term) bool {
	n := m.B.Term(t)
	return n.Op == guards.Var && n.Label != 0 && m.Cells[n.Label].Kind == Failure
}

// NoFailure returns the guard under which every allocation so far succeeds.
func (m *Machine) NoFailure() guards.Guard {
	all := guards.True
	for _, g := range m.Successes {
		all = m.B.And(all, g)
	}
	return all
}

func (m *Machine) newNoise() *Cell {
	return m.addVar(Cell{Kind: Unknown, Forgotten: true}, m.PtrBits, guards.Pointer)
}

func (m *Machine) noiseOf(c *Cell) *Cell {
	if c.noise == nil {
		c.noise = m.newNoise()
	}
	return c.noise
}

// Address returns the address of a symbol.
func (m *Machine) Address(s *link.Symbol) guards.Term {
	c := m.globals[s]
	if c == nil {
		c = m.addObject(Cell{Kind: Global, Interface: true, Symbol: s}, m.PtrBits, 0)
		m.globals[s] = c
		m.Globals = append(m.Globals, c)
		for _, clobber := range m.GlobalClobbers {
			if clobber.reaches(s) {
				c.layers = append(c.layers, Layer{Guard: clobber.Guard, Range: Everything, Source: m.newNoise(), Implied: true})
			}
		}
	}
	return c.Term
}

// CellOf returns the cell that a leaf names. Any other term is taken as an unknown pointer.
func (m *Machine) CellOf(t guards.Term) *Cell {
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

func (m *Machine) element(parent *Cell, index guards.Term) *Cell {
	key := childKey{parent: parent.ID, at: int64(index)}
	c := m.children[key]
	if c == nil {
		c = m.add(Cell{
			Kind: Element, Interface: parent.Interface, Depth: parent.Depth,
			Parent: parent, Index: index, Term: m.B.Binary(guards.Add, parent.Term, index),
		})
		m.children[key] = c
		parent.children = append(parent.children, c)
	}
	return c
}

// initial returns what a cell held before anything was written to it.
func (m *Machine) initial(c *Cell, off, size int64, isPointer bool) guards.Term {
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
		child = m.addVar(made, bits, PointerTrait(isPointer))
		m.children[key] = child
		c.children = append(c.children, child)
	}
	return child.Term
}

// constant returns part of a symbol that never changes, or 0 if that is not known.
func (m *Machine) constant(s *link.Symbol, off int64, bits uint8, isPointer bool) guards.Term {
	decl, size := s.Decl, int64(bits/8)
	if text, ok := literal(s); ok && size == 1 && off >= 0 && off <= int64(len(text)) {
		return m.B.Const(8, uint64((text + "\x00")[off]))
	}
	if !s.Constant || off < 0 || off+size > decl.Size {
		return 0
	}
	i := firstEndingAfter(decl.Init, off, func(init ir.Init) int64 { return init.Off + int64(init.Value.Bits/8) })
	if i < len(decl.Init) && decl.Init[i].Off < off+size {
		switch v := decl.Init[i].Value; {
		case decl.Init[i].Off != off || v.Bits != bits:
			return 0
		case v.Kind == ir.SymbolAddr:
			return m.Offset(m.Address(s.Unit.Linked[v.Index]), v.Value)
		case v.Value != 0:
			return m.B.Const(bits, uint64(v.Value))
		}
	} else if decl.InitPartial {
		return 0
	}
	// A variable that other code could set is no evidence of NULL.
	if isPointer && (decl.Const || decl.Static) {
		return m.Null(m.nullInitialiser(s))
	}
	return m.B.Const(bits, 0)
}

func (m *Machine) nullInitialiser(s *link.Symbol) *Trail {
	c := m.globals[s]
	if c.Origin == nil {
		c.Origin = m.Here(Initialised, s.Name())
	}
	return c.Origin
}

func literal(s *link.Symbol) (string, bool) {
	if s.Decl.Kind != ir.String {
		return "", false
	}
	text, err := strconv.Unquote(s.Decl.Name)
	return text, err == nil && int64(len(text))+1 == s.Decl.Size
}

// Literal returns the text of the string literal that p points to the start of.
func (m *Machine) Literal(p guards.Term) (string, bool) {
	if m.B.Term(p).Op != guards.Addr || m.CellOf(p).Kind != Global {
		return "", false
	}
	return literal(m.CellOf(p).Symbol)
}
