package memory

import (
	"github.com/saturnish/saturnish/guards"
	"github.com/saturnish/saturnish/internal/engine/history"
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
	Tested    bool  // the program compares it with NULL
	Foreign   bool  // it is a library's own, and not to be released
	Depth     uint8 // the loads in its access path
	Term      guards.Term
	Index     guards.Term
	Bytes     guards.Term // the size of a heap block, or of a local that is not fixed; 0 if it is not known
	Length    guards.Term // of the string that forgotten contents start with, in characters of Off bytes, if it is known
	Unbroken  bool        // no character of forgotten contents is NUL
	Wrapped   guards.Term // of a stream: the descriptor that is closed with it
	Parent    *Cell
	Off       int64
	Size      int64
	Within    *Cell // where a vague value was stored, if it was
	Symbol    *link.Symbol
	Var       *ir.Var
	Made      int32 // when a failure was met
	Family    string
	At        *ir.Instr      // where a vague value or a heap block came about
	Origin    *history.Trail // of a heap block, a failure, an uninitialised value or zeros

	Born     guards.Guard // of a heap block: it was allocated
	Released guards.Guard
	Used     guards.Guard // it was dereferenced

	spare    guards.Guard // of a heap block: the function holds a second reference
	children []*Cell
	covers   []Target // the members of a guarded cell set that it stands for
	layers   []Layer
	replaces *replacement // of a Forgotten cell
	noise    *Cell        // contents that are known to have changed
	writes   int32
	wild     int32 // Table.wild when it was made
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

// Descends reports whether c is reached through ancestor, and is not that cell itself.
func (c *Cell) Descends(ancestor *Cell) bool {
	for c = c.Parent; c != nil && c != ancestor; {
		c = c.Parent
	}
	return c != nil
}
