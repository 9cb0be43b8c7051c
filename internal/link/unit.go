package link

import (
	"crypto/sha256"
	"fmt"
	"slices"

	"github.com/saturnish/saturnish/internal/ir"
)

// A Unit is a file's IR, and after linking what its symbols mean.
type Unit struct {
	*ir.Unit
	Linked []*Symbol // parallel to Symbols

	facts []symbolFacts
	funcs []stored
}

// symbolFacts is what one unit says about one of its symbols.
type symbolFacts struct {
	refs, calls  []int32
	digest       [32]byte
	body         int32
	addressTaken bool
	aliased      bool

	visited  bool
	identity [32]byte
}

// NewUnit does the part of linking that needs only one unit, so that it can run in parallel.
func NewUnit(unit *ir.Unit) *Unit {
	u := &Unit{Unit: unit, facts: make([]symbolFacts, len(unit.Symbols))}
	for i := range u.Symbols {
		if u.Symbols[i].Kind == ir.Variable {
			u.scanVariable(int32(i))
		}
	}
	for i, f := range u.Funcs {
		facts := &u.facts[f.Symbol]
		facts.body, facts.digest = int32(i+1), ir.Digest(unit, f)
		u.scanFunction(f)
		u.funcs = append(u.funcs, stored{symbol: f.Symbol, pos: f.Pos, inSystem: f.InSystem, body: f})
	}
	for i := range u.facts {
		slices.Sort(u.facts[i].refs)
		u.facts[i].refs = slices.Compact(u.facts[i].refs)
		slices.Sort(u.facts[i].calls)
		u.facts[i].calls = slices.Compact(u.facts[i].calls)
	}
	return u
}

// A usage is what is done with the address of a symbol.
type usage uint8

const (
	read usage = iota // or called, or indexed
	written
	passedOn
)

func readIf(reads bool) usage {
	if reads {
		return read
	}
	return passedOn
}

func (u *Unit) use(user int32, o ir.Operand, how usage) {
	if o.Kind == ir.SymbolAddr {
		facts := &u.facts[o.Index]
		u.facts[user].refs = append(u.facts[user].refs, o.Index)
		facts.addressTaken, facts.aliased = facts.addressTaken || how != read, facts.aliased || how == passedOn
	}
}

func (u *Unit) scanVariable(index int32) {
	s := &u.Symbols[index]
	text := fmt.Append(nil, s.Name, s.Size, s.InitPartial)
	for _, init := range s.Init {
		u.use(index, init.Value, passedOn)
		text = fmt.Append(text, ";", init.Off, init.Value.Kind, init.Value.Bits, init.Value.Value)
		if init.Value.Kind == ir.SymbolAddr {
			text = append(text, u.Symbols[init.Value.Index].Name...)
		}
	}
	u.facts[index].digest = sha256.Sum256(text)
}

func (u *Unit) scanFunction(f *ir.Func) {
	// A temporary may hold an address inside a symbol, as for table[i].
	inside := map[int32]ir.Operand{}
	use := func(o ir.Operand, how usage) {
		if o.Kind == ir.Register {
			o = inside[o.Index]
		}
		u.use(f.Symbol, o, how)
	}
	for b := range f.Blocks {
		for i := range f.Blocks[b].Instrs {
			in := &f.Blocks[b].Instrs[i]
			if in.Op == ir.PtrAdd && f.Regs[in.Dst].Name == "" && in.A.Kind == ir.SymbolAddr {
				inside[int32(in.Dst)] = in.A
			}
		}
	}
	for b := range f.Blocks {
		for i := range f.Blocks[b].Instrs {
			in := &f.Blocks[b].Instrs[i]
			_, indexes := inside[int32(in.Dst)]
			reads := in.Op == ir.Load && !in.Access.Volatile
			if in.Op == ir.Store {
				use(in.A, written)
			} else {
				use(in.A, readIf(reads || in.Op == ir.Call || indexes && in.Op == ir.PtrAdd))
			}
			use(in.B, readIf(in.Op == ir.Copy))
			if in.Op == ir.Call && in.A.Kind == ir.SymbolAddr {
				u.facts[f.Symbol].calls = append(u.facts[f.Symbol].calls, in.A.Index)
			}
			if in.Call != nil {
				for _, arg := range in.Call.Args {
					use(arg.Value, passedOn)
				}
			}
		}
	}
}
