package lower

import (
	"github.com/saturnish/saturnish/internal/frontend/ctype"
	"github.com/saturnish/saturnish/internal/ir"
)

// maxOpenEnded is the most bytes that an array at the end of a struct may have and still stand for any number, as "char name[4]" does.
const maxOpenEnded = 8

// isBoundedMember reports whether v, whose address is p, is an array in a struct whose declared length is its true one.
func isBoundedMember(v, p value) bool {
	if v.typ.Kind != ctype.Array || v.field == nil || v.field.Type.Size() != v.typ.Size() {
		return false
	}
	return p.extent > 0 && !v.typ.Guessed && (!v.last || p.extent > maxOpenEnded && v.typ.Len > 1)
}

// placeInMember returns what an access needs to be checked against an array, if p is one and the offset may lie outside it.
func (l *lowerer) placeInMember(p value, bytes ir.Operand) *ir.Instr {
	stride := p.typ.Elem.Size()
	if at := extend(bytes, true); !p.decayed || stride == 0 || l.silent || bytes.Kind == ir.Const && at >= 0 && at+stride <= p.extent {
		return p.within
	}
	return &ir.Instr{Op: ir.Subscript, A: bytes, Off: stride, Size: p.extent, Text: l.textOf(p)}
}

func (l *lowerer) noteSubscript(place value) {
	if place.within != nil {
		l.emit(*place.within, place.src.First)
	}
}
