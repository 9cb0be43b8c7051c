package lower

import (
	"cmp"
	"slices"

	"github.com/saturnish/saturnish/internal/frontend/ctype"
	"github.com/saturnish/saturnish/internal/ir"
)

// isTable reports whether in has too many plain numbers to keep them.
func (in *initialization) isTable() bool {
	numbers := 0
	for i := range in.entries {
		if in.entries[i].value.op.Kind == ir.Const {
			numbers++
		}
	}
	return numbers > maxConstants
}

// fill emits an initialization of the slot at addr.
func (l *lowerer) fill(addr ir.Operand, in *initialization, token int) {
	src := between(token, token)
	whole := value{typ: in.typ, where: inMemory, op: addr, src: src, at: token, text: in.name}
	table := in.isTable()
	var covered int64 // from the start, by entries that follow one another
	for _, e := range in.entries {
		if e.place.off == covered && (e.place.field == nil || !e.place.field.BitField) {
			covered += e.place.typ.Size()
		}
	}
	if table || in.partial {
		l.havoc(whole)
	} else if covered < in.typ.Size() {
		l.emit(l.access(ir.Zero, whole, in.typ.Size()), token)
	}
	for _, e := range in.entries {
		if !table || e.value.op.Kind != ir.Const {
			e.place.op, e.place.src, e.place.at = addr, e.value.src, token
			if e.place.typ == in.typ {
				e.place.src = src
			}
			l.store(e.place, e.value)
		}
	}
}

// setInit gives a static variable its type and initial contents.
func (l *lowerer) setInit(e *entity, in *initialization) {
	s := &e.symbol
	table := in.isTable()
	e.typ, s.InitPartial = in.typ, in.partial || table
	s.Init = l.scalars(s, nil, in, 0, table)
	// Of two entries for the same bytes the later counts.
	slices.Reverse(s.Init)
	slices.SortStableFunc(s.Init, func(a, b ir.Init) int { return cmp.Compare(a.Off, b.Off) })
	var end int64
	s.Init = slices.DeleteFunc(s.Init, func(init ir.Init) bool {
		if init.Off < end {
			return true
		}
		end = init.Off + int64(init.Value.Bits/8)
		return false
	})
}

// scalars appends the entries of in, moved by off, that a symbol can hold.
func (l *lowerer) scalars(s *ir.Symbol, list []ir.Init, in *initialization, off int64, table bool) []ir.Init {
	l.spend(entryCost * len(in.entries))
	units := map[int64]int64{} // of bit-fields
	for _, e := range in.entries {
		op, at := e.value.op, off+e.place.off
		if op.Kind == ir.SymbolAddr && e.place.typ.IsAggregate() && l.entities[op.Index].literal != nil {
			inner := l.entities[op.Index].literal
			s.InitPartial = s.InitPartial || inner.partial
			list = l.scalars(s, list, inner, at, table)
			continue
		}
		if e.place.typ.IsAggregate() || e.place.typ.IsWide() || !isConstant(op) && op.Kind != ir.SymbolAddr {
			s.InitPartial = true
			continue
		}
		if f := e.place.field; f != nil && f.BitField {
			if !table {
				list = appendBitField(list, units, f, at, op.Value)
			}
			continue
		}
		if !table || op.Kind == ir.SymbolAddr {
			list = append(list, ir.Init{Off: at, Value: op})
		}
	}
	return list
}

// appendBitField appends the unit at off with the field set in it. Units that may overlap
// are taken byte by byte.
func appendBitField(list []ir.Init, units map[int64]int64, f *ctype.Field, off, n int64) []ir.Init {
	step := f.Unit
	if f.Overlaps {
		step = 1
	}
	for at := int64(0); at < f.Unit; at += step {
		if mask := constant(int64(1<<f.Width-1)<<f.Shift>>(8*at), uint8(8*step)); mask.Value != 0 {
			units[off+at] = units[off+at]&^mask.Value | n<<f.Shift>>(8*at)&mask.Value
			list = append(list, ir.Init{Off: off + at, Value: constant(units[off+at], mask.Bits)})
		}
	}
	return list
}
