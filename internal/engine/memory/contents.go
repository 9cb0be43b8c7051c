package memory

import (
	"github.com/saturnish/saturnish/guards"
	"github.com/saturnish/saturnish/internal/engine/history"
	"github.com/saturnish/saturnish/internal/ir"
)

// Contents reads and writes what the cells hold on the current path, and lists the writes.
// Every guard in its lists includes the statement guard.
type Contents struct {
	Pointers
	Allocations []Allocation
	Changes     []Change
	Written     []Write
	Shares      []Share
	Touches     []Touch
	// Watched is set while a question about the function is answered.
	Watched bool

	// BlindStore is when a pointer was last stored through an unknown pointer to a pointer; 0 if never.
	BlindStore int32

	linkStores  []linkStore
	anyReleased bool
	writes      int32 // to globals, and to what may be reached from them unseen
}

// An Allocation is the making of a heap cell.
type Allocation struct {
	Cell    *Cell
	At      *ir.Instr
	Inlined bool
	InLoop  bool
	Seq     int32
}

// A Change is an assignment that may make or drop a reference to a heap cell.
type Change struct {
	Guard  guards.Guard
	Holder *Cell // nil for a register
	Off    int64 // in the holder; or the register
	Value  guards.Term
	Name   *string
	At     *ir.Instr
	Seq    int32
	Late   bool // it is in a round of a loop beyond those unrolled
	Ends   bool // no assignment: what Value points to is released, or goes out of scope
}

// A Write is a change to part of a cell.
type Write struct {
	Cell *Cell
	Range
}

// A Share is the escape of whatever pointers the caller has in part of a cell.
type Share struct {
	Cell *Cell
	Range
	Guard guards.Guard
	Why   *history.Mark
}

func (m *Contents) addPrivate(c Cell, bits uint8) *Cell {
	cell := m.addObject(c, bits, guards.Fresh)
	m.State.setSlots(cell, []Slot{})
	return cell
}

// NewLocal returns the address of a new stack object.
func (m *Contents) NewLocal(v *ir.Var, origin *history.Trail) guards.Term {
	return m.addPrivate(Cell{Kind: Local, Var: v, Origin: origin}, m.PtrBits).Term
}

// NewHeap returns a new block or handle. The caller says when it is Born.
func (m *Contents) NewHeap(bits uint8, family string, origin *history.Trail) *Cell {
	c := m.addPrivate(Cell{Kind: Heap, At: m.At, Family: family, Origin: origin}, bits)
	m.Allocations = append(m.Allocations, Allocation{Cell: c, At: m.At, Inlined: m.InlineDepth() > 0, InLoop: m.Loops > 0, Seq: m.Now()})
	return c
}

func (m *Contents) noteStore(c *Cell, old []Slot, s Slot, when guards.Guard) {
	if len(m.Allocations) == 0 {
		return
	}
	from, to := overlapping(old, s.Off, s.end())
	if m.isPointer(s.Value) || from < to && m.isPointer(old[from].Value) {
		m.Changes = append(m.Changes, Change{m.When(when), c, s.Off, s.Value, s.Name, m.At, m.Now(), m.Late, false})
	}
}

// Assign sets a register of the state. The name is nil for one that the function's own source does not name.
func (m *Contents) Assign(reg int32, v guards.Term, name *string) {
	if name != nil && len(m.Allocations) > 0 && (m.isPointer(v) || m.isPointer(m.State.Regs[reg])) {
		m.Changes = append(m.Changes, Change{m.Guard(), nil, int64(reg), v, name, m.At, m.Now(), m.Late, false})
	}
	m.State.Regs[reg] = v
}

// NoteScopeEnd records that the local at the given address goes out of scope.
func (m *Contents) NoteScopeEnd(address guards.Term) { m.noteEnd(address, m.Guard()) }

func (m *Contents) noteEnd(address guards.Term, g guards.Guard) {
	if len(m.Allocations) > 0 {
		m.Changes = append(m.Changes, Change{Guard: g, Value: address, At: m.At, Seq: m.Now(), Late: m.Late, Ends: true})
	}
}

// Version returns a number that changes when what p points to is written, or what was reached through it.
func (m *Contents) Version(p guards.Term) (version int32) {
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
func (m *Contents) GlobalVersion() int32 { return m.writes }

// Share lets the pointers in a range at p escape, where g holds.
func (m *Contents) Share(p guards.Term, r Range, g guards.Guard, why *history.Mark) {
	m.ranges(p, r, g, func(c *Cell, r Range, _ bool, when guards.Guard) { m.share(c, r, when, why) })
}

func (m *Contents) share(c *Cell, r Range, when guards.Guard, why *history.Mark) {
	for _, s := range m.Slots(c) {
		if r.touches(s.Off, s.Size) {
			m.escape(c, s.Value, when, false, why)
		}
	}
	for _, l := range c.layers {
		if l.Lo < r.Hi && r.Lo < l.Hi {
			m.ShareSource(l, when, why)
		}
	}
	if c.Interface {
		m.noteShare(c, r, when, why)
	}
}

func (m *Contents) noteShare(c *Cell, r Range, when guards.Guard, why *history.Mark) {
	if c.Kind == Global && !c.Symbol.Mutable() || r.Size > 0 && r.Size < 4 {
		return
	}
	m.Shares = append(m.Shares, Share{c, r, m.When(when), why})
}

// Pack returns a pointer to a call's variable arguments, laid out as va_arg reads them.
func (m *Contents) Pack(args []history.Arg) guards.Term {
	pack := m.NewLocal(&ir.Var{Name: "..."}, nil)
	slots := make([]Slot, len(args))
	for i, arg := range args {
		slots[i] = Slot{Off: int64(i) * ir.VaSlotSize, Size: int64(m.B.Bits(arg.Value) / 8), Value: arg.Value, Pointer: arg.Pointer}
	}
	m.SetSlots(m.CellOf(pack), slots)
	m.CellOf(pack).Zeroed = true // reading past the last one is no use of an unset pointer
	return pack
}
