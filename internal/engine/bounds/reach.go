package bounds

import (
	"slices"

	"github.com/saturnish/saturnish/guards"
	"github.com/saturnish/saturnish/internal/engine/memory"
)

// A Reach is an access that only callers can judge: its object or its place is theirs to give. It is in terms of the inputs alone.
type Reach struct {
	*memory.Access
	Guard               guards.Guard
	Offset, Width, Size guards.Term // Size is 0 for the caller's memory
}

// The caps on the reaches of a function, each of which is looked at again at every call.
const (
	maxReaches        = 8
	maxReachesPerCell = 4
	maxTried          = 40
)

// Reaches returns those of a run that is over. Of the accesses at fixed places it keeps the outermost.
func Reaches(m *memory.Machine) (found []Reach) {
	if len(m.Accesses) == 0 {
		return nil
	}
	r := newReader(m)
	tried := 0
	for _, a := range outermostFirst(m.Accesses) {
		if len(found) == maxReaches || tried == maxTried {
			break
		}
		if a.Cell != nil && a.Size == (memory.Amount{}) && r.isCovered(found, a) {
			continue
		}
		for _, before := range [2]bool{false, true} {
			s, endings, ok := r.toTheEnd(a, r.atLimits(r.shapeOf(a)), before)
			if !ok || before && len(endings) == 0 || a.Round != nil && len(endings) == 0 || !r.isForCallers(a, s) {
				continue
			}
			tried++
			if g := r.guardOf(a, endings); g != guards.False {
				reach := Reach{a, g, r.termOf(s.offset), r.termOf(s.width), 0}
				if a.Size != (memory.Amount{}) {
					reach.Size = r.termOf(s.size)
				}
				if !slices.ContainsFunc(found, reach.repeats) {
					found = append(found, reach)
				}
			}
		}
	}
	return found
}

// atLimits returns where an access is if the library functions give all that they are asked for.
func (r *reader) atLimits(s shape) shape {
	for _, l := range r.m.Limits {
		if s.offset.factorOf(l.Result) > 0 {
			s = s.with(l.Result, r.amount(memory.Amount{Term: l.Most}))
		}
	}
	return s
}

func (x Reach) repeats(y Reach) bool {
	return x.Object == y.Object && x.Offset == y.Offset && x.Width == y.Width && (x.Guard == y.Guard || y.Guard == guards.True)
}

func isFixed(a *memory.Access) bool { return a.Offset.Term == 0 && a.Width.Term == 0 }

func outermostFirst(accesses []memory.Access) []*memory.Access {
	sorted := make([]*memory.Access, len(accesses))
	for i := range accesses {
		sorted[i] = &accesses[i]
	}
	end := func(a *memory.Access) int64 {
		if isFixed(a) && a.Offset.Const >= 0 {
			return min(a.Offset.Const+a.Width.Const, maxNumber)
		}
		return maxNumber
	}
	slices.SortStableFunc(sorted, func(a, b *memory.Access) int { return int(end(b) - end(a)) })
	return sorted
}

// isCovered reports whether enough is said of a cell already: at fixed places, where it ends, and where an array starts.
func (r *reader) isCovered(found []Reach, a *memory.Access) bool {
	count, isRecord := 0, r.m.TypeOf(a.Cell).IsRecord()
	for _, other := range found {
		if other.Cell != a.Cell {
			continue
		}
		start := other.Access.Offset.Const
		if count++; count == maxReachesPerCell || isFixed(a) && isFixed(other.Access) && start >= 0 && (a.Offset.Const >= start || isRecord && a.Offset.Const >= 0) {
			return true
		}
	}
	return false
}

// isForCallers reports whether a shape rests on nothing but inputs, and on some.
func (r *reader) isForCallers(a *memory.Access, s shape) bool {
	for _, part := range [3]sum{s.offset, s.width, s.size} {
		for _, each := range part.addends {
			if inputs, inner := r.restsOn(r.b.IsZero(each.unknown), each.unknown); inner || !inputs {
				return false
			}
		}
	}
	return a.Size == memory.Amount{} || !s.excess(false).isConstant() || !s.offset.isConstant()
}

