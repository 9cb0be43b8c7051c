package query

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/saturnish/saturnish/guards"
	"github.com/saturnish/saturnish/internal/ir"
	"github.com/saturnish/saturnish/internal/ir/shape"
	"github.com/saturnish/saturnish/internal/query/pointsto"
)

// An expr is a C expression without side effects, as steps from a variable.
type expr struct {
	text     string
	typ      shape.Type
	root     ir.Operand
	steps    []step
	inMemory bool // the steps give its address, and not its value
	overlaid bool // it is in a union
}

// A step loads a scalar, or else adds off and index times stride.
type step struct {
	load        *shape.Type
	off, stride int64
	index       *expr
}

func (e expr) then(s step) expr {
	e.steps = append(slices.Clip(e.steps), s)
	return e
}

// value reads e. An array or function becomes a pointer.
func (e expr) value() expr {
	switch {
	case !e.inMemory || e.typ.IsRecord():
		return e
	case e.typ.Kind == ir.Array:
		e.typ = e.typ.Inner().Pointer()
	case e.typ.Kind == ir.Signature:
		e.typ = e.typ.Pointer()
	default:
		t := e.typ
		e = e.then(step{load: &t})
	}
	e.inMemory = false
	return e
}

// term evaluates e in the memory model.
func (e expr) term(w *watch) guards.Term {
	m := w.m
	v := w.value(e.root)
	for _, s := range e.steps {
		if s.load != nil {
			v = m.Load(v, s.load.Size, s.load.Kind == ir.Pointer)
			continue
		}
		if v = m.Offset(v, s.off); s.index != nil {
			extend := guards.ZExt
			if s.index.typ.Signed {
				extend = guards.SExt
			}
			index := m.B.Convert(extend, s.index.term(w), m.PtrBits)
			v = m.B.Binary(guards.Add, v, m.B.Binary(guards.Mul, index, m.B.Const(m.PtrBits, uint64(s.stride))))
		}
	}
	return v
}

// places evaluates a pointer for every run.
func (e expr) places(st *pointsto.State) []pointsto.Place {
	places := st.Value(e.root)
	for _, s := range e.steps {
		if s.load != nil {
			places = st.Load(places)
		} else {
			places = st.Move(places, s.off, s.stride)
		}
	}
	return places
}

// A parser reads the expressions that name pointers: variables, *, &, ., ->, [], + and -.
type parser struct {
	*Program
	scope  scope
	tokens []token
}

func (p *Program) parse(text string, s scope) (expr, error) {
	ps := &parser{p, s, lex(text).tokens}
	e, err := ps.sum()
	if err == nil && len(ps.tokens) > 0 {
		err = ps.unexpected()
	}
	e.text = strings.TrimSpace(text)
	return e, err
}

func (ps *parser) accept(text string) bool {
	if len(ps.tokens) == 0 || ps.tokens[0].text != text {
		return false
	}
	ps.tokens = ps.tokens[1:]
	return true
}

func (ps *parser) unexpected() error {
	const allowed = "an expression may use variables, numbers and * & . -> [] + - ()"
	if len(ps.tokens) == 0 {
		return errors.New("it ends too soon; " + allowed)
	}
	return fmt.Errorf("unexpected %s; %s", ps.tokens[0].text, allowed)
}

func (ps *parser) sum() (expr, error) {
	e, err := ps.unary()
	for err == nil {
		sign := int64(1)
		if ps.accept("-") {
			sign = -1
		} else if !ps.accept("+") {
			break
		}
		var by expr
		if by, err = ps.unary(); err == nil {
			e, err = ps.advance(e, by, sign)
		}
	}
	return e, err
}

func (ps *parser) advance(e, by expr, sign int64) (expr, error) {
	e, by = e.value(), by.value()
	size := max(ps.complete(e.typ.Inner()).Size, 1)
	switch {
	case by.typ.Kind != ir.Integer || e.typ.Kind != ir.Pointer && (e.typ.Kind != ir.Integer || by.root.Kind != ir.Const):
		return e, errors.New("only a number can be added to a pointer, and only a constant to a number")
	case by.root.Kind == ir.Const && len(by.steps) == 0:
		return e.then(step{off: sign * by.root.Value * size}), nil
	}
	return e.then(step{index: &by, stride: sign * size}), nil
}

