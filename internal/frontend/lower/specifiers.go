package lower

import (
	"modernc.org/cc/v4"

	"github.com/saturnish/saturnish/internal/frontend/ctype"
	"github.com/saturnish/saturnish/internal/frontend/syntax"
)

// specifiers is what stands before the declarators of a declaration.
type specifiers struct {
	typ   *ctype.Type // nil if it is that of the initialiser
	quals ctype.Quals
	attrs [][]syntax.Attr

	typedef, extern, static, inline, noReturn bool

	// The words of an arithmetic type.
	base                                cc.TypeSpecifierCase
	longs                               int
	signed, unsigned, complex, inferred bool
}

// attrsOf returns the attributes of the n-th declarator.
func (s *specifiers) attrsOf(n int) []syntax.Attr {
	if len(s.attrs) == 0 {
		return nil
	}
	return s.attrs[min(n, len(s.attrs)-1)]
}

// declSpecifiers reads those of a declaration, or of a parameter if single.
func (l *lowerer) declSpecifiers(list *cc.DeclarationSpecifiers, single bool) specifiers {
	s := specifiers{base: cc.TypeSpecifierInt}
	if list != nil && l.tree.HasAttrs() {
		s.attrs = l.tree.DeclAttrs(l.tree.Start(list), single)
	}
	for ; list != nil; list = list.DeclarationSpecifiers {
		switch list.Case {
		case cc.DeclarationSpecifiersStorage:
			class := list.StorageClassSpecifier.Case
			s.typedef = s.typedef || class == cc.StorageClassSpecifierTypedef
			s.extern = s.extern || class == cc.StorageClassSpecifierExtern
			s.static = s.static || class == cc.StorageClassSpecifierStatic
		case cc.DeclarationSpecifiersTypeSpec:
			l.typeSpecifier(&s, list.TypeSpecifier)
		case cc.DeclarationSpecifiersTypeQual:
			s.quals |= qualifier(list.TypeQualifier)
		case cc.DeclarationSpecifiersFunc:
			s.inline = s.inline || list.FunctionSpecifier.Case == cc.FunctionSpecifierInline
			s.noReturn = s.noReturn || list.FunctionSpecifier.Case == cc.FunctionSpecifierNoreturn
		}
	}
	l.resolve(&s)
	return s
}

// typeSpecifiers reads those of a member, or of a type name if single.
func (l *lowerer) typeSpecifiers(list *cc.SpecifierQualifierList, single bool) specifiers {
	s := specifiers{base: cc.TypeSpecifierInt}
	if list != nil && l.tree.HasAttrs() {
		s.attrs = l.tree.DeclAttrs(l.tree.Start(list), single)
	}
	for ; list != nil; list = list.SpecifierQualifierList {
		switch list.Case {
		case cc.SpecifierQualifierListTypeSpec:
			l.typeSpecifier(&s, list.TypeSpecifier)
		case cc.SpecifierQualifierListTypeQual:
			s.quals |= qualifier(list.TypeQualifier)
		}
	}
	l.resolve(&s)
	return s
}

func qualifier(q *cc.TypeQualifier) ctype.Quals {
	switch q.Case {
	case cc.TypeQualifierConst:
		return ctype.Const
	case cc.TypeQualifierVolatile:
		return ctype.Volatile
	case cc.TypeQualifierAtomic:
		return ctype.Atomic
	}
	return 0
}

func (l *lowerer) typeSpecifier(s *specifiers, n *cc.TypeSpecifier) {
	switch n.Case {
	case cc.TypeSpecifierInt:
	case cc.TypeSpecifierLong:
		s.longs++
	case cc.TypeSpecifierSigned:
		s.signed = true
	case cc.TypeSpecifierUnsigned:
		s.unsigned = true
	case cc.TypeSpecifierComplex, cc.TypeSpecifierImaginary:
		s.complex = true
	case cc.TypeSpecifierStructOrUnion:
		s.typ = l.recordSpecifier(n.StructOrUnionSpecifier)
	case cc.TypeSpecifierEnum:
		s.typ = l.enumSpecifier(n.EnumSpecifier)
	case cc.TypeSpecifierTypeName:
		token := l.index(&n.Token)
		if o := l.lookup(l.sym(token)); o != nil && o.kind == typeName {
			s.typ, s.inferred = o.typ, l.sym(token) == syntax.AutoType
		} else if s.inferred = l.sym(token).String() == "auto"; !s.inferred && l.lacksHeader() {
			s.typ = l.undeclaredType(l.sym(token).String())
		} else if !s.inferred {
			l.failf(token, "unknown type name %s", l.sym(token))
		}
	case cc.TypeSpecifierTypeofExpr:
		s.typ = l.unevaluated(n.ExpressionList).typ
	case cc.TypeSpecifierTypeofType:
		s.typ = l.typeName(n.TypeName)
	case cc.TypeSpecifierAtomic:
		s.typ = l.typeName(n.AtomicTypeSpecifier.TypeName).Qualified(ctype.Atomic)
	default:
		s.base = n.Case
	}
}

// resolve sets s.typ from the words that were read.
func (l *lowerer) resolve(s *specifiers) {
	switch {
	case s.inferred:
		s.typ = nil
		return
	case s.typ != nil:
	case s.complex && s.base == cc.TypeSpecifierInt:
		s.typ = ctype.ComplexOf(l.target.Double)
	case s.complex:
		s.typ = ctype.ComplexOf(l.arithmeticType(s))
	default:
		s.typ = l.arithmeticType(s)
	}
	s.typ = s.typ.Qualified(s.quals)
}

func (l *lowerer) arithmeticType(s *specifiers) *ctype.Type {
	t := l.target
	switch s.base {
	case cc.TypeSpecifierVoid:
		return t.Void
	case cc.TypeSpecifierBool:
		return t.Bool
	case cc.TypeSpecifierChar:
		if !s.signed && !s.unsigned {
			return t.Char
		}
		return t.Integer(ctype.RankChar, s.signed)
	case cc.TypeSpecifierShort:
		return t.Integer(ctype.RankShort, !s.unsigned)
	case cc.TypeSpecifierInt128, cc.TypeSpecifierUint128:
		return t.Integer(ctype.Rank128, !s.unsigned && s.base == cc.TypeSpecifierInt128)
	case cc.TypeSpecifierFloat16, cc.TypeSpecifierBFloat16:
		return t.Half
	case cc.TypeSpecifierFloat:
		return t.Float
	case cc.TypeSpecifierFloat128:
		return t.Quad
	case cc.TypeSpecifierDouble:
		if s.longs > 0 {
			return t.LongDouble
		}
		return t.Double
	}
	return t.Integer(ctype.RankInt+min(s.longs, 2), !s.unsigned)
}

func (l *lowerer) typeName(n *cc.TypeName) *ctype.Type {
	s := l.typeSpecifiers(n.SpecifierQualifierList, true)
	return l.abstractDeclarator(l.attributed(s.typ, s.attrsOf(0)), n.AbstractDeclarator)
}
