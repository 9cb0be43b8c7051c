package guards

// maxReduceDepth keeps Reduce cheap on the long guards of long functions.
const maxReduceDepth = 24

// Facts is a stack of assumed guards, and simplifies others under them without search.
type Facts struct {
	b     *Builder
	known []int32 // by node: a guard's truth plus 1, or the constant that a term equals
	trail []int32
	memo  []reduced
	epoch uint32 // changes with the assumptions, which outdates memo
}

type reduced struct {
	epoch uint32
	guard Guard
}

// NewFacts returns an empty set of assumptions about b's guards.
func NewFacts(b *Builder) *Facts { return &Facts{b: b, epoch: 1} }

// Mark returns a point to Undo to.
func (f *Facts) Mark() int { return len(f.trail) }

// Undo retracts what was assumed since the mark.
func (f *Facts) Undo(mark int) {
	for _, node := range f.trail[mark:] {
		f.known[node] = 0
	}
	f.trail = f.trail[:mark]
	f.epoch++
}

func (f *Facts) lookup(g Guard) Guard {
	if i := int(g >> 1); i < len(f.known) && f.known[i] != 0 {
		return Guard(f.known[i]-1) ^ g&1
	}
	return g
}

func (f *Facts) set(node, value int32) {
	f.known = grown(f.known, f.b.Len())
	f.known[node] = value
	f.trail = append(f.trail, node)
	f.epoch++
}

// Assume takes g as true. Assuming what is known to be false changes nothing.
func (f *Facts) Assume(g Guard) {
	if f.lookup(g) <= True {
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
	case n.Op == Eq && !g.Negated() && f.b.nodes[n.Y].Op == Const && f.known[n.X] == 0:
		f.set(int32(n.X), int32(n.Y))
	}
}

// Reduce returns a guard that equals g wherever the assumptions hold.
func (f *Facts) Reduce(g Guard) Guard { return f.reduce(g, maxReduceDepth) }

func (f *Facts) reduce(g Guard, depth int) Guard {
	if g = f.lookup(g); g <= True || len(f.trail) == 0 {
		return g
	}
	i, sign := g>>1, g&1
	n := f.b.nodes[i]
	if n.Op != Both {
		if int(n.X) < len(f.known) && f.known[n.X] != 0 && f.b.nodes[n.Y].Op == Const {
			return f.b.Compare(n.Op, Term(f.known[n.X]), n.Y) ^ sign
		}
		return g
	}
	if int(i) < len(f.memo) && f.memo[i].epoch == f.epoch {
		return f.memo[i].guard ^ sign
	}
	if depth == 0 {
		return g
	}
	result := f.reduce(n.H, depth-1)
	if result != False {
		if left := f.reduce(n.G, depth-1); left == n.G && result == n.H {
			result = g ^ sign
		} else {
			result = f.lookup(f.b.And(left, result))
		}
	}
	f.memo = grown(f.memo, int(i)+1)
	f.memo[i] = reduced{f.epoch, result}
	return result ^ sign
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
