package lower

import (
	"slices"

	"modernc.org/cc/v4"

	"github.com/saturnish/saturnish/internal/frontend/cpp"
	"github.com/saturnish/saturnish/internal/frontend/ctype"
	"github.com/saturnish/saturnish/internal/frontend/syntax"
	"github.com/saturnish/saturnish/internal/ir"
)

// A nested function of GNU C becomes a static one, "outer.inner", to which the variables
// around it are unknown globals. If it names any, the outer function does not see its body:
// each use hands those variables to unknown code.

// A nested is such a function, waiting to be lowered.
type nested struct {
	tree     *syntax.Tree
	position int
	def      *cc.FunctionDefinition
	scope    *scope    // what it sees
	captured []*object // the variables of the functions around it that it names
}

func (l *lowerer) nestedFunction(item *cc.BlockItem) {
	def := &cc.FunctionDefinition{
		DeclarationSpecifiers: item.DeclarationSpecifiers, Declarator: item.Declarator, CompoundStatement: item.CompoundStatement,
	}
	s := l.declSpecifiers(def.DeclarationSpecifiers, true)
	d := l.declarator(s.typ, def.Declarator, s.attrsOf(0))
	if d.typ.Kind != ctype.Func {
		l.failf(d.name, "%s has a body but is not a function", l.sym(d.name))
	}
	name := l.sym(d.name)
	e := l.newEntity(l.localName(name.String()), symbolKind(d.typ), d.typ, d.name)
	e.symbol.Static, e.definition = true, d.typ
	e.nested = &nested{tree: l.tree, position: l.position, def: def, scope: &scope{parent: l.fileScope}}
	l.bindEntity(e, d)
	l.capture(e.nested, between(l.tree.Start(def.DeclarationSpecifiers), l.index(&def.CompoundStatement.Token2)))
	l.inner = append(l.inner, e)
}

// capture gives n the local names that src mentions.
func (l *lowerer) capture(n *nested, src span) {
	l.spend(src.Last - src.First)
	for i := src.First; i <= src.Last; i++ {
		name := l.sym(i)
		if l.file.Tokens[i].Kind != cpp.Ident || l.file.IsMember(i) {
			continue
		}
		if t := l.findTag(name); t != nil {
			n.scope.tagScope().tags[name] = t
		}
		o := l.localObject(name)
		if o == nil || n.scope.objects[name] != nil {
			continue
		}
		if o.kind == register || o.kind == slot {
			n.captured = append(n.captured, o)
			t := o.typ
			if t.IsVariable() {
				t = ctype.ArrayOf(t.Elem, ctype.Unsized)
			}
			e := l.newEntity(l.localName(name.String()), symbolKind(t), t, o.token)
			e.symbol.Static = true
			o = &object{kind: global, typ: t, op: l.addressOfEntity(e), entity: e}
		} else if o.entity != nil && o.entity.nested != nil && o.entity.nested != n {
			n.captured = append(n.captured, o.entity.nested.captured...)
		}
		n.scope.bind(name, o)
	}
}

// nestedUse returns a nested function as the function that defines it sees it.
func (l *lowerer) nestedUse(o *object, src span) value {
	n := o.entity.nested
	if len(n.captured) == 0 || !slices.Contains(l.inner, o.entity) {
		return l.objectValue(o, src)
	}
	var addresses []value
	for _, variable := range n.captured {
		addresses = append(addresses, l.addressOf(l.objectValue(variable, src)))
	}
	l.callUnknown(l.sym(src.First).String(), addresses, src)
	name := cpp.Intern(ir.Undeclared + o.entity.symbol.Name)
	return l.implicitFunction(name, o.typ, src)
}
