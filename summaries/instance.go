package summaries

import (
	"strings"

	"github.com/saturnish/saturnish/guards"
	"github.com/saturnish/saturnish/internal/engine/history"
	"github.com/saturnish/saturnish/internal/engine/memory"
)

// An instance translates a summary's graph into the caller's terms, on demand.
type instance struct {
	*Caller
	summary   *Summary
	call      call
	made      []int32       // by node: the term, or the guard plus 1
	unknowns  []guards.Term // by node, if they are shared with an earlier call
	objects   []*memory.Cell
	origins   [][2]*history.Trail
	sizing    *instance   // of the extents, once they are needed
	firstTerm guards.Term // older terms were not made for this call
}

func (c *Caller) instantiate(s *Summary, k call) *instance {
	return &instance{Caller: c, summary: s, call: k, made: make([]int32, len(s.nodes)), firstTerm: guards.Term(c.b.Len())}
}

func (in *instance) guard(g guards.Guard) guards.Guard {
	i := g.Index()
	if i == 0 {
		return g
	}
	if in.made[i] == 0 {
		var made guards.Guard
		if n := &in.summary.nodes[i]; n.Op != guards.Both {
			made = in.m.Facts.Reduce(in.b.Compare(n.Op, in.term(n.X), in.term(n.Y)))
		} else if made = in.guard(n.G); made != guards.False {
			made = in.b.And(made, in.guard(n.H))
		}
		in.made[i] = int32(made) + 1
	}
	return guards.Guard(in.made[i]-1) ^ g&1
}

func (in *instance) term(t guards.Term) guards.Term {
	if t != 0 && in.made[t] == 0 {
		in.made[t] = int32(in.build(t))
	}
	return guards.Term(in.made[t])
}

func (in *instance) build(t guards.Term) guards.Term {
	switch n := &in.summary.nodes[t]; n.Op {
	case guards.Const:
		if n.Label != 0 {
			return in.m.Offset(in.m.Null(in.origin(in.summary.leaves[n.Label].origin)), int64(n.Value))
		}
		return in.b.Const(n.Bits, n.Value)
	case guards.Var:
		return in.b.Convert(guards.SExt, in.leaf(t, n), n.Bits)
	case guards.Ite:
		switch cond := in.guard(n.G); cond {
		case guards.True:
			return in.term(n.X)
		case guards.False:
			return in.term(n.Y)
		default:
			return in.b.Ite(cond, in.term(n.X), in.term(n.Y))
		}
	case guards.ZExt, guards.SExt, guards.Trunc:
		return in.b.Convert(n.Op, in.term(n.X), n.Bits)
	default:
		return in.b.Binary(n.Op, in.term(n.X), in.term(n.Y))
	}
}

func (in *instance) leaf(t guards.Term, n *guards.Node) guards.Term {
	m := in.m
	l := &in.summary.leaves[n.Label]
	switch l.kind {
	case paramLeaf:
		if l.param == in.summary.params {
			return m.Pack(in.call.Args[min(l.param, len(in.call.Args)):])
		}
		if l.param < len(in.call.Args) {
			return in.call.Args[l.param].Value
		}
	case loadLeaf:
		return m.Load(in.term(n.X), int64(n.Bits/8), n.Traits&guards.Pointer != 0)
	case globalLeaf:
		if s := m.Program.Lookup(l.name); s != nil {
			return m.Address(s)
		}
	case objectLeaf:
		c := m.NewHeap(n.Bits, l.name, in.origin(l.origin))
		if c.Zeroed = l.zeroed; l.size != 0 {
			c.Bytes = in.extents().term(l.size)
		}
		in.objects = append(in.objects, c)
		return c.Term
	case lengthLeaf:
		return m.StringLength(in.term(n.X), int64(l.param), history.ArgumentText(in.call.Args, in.term(n.X)))
	case vagueLeaf:
		return m.NewVague(n.Bits, n.Traits, m.Inherit(*l.why))
	case failureLeaf:
		return in.marked(m.NewFailure(in.origin(l.origin)), l)
	case unknownLeaf, nullLeaf:
	}
	if in.unknowns == nil {
		return in.marked(m.NewUnknown(n.Bits, n.Traits), l)
	}
	if in.unknowns[t] == 0 {
		in.unknowns[t] = in.marked(m.NewUnknown(n.Bits, n.Traits), l)
	}
	return in.unknowns[t]
}

func (in *instance) marked(unknown guards.Term, l *leaf) guards.Term {
	if l.why != nil {
		in.m.Marked(unknown, in.m.Inherit(*l.why))
	}
	return unknown
}

// origin returns the trail that leads through this call to something in the callee.
func (in *instance) origin(inner *history.Trail) *history.Trail {
	if inner == nil {
		return nil
	}
	for _, pair := range in.origins {
		if pair[0] == inner {
			return pair[1]
		}
	}
	outer := in.m.Step(history.Trail{Act: history.Called, Text: in.call.name(), Inner: inner})
	in.origins = append(in.origins, [2]*history.Trail{inner, outer})
	return outer
}

// step describes the use of one of the summary's pointers by this call.
func (in *instance) step(n need) history.Trail {
	step := history.Trail{Act: history.Called, Text: in.call.name(), Member: in.member(n.place), Rough: n.rough, Inner: n.trail}
	if l := in.summary.leaves[in.summary.nodes[n.pointer].Label]; l.kind == paramLeaf && l.param < len(in.call.Args) {
		step.Arg = in.call.Args[l.param].Text
	}
	return step
}

// member returns the caller's expression for a pointer that the callee finds in memory, or "".
func (in *instance) member(p place) string {
	switch {
	case !strings.Contains(p.path, memory.Hole):
		return p.path
	case p.param >= len(in.call.Args) || in.call.Args[p.param].Text == "":
		return ""
	}
	return history.Substitute(p.path, memory.Hole, in.call.Args[p.param].Text)
}

// changes returns where one of the summary's stores does more than put back the value at entry.
func (in *instance) changes(s store) guards.Guard {
	nodes := in.summary.nodes
	var visit func(t guards.Term, depth int) guards.Guard
	visit = func(t guards.Term, depth int) guards.Guard {
		switch n := &nodes[t]; {
		case n.Op == guards.Ite && depth > 0:
			return in.b.Choose(in.guard(n.G), visit(n.X, depth-1), visit(n.Y, depth-1))
		case n.Op == guards.Var && in.summary.leaves[n.Label].kind == loadLeaf:
			if address := &nodes[n.X]; s.Off == 0 && n.X == s.pointer || address.Op == guards.Add && address.X == s.pointer && int64(nodes[address.Y].Value) == s.Off {
				return guards.False
			}
		}
		return guards.True
	}
	return visit(s.Value, maxChoiceDepth)
}
