package summaries

import (
	"github.com/saturnish/saturnish/guards"
	"github.com/saturnish/saturnish/internal/engine/memory"
)

// A walker measures terms and guards, up to a limit.
type walker struct {
	m      *memory.Machine
	left   int                   // negative once the limit is passed
	inner  []guards.Term         // the leaves met that are not inputs
	skip   func(node int32) bool // nodes that cost nothing; may be nil
	inputs int                   // the leaves met that are
	depth  uint8                 // of the deepest of those
	global bool                  // one of those is a global
}

func (w *walker) start(limit int) {
	w.m.StartWalk()
	w.left, w.inner, w.inputs, w.depth, w.global = limit, nil, 0, 0, false
}

func (w *walker) enter(node int32) bool {
	if node == 0 || w.left < 0 || w.skip != nil && w.skip(node) || !w.m.Visit(node) {
		return false
	}
	w.left--
	return true
}

func (w *walker) countGuard(g guards.Guard) guards.Guard {
	if w.enter(g.Index()) {
		w.operands(w.m.B.Guard(g))
	}
	return g
}

func (w *walker) operands(n guards.Node) {
	w.countGuard(n.G)
	w.countGuard(n.H)
	w.countTerm(n.X)
	w.countTerm(n.Y)
}

func (w *walker) countTerm(t guards.Term) guards.Term {
	if !w.enter(int32(t)) {
		return t
	}
	n := w.m.B.Term(t)
	switch {
	case n.Op != guards.Var && n.Op != guards.Addr:
		w.operands(n)
	case n.Label == 0 || !w.m.Cells[n.Label].Interface:
		w.inner = append(w.inner, t)
	default:
		c := w.m.Cells[n.Label]
		w.inputs++
		w.depth, w.global = max(w.depth, c.Depth), w.global || c.Kind == memory.Global
		if c.Parent != nil {
			w.countTerm(c.Parent.Term)
		}
	}
	return t
}

// isSimple reports whether t is a small function of the inputs alone.
func (w *walker) isSimple(t guards.Term) bool {
	w.start(maxSimpleTerm)
	w.countTerm(t)
	return w.left >= 0 && len(w.inner) == 0
}
