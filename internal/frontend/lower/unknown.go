package lower

import (
	"regexp"
	"strconv"

	"modernc.org/cc/v4"

	"github.com/saturnish/saturnish/internal/frontend/cpp"
	"github.com/saturnish/saturnish/internal/frontend/ctype"
	"github.com/saturnish/saturnish/internal/ir"
)

// In a file that lacks a header, a name that nothing declares is taken to come from there.
// This file has the types and values; unknowncall.go has the functions and macros.

func (l *lowerer) lacksHeader() bool { return len(l.file.Missing) > 0 && !l.uncompiled }

// unknownType returns an integer that can hold a pointer, and may be used as any type.
func (l *lowerer) unknownType() *ctype.Type {
	if l.unknown == nil {
		l.unknown = l.target.Ptrdiff.Named("unknown type")
		l.unknown.Guessed = true
	}
	return l.unknown
}

func isUnknown(t *ctype.Type) bool { return t.Guessed && t.Kind == ctype.Int }

func isIncomplete(t *ctype.Type) bool { return t.Record != nil && !t.Record.Complete().Defined }

// completed returns t, or the unknown type for a struct whose body may be in the missing header.
func (l *lowerer) completed(t *ctype.Type) *ctype.Type {
	switch {
	case !l.lacksHeader():
	case isIncomplete(t):
		return l.unknownType()
	case t.Kind == ctype.Array && l.completed(t.Elem) != t.Elem:
		array := ctype.ArrayOf(l.completed(t.Elem), t.Len)
		array.Bytes = t.Bytes
		return array
	}
	return t
}

var sizedInteger = regexp.MustCompile(`^(u?)int(8|16|32|64)_t$`)

// undeclaredType returns the type that a name has in standard C, or else the unknown one.
func (l *lowerer) undeclaredType(name string) *ctype.Type {
	if m := sizedInteger.FindStringSubmatch(name); m != nil {
		bits, _ := strconv.ParseInt(m[2], 10, 64)
		return l.target.Sized(bits/8, m[1] == "")
	}
	switch name {
	case "size_t", "uintptr_t":
		return l.target.Size
	case "ssize_t", "ptrdiff_t", "intptr_t":
		return l.target.Ptrdiff
	case "bool":
		return l.target.Bool
	}
	return l.unknownType()
}

// undeclaredValue returns what a name is in standard C, or else one unknown constant for all its uses.
func (l *lowerer) undeclaredValue(token int) value {
	src := between(token, token)
	switch name := l.sym(token).String(); name {
	case "NULL":
		return result(l.target.PointerTo(l.target.Void), l.null(), src)
	case "true", "TRUE":
		return l.integerConstant(1, l.target.Int, src)
	case "false", "FALSE":
		return l.integerConstant(0, l.target.Int, src)
	default:
		return l.unknownConstant(name, src)
	}
}

func (l *lowerer) unknownConstant(name string, src span) value {
	e := l.linked(cpp.Intern(ir.Undeclared+name), l.unknownType().Qualified(ctype.Const), src.First)
	return value{typ: l.unknownType(), where: inMemory, op: l.addressOfEntity(e), src: src, at: src.First, undeclared: true}
}

// unknownSize returns the size of a type that depends on a missing header.
func (l *lowerer) unknownSize(src span) value {
	return l.convert(l.rvalue(l.unknownConstant(l.file.Text(src.First, src.Last), src)), l.target.Size)
}

// asPointer lets a value of unknown type be followed.
func (l *lowerer) asPointer(v value) value {
	if isUnknown(v.typ) {
		return l.convert(v, l.target.PointerTo(l.unknownType()))
	}
	return v
}

// unknownMember returns a member whose place in v is not known. The pointer to v is
// still followed, but the member lies in unknown memory, so what is stored there escapes.
func (l *lowerer) unknownMember(v value, name int) value {
	src := between(v.src.First, name)
	holder := v.holder
	if holder == nil && v.where != computed {
		if v.where == inMemory && !isAddress(v.op) {
			touched := v
			touched.typ, touched.src = l.target.Char, src
			l.load(touched, l.target.Char.Bits())
		}
		holder = &v
	}
	p := l.asPointer(l.callUnknown(l.sym(name).String(), nil, src))
	return value{typ: l.unknownType(), where: inMemory, op: p.op, src: src, at: name, holder: holder}
}

// expose lets unknown code have the struct that holds an unknown member.
func (l *lowerer) expose(member value) {
	l.callUnknown(l.sym(member.at).String(), []value{l.addressOf(*member.holder)}, member.src)
}

// unknownCase adds a label that is no known constant to the tests that precede the default.
func (l *lowerer) unknownCase(n *cc.LabeledStatement, list *caseList) {
	target, matched := l.block, l.newBlock()
	if list.tests == 0 {
		list.tests = l.newBlock()
		list.untested = list.tests
	}
	l.block = list.untested
	label := l.rvalue(l.expr(n.ConstantExpression))
	c := l.comparison("==", list.value, label, label.src.First, label.src)
	in := l.instruction(ir.Branch, c)
	in.Text = l.text(list.value.src) + " == " + in.Text
	list.untested = l.newBlock()
	l.terminate(in, label.src.First, matched, list.untested)
	l.block = matched
	l.fallInto(target, label.src.First)
}
