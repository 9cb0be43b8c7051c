package memory

import (
	"strconv"

	"github.com/saturnish/saturnish/guards"
	"github.com/saturnish/saturnish/internal/engine/history"
	"github.com/saturnish/saturnish/internal/ir"
	"github.com/saturnish/saturnish/internal/link"
)

// constant returns part of a symbol that never changes, or 0 if that is not known.
func (m *Table) constant(s *link.Symbol, off int64, bits uint8, isPointer bool) guards.Term {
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

func (m *Table) nullInitialiser(s *link.Symbol) *history.Trail {
	c := m.globals[s]
	if c.Origin == nil {
		c.Origin = m.Here(history.Initialised, s.Name())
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
func (m *Table) Literal(p guards.Term) (string, bool) {
	if m.B.Term(p).Op != guards.Addr || m.CellOf(p).Kind != Global {
		return "", false
	}
	return literal(m.CellOf(p).Symbol)
}
