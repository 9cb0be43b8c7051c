package guards

import (
	"math"
)

// maxReduceDepth keeps Reduce cheap on the long guards of long functions.
const maxReduceDepth = 12

// maxNewAssumptions is how many are looked through to tell that they leave a reduced guard as it is.
const maxNewAssumptions = 12

// maxReusedFacts is how many sets of assumptions pass their tables on, which are as long as the graph.
const maxReusedFacts = 16

// Facts is a stack of assumed guards, and simplifies others under them without search.
type Facts struct {
	b     *Builder
	known []fact // by node
	trail []assumption
	memo  []reduced // by node
	epoch uint32    // changes with the assumptions
	start uint32    // the entries of memo up to this epoch are about another graph
}

type fact struct {
	value int32 // a guard's truth plus 1, or the constant that a term equals
	at    int32 // the length of the trail once it was assumed
}

type assumption struct {
	node  int32
	epoch uint32
}

// A reduced guard stands for a node as long as the first assumptions, those that it rests on, are in force.
type reduced struct {
	guard Guard
	rests int32
	epoch uint32
}

// NewFacts returns an empty set of assumptions about b's guards. It is valid until b is reset.
func NewFacts(b *Builder) *Facts {
	f := &Facts{b: b, epoch: 1}
	if b.factsInUse == maxReusedFacts {
		return f
	}
	if b.factsInUse == len(b.facts) {
		b.facts = append(b.facts, nil)
	} else if old := b.facts[b.factsInUse]; old.epoch < math.MaxInt32 {
		old.Undo(0)
		*f = *old
		f.start = f.epoch - 1
	}
	b.facts[b.factsInUse] = f
	b.factsInUse++
	return f
}

// Mark returns a point to Undo to.
func (f *Facts) Mark() int { return len(f.trail) }

// Undo retracts what was assumed since the mark.
func (f *Facts) Undo(mark int) {
	for _, a := range f.trail[mark:] {
		f.known[a.node] = fact{}
	}
	f.trail = f.trail[:mark]
	f.epoch++
}

// lookup returns g, or the constant that it is assumed to be and how many assumptions that rests on.
func (f *Facts) lookup(g Guard) (Guard, int32) {
	if i := int(g >> 1); i < len(f.known) && f.known[i].at != 0 {
		return Guard(f.known[i].value-1) ^ g&1, f.known[i].at
	}
	return g, 0
}

func (f *Facts) set(node, value int32) {
	if int(node) >= len(f.known) {
		f.known = grown(f.known, f.b.Len())
	}
	f.epoch++
	f.trail = append(f.trail, assumption{node, f.epoch})
	f.known[node] = fact{value, int32(len(f.trail))}
}

// Assume takes g as true. Assuming what is known to be false changes nothing.
func (f *Facts) Assume(g Guard) {
	if known, _ := f.lookup(g); known <= True {
		return
	}
	f.set(g.Index(), int32(True^g&1)+1)
	n := f.b.nodes[g>>1]
	switch {
	case n.Op == Both && !g.Negated():
		f.Assume(n.G)
		f.Assume(n.H)
	case n.Op == Both && f.Reduce(n.G) == True:
		f.Assume(n.H.Not())
	case n.Op == Both && f.Reduce(n.H) == True:
		f.Assume(n.G.Not())
	case n.Op == Eq && !g.Negated() && f.b.nodes[n.Y].Op == Const && f.known[n.X].at == 0:
		f.set(int32(n.X), int32(n.Y))
	}
}

// Reduce returns a guard that equals g wherever the assumptions hold.
func (f *Facts) Reduce(g Guard) Guard {
	if len(f.trail) > 0 {
		g, _ = f.reduce(g, maxReduceDepth)
	}
	return g
}

// reduce drops the operands that are decided. Below the top it makes no new conjunctions:
// a copy of a large guard for each path would hide from the solver that they are one.
func (f *Facts) reduce(g Guard, depth int) (Guard, int32) {
	if known, rests := f.lookup(g); known <= True {
		return known, rests
	}
	i, sign := g.Index(), g&1
	n := &f.b.nodes[i] // what is made below may move the nodes, but does not change them
	if n.Op != Both {
		if int(n.X) < len(f.known) && f.known[n.X].at != 0 && f.b.nodes[n.Y].Op == Const {
			return f.b.Compare(n.Op, Term(f.known[n.X].value), n.Y) ^ sign, f.known[n.X].at
		}
		return g, 0
	}
	if int(i) >= len(f.memo) {
		f.memo = grown(f.memo, f.b.Len())
	}
	if r := f.memo[i]; r.epoch == f.epoch || r.epoch > f.start && f.stands(r, i) {
		return r.guard ^ sign, r.rests
	}
	if depth == 0 {
		return g, 0
	}
	result, rests := f.reduce(n.H, depth-1)
	if result != False {
		switch left, leftRests := f.reduce(n.G, depth-1); {
		case left == False:
			result, rests = False, leftRests
		case left == n.G && result == n.H || left > True && result > True && depth < maxReduceDepth:
			result, rests = g^sign, 0
		default:
			var more int32
			result, more = f.lookup(f.b.And(left, result))
			rests = max(rests, leftRests, more)
		}
	}
	f.memo[i] = reduced{result, rests, f.epoch}
	return result ^ sign, rests
}

// stands reports whether what a node was reduced to under other assumptions is still right, and the best there is.
// So a guard that grows by one path at a time costs one step each time, however long it gets.
func (f *Facts) stands(r reduced, node int32) bool {
	if int(r.rests) > len(f.trail) || r.rests > 0 && f.trail[r.rests-1].epoch > r.epoch {
		return false
	}
	if r.guard <= True {
		return true
	}
	// An assumption about a newer node says nothing of this one.
	for i := len(f.trail) - 1; i >= 0 && f.trail[i].epoch > r.epoch; i-- {
		if f.trail[i].node < node || len(f.trail)-i > maxNewAssumptions {
			return false
		}
	}
	return true
}

// Select returns t without the outer choices that the assumptions decide.
func (f *Facts) Select(t Term) Term {
	for f.b.nodes[t].Op == Ite {
		n := f.b.nodes[t]
		switch f.Reduce(n.G) {
		case True:
			t = n.X
		case False:
			t = n.Y
		default:
			return t
		}
	}
	return t
}
