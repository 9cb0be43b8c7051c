package guards

// An arc is the values from first up to last, wrapping around. It is never empty, nor all of them.
type arc struct{ first, last, mask uint64 }

func (a arc) has(v uint64) bool { return (v-a.first)&a.mask <= (a.last-a.first)&a.mask }

func (a arc) meets(other arc) bool { return a.has(other.first) || other.has(a.first) }

func (a arc) rest() arc { return arc{a.last + 1, a.first - 1, a.mask} }

// arcOf returns the term that g compares with a constant, and its values for which g is true.
// For any other comparison the term is 0.
func (b *Builder) arcOf(g Guard) (Term, arc) {
	n := &b.nodes[g>>1]
	limit, subject := &b.nodes[n.Y], n.X
	values := arc{limit.Value, limit.Value, mask(limit.Bits)}
	switch n.Op {
	case ULt:
		values.first, values.last = 0, limit.Value-1
	case SLt:
		values.first, values.last = 1<<(limit.Bits-1), limit.Value-1
	default:
	}
	if limit.Op != Const || n.Traits&Opaque != 0 || n.Op != Eq && values.first == limit.Value {
		return 0, arc{}
	}
	if x := &b.nodes[subject]; x.Op == Add && x.Traits&Opaque == 0 && b.nodes[x.Y].Op == Const {
		subject, values.first, values.last = x.X, values.first-b.nodes[x.Y].Value, values.last-b.nodes[x.Y].Value
	}
	if g.Negated() {
		values = values.rest()
	}
	return subject, values
}
