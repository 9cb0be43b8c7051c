package summaries

import (
	"slices"

	"github.com/saturnish/saturnish/guards"
	"github.com/saturnish/saturnish/internal/engine/history"
	"github.com/saturnish/saturnish/internal/engine/memory"
	"github.com/saturnish/saturnish/internal/engine/models"
	"github.com/saturnish/saturnish/internal/link"
)

// A Summary is the behaviour of one function. It is immutable.
type Summary struct {
	graph
	effects
	params       int  // beyond them come the variable arguments, as one more
	pure         bool // the same arguments and memory give the same result
	readsGlobals bool
	// abstracted is set if the guards are not the function's own.
	abstracted bool
	// roughReturn is set if it may return on inputs on which the function does not.
	roughReturn bool
	// storesBlindly is set if it stores a pointer through a pointer that may lead anywhere.
	storesBlindly bool
	extents       *extents      // nil if it has none
	model         *models.Model // of a library function, instead of all the above
}

// A graph holds terms and guards outside any builder. They index nodes.
type graph struct {
	nodes  []guards.Node
	leaves []leaf // by Node.Label
}

type leafKind uint8

const (
	unknownLeaf leafKind = iota // an inner choice
	vagueLeaf                   // a value that abstraction has lost
	failureLeaf                 // an allocation fails
	paramLeaf                   // parameter number param
	loadLeaf                    // the value at entry behind the node's X
	globalLeaf                  // the address of the symbol with this key
	objectLeaf                  // a new block of this family
	nullLeaf                    // a NULL with this origin
	lengthLeaf                  // of the string at entry behind the node's X, whose characters have param bytes
)

type leaf struct {
	kind   leafKind
	param  int
	name   string // the key or the family
	zeroed bool
	size   guards.Term // of a new block, in the graph of the extents; 0 if it is not known
	origin *history.Trail
	why    *history.Approximation // of an unknown that was invented
}

// effects is the content of a summary. Its terms belong to a graph, or to a builder
// while the summary is drafted or applied.
type effects struct {
	returns    guards.Guard
	result     guards.Term
	beyond     guards.Guard    // a loop runs more often than it was unrolled
	globals    [2]guards.Guard // it may write any global that other files can name; any at all
	globalsWhy history.Approximation

	releases []release
	escapes  []escape
	fills    []fill
	stores   []store

	needs         []need
	fatalReleases []release      // on the paths that do not return
	callbacks     []guards.Term  // the caller's pointers that it calls through
	conditions    []guards.Guard // in place of all else, for a question to callers
}

// A place says when the function uses or releases a pointer, and how its caller would name that.
type place struct {
	order int32
	// path is C for a pointer that lies behind a parameter or in a global. memory.Hole stands for the parameter.
	path  string
	param int
}

type need struct {
	pointer    guards.Term
	guard      guards.Guard
	strictness memory.Strictness
	rough      bool // the guard is a projection
	place
	trail *history.Trail
}

type release struct {
	pointer guards.Term
	guard   guards.Guard
	family  string
	trail   *history.Trail
	place
}

type escape struct {
	pointer guards.Term
	guard   guards.Guard
	kept    bool // it may really be held, and was not just lost track of
	why     history.Approximation
}

type fillKind uint8

const (
	shareFill fillKind = iota // no write: the pointers in the range escape
	forgetFill
	clobberFill
	zeroFill
	copyFill
)

type fill struct {
	memory.Range
	kind     fillKind
	unbroken bool // what is forgotten has no NUL
	pointer  guards.Term
	guard    guards.Guard
	source   guards.Term           // of a copy
	origin   *history.Trail        // of zeros
	why      history.Approximation // of the kinds that forget or share
}

type store struct {
	memory.Slot
	pointer guards.Term
}

// Abstracted reports whether the function was too large for an exact summary.
func (s *Summary) Abstracted() bool { return s.abstracted }

// Outline condenses what matters most to callers: whether the function returns,
// allocates or gives NULL, and which of its arguments it releases, keeps or stores.
// It is never 0. The passes over a cycle of calls go on while outlines change.
func (s *Summary) Outline() uint64 {
	outline := uint64(1)
	for i, fact := range []bool{s.returns != guards.False, s.hasLeaf(objectLeaf), s.hasLeaf(nullLeaf), s.writes()} {
		if fact {
			outline |= 2 << i
		}
	}
	var mark func(t guards.Term, shift, depth int)
	mark = func(t guards.Term, shift, depth int) {
		switch n := &s.nodes[t]; {
		case s.leaves[n.Label].kind == paramLeaf:
			outline |= 1 << (shift + s.leaves[n.Label].param%outlined)
		case depth == 0:
		case n.Op == guards.Ite:
			mark(n.Y, shift, depth-1)
			fallthrough
		case n.Op == guards.Add:
			mark(n.X, shift, depth-1)
		}
	}
	for _, r := range s.releases {
		mark(r.pointer, releasedAt, 1)
	}
	for _, e := range s.escapes {
		mark(e.pointer, escapedAt, 1)
	}
	for _, st := range s.stores {
		if st.Pointer {
			mark(st.Value, storedAt, simplifyDepth)
		}
	}
	return outline
}

// An outline has a bit for each of the first parameters, in three places.
const (
	outlined   = 16
	releasedAt = 16
	escapedAt  = 32
	storedAt   = 48
)

// mapCore rewrites the terms and guards that hold when the function returns.
func (e *effects) mapCore(term func(guards.Term) guards.Term, guard func(guards.Guard) guards.Guard) effects {
	out := effects{
		result: term(e.result), beyond: guard(e.beyond),
		globals: [2]guards.Guard{guard(e.globals[0]), guard(e.globals[1])}, globalsWhy: e.globalsWhy,
	}
	out.releases, out.escapes, out.fills = slices.Grow(out.releases, len(e.releases)), slices.Grow(out.escapes, len(e.escapes)), slices.Grow(out.fills, len(e.fills))
	for _, r := range e.releases {
		if r.guard = guard(r.guard); r.guard != guards.False {
			r.pointer = term(r.pointer)
			out.releases = append(out.releases, r)
		}
	}
	for _, x := range e.escapes {
		if x.guard = guard(x.guard); x.guard != guards.False {
			x.pointer = term(x.pointer)
			out.escapes = append(out.escapes, x)
		}
	}
	for _, f := range e.fills {
		if f.guard = guard(f.guard); f.guard != guards.False {
			f.pointer, f.source = term(f.pointer), term(f.source)
			out.fills = append(out.fills, f)
		}
	}
	out.stores = make([]store, len(e.stores))
	for i, s := range e.stores {
		s.pointer, s.Value = term(s.pointer), term(s.Value)
		out.stores[i] = s
	}
	return out
}

func (e *effects) writes() bool {
	for _, f := range e.fills {
		if f.kind != shareFill {
			return true
		}
	}
	return len(e.stores)+len(e.releases) > 0 || e.globals != [2]guards.Guard{}
}

func (s *Summary) names(global *link.Symbol) bool {
	return slices.ContainsFunc(s.leaves, func(l leaf) bool { return l.kind == globalLeaf && l.name == global.Key })
}
