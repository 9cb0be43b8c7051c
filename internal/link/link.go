// Package link joins units into one program: it decides which definition each
// name refers to, and which variables never change.
package link

import (
	"crypto/sha256"
	"fmt"
	"strings"

	"github.com/saturnish/saturnish/internal/ir"
	"github.com/saturnish/saturnish/internal/ir/shape"
)

// A Symbol is one function, variable or string literal of the program.
type Symbol struct {
	ID   int32  // index in Program.Symbols
	Key  string // unique, and the same from run to run
	Unit *Unit  // where Decl stands: the definition if there is one
	Decl *ir.Symbol
	// Attrs joins the promises of all declarations.
	Attrs ir.Attrs
	// Refs lists the symbols that the body or the initialiser names, each once.
	Refs []*Symbol
	// Calls lists those of them that the body calls.
	Calls []*Symbol
	// Start is where the body stands, and System whether that is a system header.
	Start  ir.Pos
	System bool
	// Digest identifies the body or the initialiser, wherever it stands in its file.
	Digest [32]byte
	// Constant is set for a variable that always equals its initialiser.
	Constant bool
	// AddressTaken is set if the symbol is used other than by calling or reading it.
	AddressTaken bool
	// Aliased is set if it is used other than by that or by storing to it, so that some pointer may lead to it.
	Aliased bool
	// Called is set if some other function names it.
	Called bool

	body int32 // index in Unit.Funcs, plus 1
}

// Name returns the symbol's name in the source.
func (s *Symbol) Name() string { return s.Decl.Name }

// Type returns the type that Decl gives the symbol.
func (s *Symbol) Type() shape.Type { return shape.Of(s.Unit.Unit, s.Decl.Type) }

// IsMain reports whether s is where a program starts.
func (s *Symbol) IsMain() bool { return s.Name() == "main" && !s.Decl.Static }

// Mutable reports whether s is a variable that may change.
func (s *Symbol) Mutable() bool { return s.Decl.Kind == ir.Variable && !s.Constant && !s.Decl.Const }

// HasBody reports whether s is a function that the program defines.
func (s *Symbol) HasBody() bool { return s.body != 0 }

// Body returns the definition of a function that has one. If its unit is paged, each call gives a new copy.
func (s *Symbol) Body() *ir.Func { return s.Unit.funcs[s.body-1].load() }

// A Program is a set of linked units.
type Program struct {
	Units   []*Unit
	Symbols []*Symbol
	// Funcs lists the functions with a body, by file and position. A header's function
	// that means the same in several units is listed once.
	Funcs []*Symbol

	byKey map[string]*Symbol
}

// Lookup returns the symbol with the given key, or nil.
func (p *Program) Lookup(key string) *Symbol { return p.byKey[key] }

type definition struct {
	unit  *Unit
	index int32
}

// Link joins the units, which must be sorted by path.
func Link(units []*Unit) *Program {
	p := &Program{Units: units, byKey: map[string]*Symbol{}}
	definitions := map[string][]definition{}
	for _, u := range units {
		for i := range u.Symbols {
			if s := &u.Symbols[i]; s.Defined && !s.Static && s.Kind != ir.String {
				definitions[s.Name] = append(definitions[s.Name], definition{u, int32(i)})
			}
		}
	}
	for _, u := range units {
		u.Linked = make([]*Symbol, len(u.Symbols))
		for i := range u.Symbols {
			key, def := u.resolve(int32(i), definitions[u.Symbols[i].Name])
			s := p.intern(key, def)
			u.Linked[i] = s
			s.Attrs = joinAttrs(s.Attrs, u.Symbols[i].Attrs)
			s.AddressTaken, s.Aliased = s.AddressTaken || u.facts[i].addressTaken, s.Aliased || u.facts[i].aliased
		}
	}
	for _, s := range p.Symbols {
		if s.Decl.Kind == ir.Variable {
			single := s.Decl.Static || len(definitions[s.Name()]) == 1
			s.Constant = s.Decl.Defined && single && (s.Decl.Const || !s.AddressTaken)
		}
	}
	for _, u := range units {
		p.collect(u)
	}
	return p
}

