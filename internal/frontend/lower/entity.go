package lower

import (
	"slices"
	"strconv"

	"github.com/saturnish/saturnish/internal/frontend/cpp"
	"github.com/saturnish/saturnish/internal/frontend/ctype"
	"github.com/saturnish/saturnish/internal/ir"
)

// An entity is a function, a static variable or a string. It becomes a symbol of the
// unit when it is published: when a definition or reachable code needs it.
type entity struct {
	symbol ir.Symbol
	name   cpp.Sym // 0 if it has no linkage
	typ    *ctype.Type
	token  int   // where it is defined, or else first declared
	id     int32 // indexes lowerer.entities
	index  int32 // indexes the unit's symbols; -1 until published

	contents   string          // of a string
	literal    *initialization // of a compound literal, which another initialiser may copy
	body       int             // the declaration that defines a function, or -1
	definition *ctype.Type     // its type there
	nested     *nested
	gnuInline  bool
	// How its declarations at file scope, and its definition, use inline.
	notInline, externInline, definedExternInline bool
}

func (l *lowerer) newEntity(name string, kind ir.SymbolKind, t *ctype.Type, token int) *entity {
	e := &entity{
		symbol: ir.Symbol{Name: name, Kind: kind, InSystem: l.file.InSystem(token)},
		typ:    t, token: token, id: int32(len(l.entities)), index: -1, body: -1,
	}
	l.entities = append(l.entities, e)
	return e
}

func (l *lowerer) addressOfEntity(e *entity) ir.Operand {
	return ir.Operand{Kind: ir.SymbolAddr, Bits: l.unit.PtrBits, Index: e.id}
}

// linked returns the entity with linkage that a declaration of name refers to.
func (l *lowerer) linked(name cpp.Sym, t *ctype.Type, token int) *entity {
	e := l.external[name]
	switch {
	case e == nil:
		e = l.newEntity(name.String(), symbolKind(t), t, token)
		e.name, e.symbol.Weak, l.external[name] = name, slices.Contains(l.file.Weak, name), e
	case (t.Kind == ctype.Func) != (e.typ.Kind == ctype.Func):
		l.failf(token, "%s is declared both as a function and as a variable", name)
	case t.Kind == ctype.Func && !e.typ.HasPrototype(), t.Kind == ctype.Array && e.typ.Len == ctype.Unsized:
		e.typ = t
	}
	return e
}

// unlinked returns a new static variable that has no name outside its function.
func (l *lowerer) unlinked(name string, t *ctype.Type, token int) *entity {
	e := l.newEntity(l.localName(name), ir.Variable, t, token)
	e.symbol.Static, e.symbol.Defined = true, true
	return e
}

func symbolKind(t *ctype.Type) ir.SymbolKind {
	if t.Kind == ctype.Func {
		return ir.Function
	}
	return ir.Variable
}

// localName returns a name for something of the current function that is unique in the unit.
func (l *lowerer) localName(name string) string {
	if l.owner != nil && l.owner.nested != nil {
		name = l.owner.symbol.Name + "." + name
	} else if owner := l.file.Decls[l.position].Name; owner >= 0 {
		name = l.sym(owner).String() + "." + name
	}
	if l.statics[name]++; l.statics[name] > 1 {
		name += "." + strconv.Itoa(l.statics[name])
	}
	return name
}

// isInlineOnly reports whether the body of e is only a copy for inlining, of a
// function that another unit defines.
func (l *lowerer) isInlineOnly(e *entity) bool {
	l.readAll(e)
	if e.gnuInline || l.opts.GNUInline {
		return e.definedExternInline
	}
	return !e.symbol.Static && !e.notInline && !e.externInline
}

// readAll takes in every declaration of e. One that cannot be read adds nothing.
func (l *lowerer) readAll(e *entity) {
	for n := range l.file.Declaring(e.name) {
		if !l.progress[n].started {
			_ = l.try(func() { l.read(n) })
		}
	}
}

func (l *lowerer) publish(e *entity) int32 {
	if e.index < 0 {
		e.index, l.published = int32(len(l.published)), append(l.published, e)
	}
	return e.index
}

// complete fills in the symbol of a published entity, which may publish others.
func (l *lowerer) complete(e *entity) {
	l.readAll(e)
	s := &e.symbol
	if e.nested != nil {
		s.Defined = l.function(e)
	} else if e.body >= 0 {
		inlineOnly := l.isInlineOnly(e)
		// A system header's inline copy, such as a fortified wrapper, would hide the call.
		if !inlineOnly || !l.file.InSystem(e.token) {
			s.Defined = l.function(e)
			s.Static = s.Static || inlineOnly && s.Defined
		}
	}
	s.Pos, s.Type = l.pos(e.token), l.typeID(e.typ)
	s.Const = e.typ.Quals == ctype.Const || s.Kind == ir.String
	_ = l.try(func() { s.Size = e.typ.Size() }) // the size of a type that cannot be read is unknown
	for i := range s.Init {
		if op := &s.Init[i].Value; op.Kind == ir.SymbolAddr {
			op.Index = l.publish(l.entities[op.Index])
		}
	}
}
