package summaries

import (
	"math"
	"slices"

	"github.com/saturnish/saturnish/guards"
	"github.com/saturnish/saturnish/internal/engine/history"
	"github.com/saturnish/saturnish/internal/engine/memory"
	"github.com/saturnish/saturnish/internal/ir"
	"github.com/saturnish/saturnish/internal/link"
)

// A Caller applies summaries to the machine of one function, and in the end extracts that function's own.
type Caller struct {
	m            *memory.Machine
	b            *guards.Builder
	repeated     map[repeatKey][]guards.Term
	walker       walker
	readsGlobals bool // some callee does
	callbacks    []*memory.Cell
	vacant       []guards.Guard // for each standard descriptor that has been closed and not refilled, where it has
}

// NewCaller returns a Caller for m. The second argument is not used.
func NewCaller(m *memory.Machine, _ bool) *Caller {
	return &Caller{m: m, b: m.B, walker: walker{m: m}, repeated: map[repeatKey][]guards.Term{}}
}

// A call is one call of a function, with its arguments evaluated.
type call struct {
	*history.Call
	callee *link.Symbol // nil if it is not known
	// described holds, as bits, the arguments that a model deals with, and library says that there is one.
	described uint64
	library   bool
}

func (c call) name() string {
	if c.callee == nil || c.Hook {
		return c.Text
	}
	return c.callee.Name()
}

// Apply does to the machine what calling callee does, and returns the result, if
// the call has one. Afterwards the path may have ended. Without a summary the callee
// is judged by its declaration, and without a callee by the call's type.
func (c *Caller) Apply(s *Summary, callee *link.Symbol, site *history.Call) guards.Term {
	k := call{Call: site, callee: callee}
	var result guards.Term
	switch {
	case s == nil:
		result = c.applyDeclaration(k)
	case s.model != nil:
		result = c.applyModel(s.model, k)
	default:
		result = c.applySummary(s, k)
	}
	if callee != nil && callee.Attrs.NoReturn {
		c.m.Assume(guards.False)
	}
	if result = c.conform(result, k); result != 0 && callee != nil && callee.Attrs.ReturnsNonNull {
		c.m.Assume(c.b.IsZero(result).Not())
	}
	return result
}

// conform gives a result the width that the call expects.
func (c *Caller) conform(result guards.Term, k call) guards.Term {
	if k.ResultBits == 0 {
		return 0
	}
	if result == 0 {
		result = c.m.NewUnknown(k.ResultBits, memory.PointerTrait(k.ResultPointer))
	}
	return c.m.Facts.Select(c.b.Convert(guards.SExt, result, k.ResultBits))
}

// A repeatKey identifies calls of a function without side effects that must give the same result.
type repeatKey struct {
	summary *Summary
	callee  *link.Symbol
	args    [4]guards.Term
	version int32
}

// unknowns returns where to keep the inner choices of a call without side effects,
// so that the same call on the same memory makes the same ones.
func (c *Caller) unknowns(s *Summary, k call, count int, readsGlobals bool) []guards.Term {
	key := repeatKey{summary: s, callee: k.callee}
	if len(k.Args) > len(key.args) {
		return make([]guards.Term, count)
	}
	if readsGlobals {
		key.version, c.readsGlobals = c.m.GlobalVersion(), true
	}
	for i, arg := range k.Args {
		key.args[i] = arg.Value
		key.version += c.m.Version(arg.Value)
	}
	if c.repeated[key] == nil {
		c.repeated[key] = make([]guards.Term, count)
	}
	return c.repeated[key]
}

