package query

import (
	"slices"
	"strings"

	"github.com/saturnish/saturnish/internal/ir"
	"github.com/saturnish/saturnish/internal/ir/shape"
	"github.com/saturnish/saturnish/internal/link"
)

// A variable is a name that can be used at some place.
type variable struct {
	name    string
	typ     shape.Type
	operand ir.Operand // the register, or the address
	pos     ir.Pos
	global  *link.Symbol
	local   bool // it is declared in the function, static or not
}

// A scope is the variables and functions visible at some place, the inner ones first.
type scope []variable

func (s scope) find(name string) (variable, bool) {
	i := slices.IndexFunc(s, func(v variable) bool { return v.name == name })
	if i < 0 {
		return variable{}, false
	}
	return s[i], true
}

// scopeAt returns what is declared before pos. The outline, which may be nil, says where static locals end.
func scopeAt(f *link.Symbol, body *ir.Func, o *outline, pos ir.Pos) scope {
	var s scope
	u := f.Unit
	add := func(v *ir.Var, operand ir.Operand) {
		declared := v.Pos.File == pos.File && (comparePos(v.Pos, pos) < 0 || operand.Kind == ir.Register && slices.Contains(body.Params, ir.Reg(operand.Index)))
		if v.Name != "" && declared && v.LastLine >= pos.Line {
			s = append(s, variable{v.Name, shape.Of(u.Unit, v.Type), operand, v.Pos, nil, true})
		}
	}
	for i := range body.Regs {
		if carried(body, ir.Reg(i)) == nil {
			add(&body.Regs[i], ir.Operand{Kind: ir.Register, Index: int32(i), Bits: body.Regs[i].Bits})
		}
	}
	for i := range body.Locals {
		add(&body.Locals[i], ir.Operand{Kind: ir.LocalAddr, Index: int32(i), Bits: u.PtrBits})
	}
	var globals scope
	for i := range u.Symbols {
		symbol := &u.Symbols[i]
		v := variable{symbol.Name, shape.Of(u.Unit, symbol.Type), ir.Operand{Kind: ir.SymbolAddr, Index: int32(i), Bits: u.PtrBits}, symbol.Pos, u.Linked[i], false}
		owner, name, isLocal := strings.Cut(symbol.Name, ".")
		switch {
		case symbol.Kind == ir.String:
		case !isLocal:
			globals = append(globals, v)
		case owner == body.Name && comparePos(v.pos, pos) < 0 && (o == nil || comparePos(pos, o.scopeEnd(v.pos)) <= 0):
			v.name, _, _ = strings.Cut(name, ".")
			v.local = true
			s = append(s, v)
		}
	}
	slices.SortStableFunc(s, func(a, b variable) int { return comparePos(b.pos, a.pos) })
	return append(s, globals...)
}

func (p *Program) scopeOf(at *site) scope {
	body := at.f.Body()
	var o *outline
	if src, err := p.source(at.file); err == nil {
		o = src.outline(body)
	}
	return scopeAt(at.f, body, o, at.pos)
}

// pointers returns an expression for each pointer in v.
func (v variable) pointers() []expr {
	if v.operand.Kind == ir.Register {
		if v.typ.Kind != ir.Pointer {
			return nil
		}
		return []expr{{text: v.name, typ: v.typ, root: v.operand}}
	}
	return expr{text: v.name, typ: v.typ, root: v.operand, inMemory: true}.pointers()
}

// carried returns the variable that a parameter's register only brings the argument
// for, as when the parameter's address is taken. Both have the parameter's name.
// It is nil if the register is the variable.
func carried(f *ir.Func, reg ir.Reg) *ir.Var {
	v := &f.Regs[reg]
	if v.Name == "" || !slices.Contains(f.Params, reg) {
		return nil
	}
	for _, vars := range [2][]ir.Var{f.Locals, f.Regs} {
		for i := range vars {
			if other := &vars[i]; other != v && other.Name == v.Name && other.Pos == v.Pos {
				return other
			}
		}
	}
	return nil
}
