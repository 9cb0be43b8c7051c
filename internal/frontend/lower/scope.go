package lower

import (
	"github.com/saturnish/saturnish/internal/frontend/cpp"
	"github.com/saturnish/saturnish/internal/frontend/ctype"
	"github.com/saturnish/saturnish/internal/frontend/syntax"
	"github.com/saturnish/saturnish/internal/ir"
)

type objectKind uint8

const (
	typeName objectKind = iota
	enumerator
	register
	slot
	global
)

// An object is what an ordinary identifier means.
type object struct {
	kind   objectKind
	typ    *ctype.Type
	op     ir.Operand // the value, the register or the address
	token  int        // of a local: its name in its declaration
	entity *entity

	known     ir.Operand // the value of a const integer, which constant expressions may use
	constexpr bool
}

type scope struct {
	parent    *scope
	objects   map[cpp.Sym]*object
	tags      map[cpp.Sym]*ctype.Type
	labels    map[cpp.Sym]*label // those of __label__
	entry     *variable          // what was live when it opened
	prototype bool
}

func (s *scope) bind(name cpp.Sym, o *object) {
	if s.objects == nil {
		s.objects = map[cpp.Sym]*object{}
	}
	s.objects[name] = o
}

// tagScope returns where a tag declared in s goes.
func (s *scope) tagScope() *scope {
	for s.prototype {
		s = s.parent
	}
	if s.tags == nil {
		s.tags = map[cpp.Sym]*ctype.Type{}
	}
	return s
}

func (s *scope) within(outer *scope) bool {
	for s != nil && s != outer {
		s = s.parent
	}
	return s != nil
}

// progress is how far a top-level declaration has been read.
type progress struct {
	started  bool
	fault    *syntax.Error
	declares []*entity
}

// lookup returns the meaning of name, or nil.
func (l *lowerer) lookup(name cpp.Sym) *object {
	if o := l.localObject(name); o != nil {
		return o
	}
	// Later declarations count only if no earlier one does: a function that is called
	// before it is declared is better known by its real type.
	for n := range l.file.Declaring(name) {
		if n >= l.position && l.fileScope.objects[name] != nil {
			break
		}
		l.spend(1)
		l.consult(n)
	}
	return l.fileScope.objects[name]
}

func (l *lowerer) localObject(name cpp.Sym) *object {
	for s := l.scope; s != l.fileScope; s = s.parent {
		if o := s.objects[name]; o != nil {
			return o
		}
	}
	return nil
}

// consult is read, but where a header is missing, a fault only leaves the declaration's names unknown.
func (l *lowerer) consult(n int) {
	if len(l.file.Missing) == 0 {
		l.read(n)
	} else if !l.progress[n].started {
		_ = l.try(func() { l.read(n) })
	}
}

func (l *lowerer) isTypedef(name cpp.Sym) bool {
	o := l.lookup(name)
	return o != nil && o.kind == typeName || o == nil && l.file.IsGuessedType(name)
}

// read takes in top-level declaration n, but not a function's body.
func (l *lowerer) read(n int) {
	p := &l.progress[n]
	if !p.started {
		p.started = true
		p.fault = l.try(func() {
			if l.depth++; l.depth > maxDeclDepth {
				l.failf(l.file.Decls[n].From, "declarations depend on one another deeper than the limit of %d", maxDeclDepth)
			}
			l.site = site{position: n, scope: l.fileScope, block: l.newBlock(), last: l.file.Decls[n].From, silent: true, static: true}
			tree, err := l.file.Parse(n, false)
			check(err)
			l.tree = tree
			if def := tree.Root.FunctionDefinition; def != nil {
				l.functionHeader(def)
			} else if tree.Root.Declaration != nil {
				l.declaration(tree.Root.Declaration)
			}
		})
	}
	if p.fault != nil {
		panic(p.fault)
	}
}