func (c *Caller) applySummary(s *Summary, k call) guards.Term {
	m := c.m
	in := c.instantiate(s, k)
	k.Rough = k.Rough || s.abstracted || s.roughReturn
	if s.pure {
		in.unknowns = c.unknowns(s, k, len(s.nodes), s.readsGlobals)
	} else {
		m.Impure = true
	}
	if s.storesBlindly { // before or after what it stores by name, for all that the summary tells
		m.NoteBlindStore()
		defer m.NoteBlindStore()
	}
	if !c.meetNeeds(in) {
		return 0
	}
	c.meetReaches(in)
	for _, p := range s.callbacks {
		c.NoteCallback(in.term(p))
	}
	if !m.Assume(in.guard(s.returns)) {
		return 0
	}
	// Everything is read from the state before the call, and only then written.
	e := s.mapCore(in.term, func(g guards.Guard) guards.Guard { return m.Facts.Reduce(in.guard(g)) })
	c.giveBirth(in.objects, &e)
	if e.beyond != guards.False {
		m.NoteLongRun(e.beyond, m.Inherit(history.Approximation{Reason: history.LongLoop, Site: m.SiteOf(m.Instr.Pos), Callee: k.Text}), m.Now())
	}
	for _, x := range e.escapes {
		if x.kept {
			m.Pass(x.pointer, x.guard, m.Inherit(x.why))
		} else {
			m.LoseTrack(x.pointer, x.guard, m.Inherit(x.why))
		}
	}
	for _, r := range e.releases {
		c.release(r, in)
	}
	if e.globals != [2]guards.Guard{} {
		why := m.Inherit(e.globalsWhy)
		m.ClobberGlobals(true, e.globals[1], why)
		m.ClobberGlobals(false, c.b.And(e.globals[0], e.globals[1].Not()), why)
	}
	c.write(&e, in)
	return e.result
}

// meetNeeds checks the pointers that the callee uses, in its own order, and reports whether the path goes on.
// On the paths that end in the callee, what it has released by then may still have been a fault.
func (c *Caller) meetNeeds(in *instance) bool {
	m, s := c.m, in.summary
	releaseBefore := func(order int32, releases []release, ends guards.Guard) {
		for _, r := range releases {
			if r.order >= order || ends == guards.False || s.leaves[s.nodes[r.pointer].Label].kind == objectLeaf {
				continue
			}
			if r.guard = c.b.And(ends, in.guard(r.guard)); r.guard != guards.False {
				r.pointer = in.term(r.pointer)
				c.release(r, in)
			}
		}
	}
	for _, n := range s.needs {
		g := in.guard(n.guard)
		if g == guards.False {
			continue
		}
		p := in.term(n.pointer)
		if n.strictness == memory.Dereferenced && len(s.releases)+len(s.fatalReleases) > 0 && !s.abstracted {
			releaseBefore(n.order, slices.Concat(s.releases, s.fatalReleases), c.b.And(g, m.Crashes(p)))
		}
		if !m.Use(p, g, n.strictness, in.step(n)) {
			return false
		}
	}
	if len(s.fatalReleases) > 0 {
		releaseBefore(math.MaxInt32, s.fatalReleases, in.guard(s.returns).Not())
	}
	return true
}

func (c *Caller) write(e *effects, in *instance) {
	m := c.m
	var snapshots []memory.Snapshot
	for _, f := range e.fills {
		if f.kind == copyFill {
			snapshots = append(snapshots, m.Snapshot(f.source, f.Range))
		}
	}
	for _, f := range e.fills {
		switch f.kind {
		case shareFill:
			m.Share(f.pointer, f.Range, f.guard, m.Inherit(f.why))
		case forgetFill:
			if f.unbroken {
				m.FillUnbroken(f.pointer, f.Range, f.guard, m.Inherit(f.why))
			} else {
				m.Forget(f.pointer, f.Range, f.guard, m.Inherit(f.why))
			}
		case clobberFill:
			m.Clobber(f.pointer, f.Range, f.guard, m.Inherit(f.why))
		case zeroFill:
			m.Zero(f.pointer, f.Range, f.guard, in.origin(f.origin))
		case copyFill:
			m.Paste(f.pointer, snapshots[0], f.guard)
			snapshots = snapshots[1:]
		}
	}
	for i, s := range e.stores {
		when, own := guards.True, in.summary.stores[i]
		if n := in.summary.nodes[own.Value]; s.Pointer && n.Op == guards.Var && n.Traits&guards.Pointer == 0 && s.Value == c.b.Const(n.Bits, 0) {
			s.Value = m.Null(m.Here(history.Passed, in.call.name())) // an integer argument of 0, cast
		}
		if in.summary.abstracted && !s.Pointer && s.Size*8 == descriptorBits && len(m.Allocations) > 0 {
			if _, constant := c.b.Leaves(s.Value); !constant { // it may stand for the descriptor that is there
				m.Escape(m.Load(m.Offset(s.pointer, s.Off), s.Size, false), guards.True, m.Approximate(history.Summarised))
			}
		}
		for j, earlier := range e.stores[:i] {
			if !c.samePlace(earlier, s) {
				continue
			}
			// The callee has two names for this place, and each store counts only where it changes something.
			when = in.changes(own)
			m.Escape(earlier.Value, c.b.And(when, in.changes(in.summary.stores[j])), m.Approximate(history.Summarised))
		}
		m.Store(s.pointer, s.Slot, when, 0)
	}
}