// collect fills in the references of the symbols that u defines, and lists its functions.
func (p *Program) collect(u *Unit) {
	for i, s := range u.Linked {
		if s.Decl == &u.Symbols[i] {
			for _, ref := range u.facts[i].refs {
				s.Refs = append(s.Refs, u.Linked[ref])
				u.Linked[ref].Called = u.Linked[ref].Called || u.Linked[ref] != s
			}
		}
	}
	for _, f := range u.funcs {
		if s := u.Linked[f.symbol]; s.Decl == &u.Symbols[f.symbol] {
			p.Funcs = append(p.Funcs, s)
			s.Start, s.System = f.pos, f.inSystem
			for _, callee := range u.facts[f.symbol].calls {
				s.Calls = append(s.Calls, u.Linked[callee])
			}
		}
	}
}

func (p *Program) intern(key string, def definition) *Symbol {
	s := p.byKey[key]
	if s == nil {
		facts := &def.unit.facts[def.index]
		s = &Symbol{
			ID: int32(len(p.Symbols)), Key: key, Unit: def.unit,
			Decl: &def.unit.Symbols[def.index], Digest: facts.digest, body: facts.body,
		}
		p.Symbols = append(p.Symbols, s)
		p.byKey[key] = s
	}
	return s
}

// resolve returns the key of the symbol that an entry of u means, and where it is defined.
func (u *Unit) resolve(index int32, candidates []definition) (string, definition) {
	s, own := &u.Symbols[index], definition{u, index}
	switch {
	case s.Kind == ir.String:
		return s.Name, own
	case s.Static:
		if id, ok := u.shared(index); ok {
			return fmt.Sprintf("%s:%s:%x", u.Files[s.Pos.File], s.Name, id[:6]), own
		}
		return u.Path + ":" + s.Name, own
	case len(candidates) == 0:
		return s.Name, own
	case len(candidates) == 1 || s.Kind == ir.Variable:
		return s.Name, candidates[0]
	}
	if def, ok := nearest(u, candidates); ok {
		return def.unit.Path + ":" + s.Name, def
	}
	return s.Name, own
}

// nearest picks among the definitions of one name, as when a directory holds
// several programs. It fails if different ones are equally near.
func nearest(from *Unit, candidates []definition) (best definition, ok bool) {
	bestScore := -1
	for _, c := range candidates {
		score := 2 * sharedFolders(from.Path, c.unit.Path)
		if c.unit.Files[c.unit.Symbols[c.index].Pos.File] == c.unit.Path {
			score++ // the file itself, rather than an amalgamation that includes it
		}
		if c.unit == from {
			score = 1 << 10
		}
		if !c.unit.Symbols[c.index].Weak {
			score += 1 << 11
		}
		switch {
		case score > bestScore:
			best, bestScore, ok = c, score, true
		case score == bestScore && c.unit.facts[c.index].digest != best.unit.facts[best.index].digest:
			ok = false
		}
	}
	return best, ok
}

// sharedFolders ranks b by the leading folders it has in common with a, then by being right in the last.
func sharedFolders(a, b string) int {
	x, y := strings.Split(a, "/"), strings.Split(b, "/")
	n := 0
	for n < len(x)-1 && n < len(y)-1 && x[n] == y[n] {
		n++
	}
	if n == len(y)-1 {
		return 2*n + 1
	}
	return 2 * n
}

// shared identifies a static function from a header by its code and by the static
// symbols that it uses. It fails if one of those belongs to this unit alone.
func (u *Unit) shared(index int32) (id [32]byte, ok bool) {
	s, facts := &u.Symbols[index], &u.facts[index]
	if facts.visited {
		return facts.identity, facts.identity != [32]byte{}
	}
	facts.visited = true
	if !s.Defined || u.Files[s.Pos.File] == u.Path || s.Kind == ir.Variable && !s.Const {
		return id, false
	}
	parts := facts.digest[:]
	for _, ref := range facts.refs {
		if r := &u.Symbols[ref]; r.Static && r.Kind != ir.String && ref != index {
			if id, ok = u.shared(ref); !ok {
				return id, false
			}
			parts = append(parts, id[:]...)
		}
	}
	facts.identity = sha256.Sum256(parts)
	return facts.identity, true
}

func joinAttrs(a, b ir.Attrs) ir.Attrs {
	return ir.Attrs{
		NoReturn: a.NoReturn || b.NoReturn, ReturnsNonNull: a.ReturnsNonNull || b.ReturnsNonNull,
		Pure: a.Pure || b.Pure, Format: a.Format || b.Format,
		NonNull: a.NonNull | b.NonNull, Released: a.Released | b.Released, Held: a.Held | b.Held,
		Allocates: max(a.Allocates, b.Allocates), Releases: max(a.Releases, b.Releases),
	}
}