// IsInput reports whether a caller can tell the value of an unknown.
func IsInput(m *memory.Machine, t guards.Term) bool {
	if n := m.B.Term(t); n.Label != 0 {
		c := m.Cells[n.Label]
		for link := c; link != nil; link = link.Parent {
			if link.Kind == memory.Element {
				return false
			}
		}
		return c.Interface && c.Depth <= 2
	}
	return slices.ContainsFunc(m.Measured, func(s memory.Measured) bool {
		return s.Length == t && s.AtEntry && IsInput(m, m.AllTargets(s.Pointer)[0].Cell.Term)
	})
}

// restsOn says whether a guard, or else a term, mentions inputs, and anything else.
func (r *reader) restsOn(g guards.Guard, t guards.Term) (inputs, inner bool) {
	note := func(unknown guards.Term) {
		isInput := IsInput(r.m, unknown)
		inputs, inner = inputs || isInput, inner || !isInput
	}
	if t != 0 && r.b.Term(t).Op == guards.Var {
		note(t)
		return inputs, inner
	}
	whole := r.cone(g, nil, note)
	return inputs, inner || !whole
}

// guardOf returns inputs on which the function gets to an access, or False. It takes allocations to succeed.
func (r *reader) guardOf(a *memory.Access, endings []ending) guards.Guard {
	g := guards.True
	for _, e := range endings {
		if !e.OneExit || !e.inside {
			return guards.False
		}
		g = r.b.And(g, r.isAtMostZero(e.runsOnce()))
	}
	if _, inner := r.restsOn(a.Points, 0); inner || a.Points != guards.True && r.onlyEndsLoops(a.Points, false) {
		return guards.False // a cursor that a loop has moved
	}
	conds := []guards.Guard{a.Points, a.When}
	for depth, cond := range a.Way.Conditions {
		if !slices.ContainsFunc(endings, func(e ending) bool { return e.Entered < depth && depth <= e.Began || cond == e.test.Holds }) {
			conds = append(conds, cond)
		}
	}
	for _, cond := range append(conds, g) {
		switch _, inner := r.restsOn(cond, 0); {
		case !a.Write && len(endings) == 0 && r.readsCharactersOf(cond, a.Cell):
			return guards.False
		case !inner:
			g = r.b.And(g, cond)
		case !r.isUpToTheWorld(cond) && (a.InLoopSince > 0 || !r.onlyEndsLoops(cond, true)):
			return guards.False
		}
	}
	return g
}

// readsCharactersOf reports whether a condition looks at a string, as one that stops at its NUL does.
func (r *reader) readsCharactersOf(g guards.Guard, c *memory.Cell) (reads bool) {
	r.cone(g, nil, func(t guards.Term) {
		if n := r.b.Term(t); n.Label != 0 && c != nil {
			reads = reads || r.m.Cells[n.Label].Parent == c && n.Bits == 8 && !r.m.TypeOf(c).IsRecord()
		}
	})
	return reads
}

// isUpToTheWorld reports whether a condition is only about failures and the results of library functions.
func (r *reader) isUpToTheWorld(g guards.Guard) bool {
	outside := true
	return r.cone(g, nil, func(t guards.Term) {
		outside = outside && (r.m.IsFailure(t) || r.b.Term(t).Label == 0 && r.m.MarkOf(t) == nil && r.loops[t] == nil && !r.isLimited(t))
	}) && outside
}

// isLimited reports whether an unknown is a result that is taken to be as large as it can, so that no test of it can be granted.
func (r *reader) isLimited(t guards.Term) bool {
	return slices.ContainsFunc(r.m.Limits, func(l memory.Limit) bool { return l.Result == t })
}

// SizeOf returns the size of a block in terms of the inputs, or 0.
func SizeOf(m *memory.Machine, block *memory.Cell) guards.Term {
	if _, isConst := m.B.Signed(block.Bytes); block.Bytes == 0 || isConst {
		return block.Bytes
	}
	r := newReader(m)
	size := r.amount(memory.Amount{Term: block.Bytes})
	if !r.isForCallers(&memory.Access{}, shape{size: size}) {
		return 0
	}
	return r.termOf(size)
}