func (c *Caller) samePlace(x, y store) bool {
	base := func(s store) (guards.Term, int64) {
		if n := c.b.Term(s.pointer); n.Op == guards.Add {
			if off, isConst := c.b.Signed(n.Y); isConst {
				return n.X, off + s.Off
			}
		}
		return s.pointer, s.Off
	}
	baseX, offX := base(x)
	baseY, offY := base(y)
	return baseX == baseY && offX == offY
}

// giveBirth says when each new object exists: when the callee hands over a pointer to it.
func (c *Caller) giveBirth(objects []*memory.Cell, e *effects) {
	if len(objects) == 0 {
		return
	}
	born := make([]guards.Guard, len(objects))
	hand := func(v guards.Term, holder guards.Guard) {
		c.m.Held(v, func(cell *memory.Cell, when guards.Guard) {
			if i := slices.Index(objects, cell); i >= 0 {
				born[i] = c.b.Or(born[i], c.b.And(holder, when))
			}
		})
	}
	if e.result != 0 {
		hand(e.result, guards.True)
	}
	for _, s := range e.stores { // an object's stores follow the first pointer to it
		holder := guards.True
		if i := slices.IndexFunc(objects, func(o *memory.Cell) bool { return o.Term == s.pointer }); i >= 0 {
			holder = born[i]
		}
		hand(s.Value, holder)
	}
	for i, o := range objects {
		o.Born = c.m.When(born[i])
	}
}

// NoteCallback records that the function calls through p, which callers may be able to resolve.
func (c *Caller) NoteCallback(p guards.Term) {
	for _, t := range c.m.Targets(p) {
		if cell := t.Cell; cell != nil && cell.Symbolic() && cell.Root().Kind == memory.Param && cell.Depth <= maxDepth &&
			!slices.Contains(c.callbacks, cell) {
			c.callbacks = append(c.callbacks, cell)
		}
	}
}

// NeedsContext reports whether this call would be told better by the callee's body
// than by its summary: it passes functions that the callee calls, one object
// under two names, or a global that the callee also names itself.
func (c *Caller) NeedsContext(s *Summary, callee *link.Symbol, site *history.Call) bool {
	if s == nil || s.model != nil {
		return false
	}
	if len(s.callbacks) > 0 {
		in := c.instantiate(s, call{Call: site, callee: callee})
		for _, p := range s.callbacks {
			if slices.ContainsFunc(c.m.Targets(in.term(p)), func(t memory.Target) bool { return t.Cell != nil && t.Cell.Kind == memory.Global }) {
				return true
			}
		}
	}
	if !s.writes() {
		return false
	}
	if c.releasesAlias(s, call{Call: site, callee: callee}) {
		return true
	}
	var seen []memory.Target
	for _, arg := range site.Args[:min(len(site.Args), s.params)] {
		if !arg.Pointer {
			continue
		}
		before := len(seen)
		for _, t := range c.m.Targets(arg.Value) {
			if t.Cell == nil || t.Cell.Kind == memory.Global && t.Cell.Symbol.Decl.Kind != ir.Variable {
				continue
			}
			if t.Cell.Kind == memory.Global && t.Cell.Symbol.Mutable() && s.names(t.Cell.Symbol) {
				return true
			}
			if slices.ContainsFunc(seen[:before], func(u memory.Target) bool { return u.Cell == t.Cell && u.Off == t.Off }) {
				return true
			}
			seen = append(seen, t)
		}
	}
	return false
}
