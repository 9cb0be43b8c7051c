package models

// A Flow is what a library function does with pointers. Arguments are counted from 0.
type Flow struct {
	Allocates    bool // the result is a new block
	Zeroed       bool
	Fails        bool  // the result may be NULL
	Moves        []int // the new block gets the contents of these arguments
	Returns      []int // the result may be one of these arguments
	ReturnsIn    []int // or point into one
	Allocated    []int // a new block is stored behind these
	Copies       []Transfer
	Fills        []Transfer // From is the byte; -1 for zero
	PointsIn     []Transfer // a pointer into From is stored behind To
	Overwrites   []int      // anything may be stored behind these
	Chars        []int      // characters are stored behind these
	Inspects     []int      // nothing else is done with these pointers
	Rest         int        // from this argument on, all are only read; -1 if that is not known
	ReturnsTwice bool
}

// A Transfer names the arguments of a copy.
type Transfer struct{ To, From, Length int }

// ExplainsResult reports whether f says where a pointer that is returned points.
func (f *Flow) ExplainsResult() bool { return f.Allocates || len(f.Returns)+len(f.ReturnsIn) > 0 }

// Flow returns what the model says about pointers, or nil if that is no more than the declaration does.
func (m *Model) Flow() *Flow {
	if m.OnlyBorrows() {
		return nil
	}
	flow := &Flow{Rest: -1}
	for _, c := range m.Clauses {
		c.addFlow(flow)
	}
	return flow
}

func (c Clause) addFlow(m *Flow) {
	switch c.Verb {
	case Allocates, ReturnsStack:
		m.Allocates, m.Zeroed = true, c.Zeroed && c.If|c.Unless == 0
	case Reallocates:
		m.Allocates, m.Moves = true, c.Args
	case AllocatesInto, ReallocatesInto, SetsError:
		m.Allocated = append(m.Allocated, c.Args...)
	case Copies:
		m.Copies = append(m.Copies, Transfer{From: c.Args[0], To: c.Args[1], Length: c.Length})
	case Fills:
		m.Fills = append(m.Fills, Transfer{To: c.Args[0], From: c.Args[1], Length: c.Length})
	case Zeroes:
		m.Fills = append(m.Fills, Transfer{To: c.Args[0], From: -1, Length: c.Length})
	case PointsInside:
		m.PointsIn = append(m.PointsIn, Transfer{To: c.Args[0], From: c.Args[1]})
	case Sets, MaySet, Updates, Initialises, CleansUp, Clears:
		m.Overwrites = append(m.Overwrites, c.Args...)
	case Writes, AllocatesPairInto:
		m.Chars = append(m.Chars, c.Args...)
	case ReturnsArgument:
		m.Returns = append(m.Returns, c.Args...)
	case ReturnsInside:
		m.ReturnsIn = append(m.ReturnsIn, c.Args...)
	case MayFail, MayFindNothing:
		m.Fails = true
	case ReturnsZero:
		m.Fails = m.Fails || c.If|c.Unless != 0
	case ReturnsTwice:
		m.ReturnsTwice = true
	case Formats:
		m.Rest = c.Args[0]
	case Pure, Harmless, Exits:
		m.Rest = 0
	case Keeps, KeepsOnFailure, KeepsWithDestructor, Adopts, Wraps, Remembers, Advances, SetsThrough, Starts, ReturnsMember:
		return // the pointer escapes
	default:
	}
	m.Inspects = append(m.Inspects, c.Args...)
}