func (ps *parser) dereference(e expr) (expr, error) {
	if e = e.value(); e.typ.Kind != ir.Pointer {
		return e, errors.New("it dereferences what is not a pointer")
	}
	e.typ, e.inMemory = ps.complete(e.typ.Inner()), true
	if e.typ.Kind == ir.Void {
		return e, errors.New("it dereferences a pointer to void")
	}
	return e, nil
}

func (ps *parser) unary() (expr, error) {
	switch {
	case ps.accept("*"):
		e, err := ps.unary()
		if err != nil {
			return e, err
		}
		return ps.dereference(e)
	case ps.accept("&"):
		e, err := ps.unary()
		if err != nil {
			return e, err
		}
		return e.address()
	}
	return ps.postfix()
}

// errNoAddress is about a variable that the IR keeps in a register.
var errNoAddress = errors.New("the program never takes that address, so nothing points there")

func (e expr) address() (expr, error) {
	if !e.inMemory {
		return e, errNoAddress
	}
	e.typ, e.inMemory = e.typ.Pointer(), false
	return e, nil
}

func (ps *parser) postfix() (expr, error) {
	e, err := ps.primary()
	for err == nil {
		switch {
		case ps.accept("."):
			e, err = ps.member(e)
		case ps.accept("->"):
			if e, err = ps.dereference(e); err == nil {
				e, err = ps.member(e)
			}
		case ps.accept("["):
			e, err = ps.subscript(e)
		default:
			return e, nil
		}
	}
	return e, err
}

func (ps *parser) subscript(e expr) (expr, error) {
	index, err := ps.sum()
	if err == nil && !ps.accept("]") {
		err = ps.unexpected()
	}
	if err == nil {
		e, err = ps.advance(e, index, 1)
	}
	if err != nil {
		return e, err
	}
	return ps.dereference(e)
}

func (ps *parser) member(e expr) (expr, error) {
	if len(ps.tokens) == 0 || !ps.tokens[0].isWord() {
		return e, ps.unexpected()
	}
	name := ps.tokens[0].text
	ps.tokens = ps.tokens[1:]
	if !e.typ.IsRecord() {
		return e, fmt.Errorf("what stands before %s is not a struct or union", name)
	}
	part, ok := e.typ.Member(name)
	if !ok {
		var names []string
		for _, f := range e.typ.Fields {
			if !f.BitField {
				names = append(names, f.Name)
			}
		}
		return e, fmt.Errorf("no member %s has an address; there is %s", name, list(nearest(name, names, strings.ToLower)))
	}
	e.typ = part.Type
	return e.then(step{off: part.Off}), nil
}

func (ps *parser) primary() (expr, error) {
	if ps.accept("(") {
		e, err := ps.sum()
		if err == nil && !ps.accept(")") {
			err = ps.unexpected()
		}
		return e, err
	}
	if len(ps.tokens) == 0 || !ps.tokens[0].isWord() {
		return expr{}, ps.unexpected()
	}
	word := ps.tokens[0].text
	ps.tokens = ps.tokens[1:]
	if n, err := strconv.ParseInt(word, 0, 32); err == nil {
		return expr{typ: shape.Type{Type: &ir.Type{Kind: ir.Integer, Size: 8}}, root: ir.Operand{Kind: ir.Const, Bits: 64, Value: n}}, nil
	}
	v, ok := ps.scope.find(word)
	if !ok {
		var names []string
		for _, v := range ps.scope {
			if v.local || v.typ.Kind != ir.Signature && !v.global.Decl.InSystem {
				names = append(names, v.name)
			}
		}
		return expr{}, fmt.Errorf("no variable %s is in scope before this line; there is %s", word, list(nearest(word, names, strings.ToLower)))
	}
	return expr{typ: v.typ, root: v.operand, inMemory: v.operand.Kind != ir.Register}, nil
}
