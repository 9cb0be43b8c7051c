package lower

import (
	"math"
	"math/bits"

	"modernc.org/cc/v4"

	"github.com/saturnish/saturnish/internal/frontend/cpp"
	"github.com/saturnish/saturnish/internal/frontend/ctype"
)

func (l *lowerer) findTag(tag cpp.Sym) *ctype.Type {
	for s := l.scope; s != nil; s = s.parent {
		if t := s.tags[tag]; t != nil {
			return t
		}
	}
	return nil
}

func (l *lowerer) recordSpecifier(n *cc.StructOrUnionSpecifier) *ctype.Type {
	t := &ctype.Type{Kind: ctype.Struct, Record: &ctype.Record{}}
	if n.StructOrUnion.Case == cc.StructOrUnionUnion {
		t.Kind = ctype.Union
	}
	hasBody := n.Case == cc.StructOrUnionSpecifierDef
	if n.Token.Ch != 0 {
		tag, home := l.sym(l.index(&n.Token)), l.scope.tagScope()
		known := l.findTag(tag)
		if known != nil && known.Kind == t.Kind && (!hasBody || home.tags[tag] == known && !known.Record.Defined) {
			t = known
		} else {
			if decl, ok := l.file.Defining(tag); ok && !hasBody {
				home, t.Record.Define = l.fileScope.tagScope(), func() { l.consult(decl) }
			}
			t.Record.Tag, home.tags[tag] = tag.String(), t
		}
	}
	if hasBody {
		l.defineRecord(t, n)
	}
	return t
}

func (l *lowerer) defineRecord(t *ctype.Type, n *cc.StructOrUnionSpecifier) {
	var fields []ctype.Field
	for list := n.StructDeclarationList; list != nil; list = list.StructDeclarationList {
		if decl := list.StructDeclaration; decl != nil && decl.SpecifierQualifierList != nil {
			fields = l.members(fields, decl)
		}
	}
	closing := l.index(&n.Token3)
	attrs := l.tree.TypeAttrs(l.index(&n.StructOrUnion.Token), closing)
	t.Record.Layout(fields, ctype.Packing{
		Union: t.Kind == ctype.Union, Packed: has(attrs, "packed"), Align: l.alignment(attrs), MaxAlign: l.file.PackAt(closing),
	})
	if t.Size() > maxObject || t.Record.Members > maxMembers {
		t.Record.Defined, t.Record.Fields = false, nil
		l.failf(closing, "this type is too large, or has more than the limit of %d members", maxMembers)
	}
}

func (l *lowerer) members(fields []ctype.Field, decl *cc.StructDeclaration) []ctype.Field {
	s := l.typeSpecifiers(decl.SpecifierQualifierList, false)
	if decl.StructDeclaratorList == nil && s.typ.Record != nil && s.typ.Record.Complete().Defined {
		if s.typ.Record.Name() == "" || l.opts.MSExtensions {
			attrs := s.attrsOf(0)
			return append(fields, ctype.Field{Type: s.typ, Packed: has(attrs, "packed"), Align: l.alignment(attrs)})
		}
	}
	for i, list := 0, decl.StructDeclaratorList; list != nil; i, list = i+1, list.StructDeclaratorList {
		attrs := s.attrsOf(i)
		f := ctype.Field{Type: s.typ, Packed: has(attrs, "packed"), Align: l.alignment(attrs)}
		if list.StructDeclarator.Declarator != nil {
			d := l.declarator(s.typ, list.StructDeclarator.Declarator, attrs)
			f.Name, f.Type = l.sym(d.name).String(), l.completed(d.typ)
		}
		inner := f.Type
		for inner.Kind == ctype.Array {
			inner = inner.Elem
		}
		if inner.Record != nil && !inner.Record.Complete().Defined {
			l.failf(l.last, "member %s has an incomplete type", f.Name)
		}
		if width := list.StructDeclarator.ConstantExpression; width != nil && (!l.lacksHeader() || isConstant(l.constant(width).op)) {
			if f.BitField, f.Width = true, l.integer(width); f.Width < 0 || f.Width > 8*f.Type.Size() {
				l.failf(l.last, "bit-field %s cannot be %d bits wide", f.Name, f.Width)
			}
		}
		fields = append(fields, f)
	}
	return fields
}

func (l *lowerer) enumSpecifier(n *cc.EnumSpecifier) *ctype.Type {
	var tag cpp.Sym
	name := "enum"
	if n.Token2.Ch != 0 {
		tag = l.sym(l.index(&n.Token2))
		name += " " + tag.String()
	}
	var t *ctype.Type
	if n.EnumTypeSpecifier != nil {
		t = l.typeSpecifiers(n.EnumTypeSpecifier.SpecifierQualifierList, true).typ
	}
	var values []int64
	if n.EnumeratorList != nil {
		t, values = l.enumerators(n, t)
	} else if t == nil {
		if decl, ok := l.file.Defining(tag); ok && l.findTag(tag) == nil {
			l.consult(decl)
		}
		if t = l.findTag(tag); t != nil && t.IsInteger() {
			return t
		}
		return l.target.Integer(ctype.RankInt, false).Named(name)
	}
	t = t.Named(name)
	t.Values = values
	if tag != 0 {
		l.scope.tagScope().tags[tag] = t
	}
	return t
}

// enumerators declares the constants of an enum and returns its type, which is fixed
// if the program gave one, and their values.
func (l *lowerer) enumerators(n *cc.EnumSpecifier, fixed *ctype.Type) (_ *ctype.Type, values []int64) {
	var next int64
	width, negative, unknown := 0, false, false
	for list := n.EnumeratorList; list != nil; list = list.EnumeratorList {
		signed := true
		if e := list.Enumerator.ConstantExpression; e != nil {
			v := l.constant(e)
			if unknown = l.lacksHeader() && !isConstant(v.op); !unknown {
				next, signed = l.integerValue(v), v.typ.Signed
			}
		}
		if unknown { // the name stays undeclared, and no switch is taken to cover it
			values = append(values, math.MinInt64)
			continue
		}
		if signed && next < 0 {
			width, negative = max(width, bits.Len64(uint64(^next))), true
		} else {
			width = max(width, bits.Len64(uint64(next)))
		}
		t := fixed
		for _, candidate := range []*ctype.Type{l.target.Int, l.target.Integer(ctype.RankInt, false), l.target.Sized(8, signed && next < 0)} {
			if t == nil && (candidate.Size() == 8 || (signed || next >= 0) && extend(constant(next, candidate.Bits()), candidate.Signed) == next) {
				t = candidate
			}
		}
		l.scope.tagScope().bind(l.sym(l.index(&list.Enumerator.Token)), &object{kind: enumerator, typ: t, op: constant(next, t.Bits())})
		values = append(values, next)
		next++
	}
	if fixed != nil {
		return fixed, values
	}
	if negative {
		width++
	}
	size := min(int64(width+7)/8, 8)
	if !l.target.ShortEnums && !has(l.tree.TypeAttrs(l.index(&n.Token), l.index(&n.Token5)), "packed") {
		size = max(size, l.target.Int.Size())
	}
	return l.target.Sized(size, negative), values
}
