package confirm

import (
	"cmp"
	"slices"

	"github.com/saturnish/saturnish/guards"
	"github.com/saturnish/saturnish/internal/engine/history"
	"github.com/saturnish/saturnish/internal/engine/memory"
	"github.com/saturnish/saturnish/internal/ir"
)

// A Verdict is what one run can say about a claim that has a path.
type Verdict struct {
	// Doubt is the zero value if nothing is held against the path.
	Doubt Doubt
	// Open lists what to open in another run: with a doubt, to remove it, and without one, to make sure.
	Open []history.Point
	// Paths is every path of the claim, not just the one in the model.
	Paths guards.Guard
	// Needs is what the path needs of the state at entry without having evidence for it; True if nothing.
	Needs guards.Guard
	// Members names the memory that this concerns: an integer member behind an argument, or "" for anything else.
	Members []string
	// Plain is set if the function's own branches are all that puts the pointer in its faulty state.
	Plain bool
	// Combined is set if the path needs several things of the state at entry to go together.
	Combined bool
	// NeedsFailure is set if it happens only where some allocation fails, and
	// ByFailure if that is also why the pointer is in its faulty state.
	NeedsFailure, ByFailure bool
}

// An objection is something to hold against some of a claim's paths.
type objection struct {
	paths guards.Guard
	doubt Doubt
	open  []history.Point
	needs []guards.Guard // comparisons of the state at entry, if those are all that is wrong
}

// An examination narrows the paths of a claim down to the one that is shown.
type examination struct {
	*Prover
	*Claim
	paths guards.Guard
	path  modelPath
}

// prefer keeps only the paths that meet a condition, if there are any.
func (x *examination) prefer(condition guards.Guard) bool {
	narrowed := x.b.And(x.paths, condition)
	if !x.Plausible(&narrowed, x.Claim) {
		return false
	}
	x.paths = narrowed
	return true
}

// Examine returns nil if the claim has no path. Otherwise it leaves the solver with the model
// of the best one: without objection, with few rounds of loops, and with no failed allocation.
func (p *Prover) Examine(c *Claim) *Verdict {
	x := &examination{Prover: p, Claim: c, paths: c.Guard}
	if !x.prefer(guards.True) {
		return nil
	}
	// There is a path. If a question about it is too hard, that costs confidence and nothing else.
	defer func(undecided bool) { p.undecided = undecided }(p.undecided)
	v, all := &Verdict{Paths: x.b.And(x.paths, p.survives(c)), Needs: guards.True}, x.paths
	o := x.withinTheModel()
	if o == nil {
		o = x.findSoundPath()
	}
	expected := x.Kind == Loss && x.path.own != guards.False && x.solver.Refutes(x.b.And(x.b.And(x.path.own, x.m.Guard()), x.Cell.Born.Not()))
	v.NeedsFailure = !x.prefer(x.m.NoFailure())
	if o == nil || len(o.needs) > 0 {
		x.prefer(x.m.Again.Not())
		x.preferSmallArguments()
	}
	if !x.prefer(guards.True) {
		v.Doubt = Doubt{Rule: TooHard}
		if x.paths = all; !x.prefer(guards.True) {
			return nil
		}
	}
	x.readPath()
	v.Combined = x.combinesInputs()
	v.ByFailure = v.NeedsFailure && slices.ContainsFunc(x.path.core, x.isFailure)
	v.Plain = !slices.ContainsFunc(x.path.core, func(reason guards.Guard) bool { return !x.path.direct[reason] })
	if o == nil && x.Kind == TestedNull && x.callersKnowBetter(v.Combined) {
		v.Doubt, v.Needs = Doubt{Rule: UnseenState}, x.b.IsZero(x.Cell.Term)
	}
	if o != nil {
		v.Doubt, v.Open = o.doubt, o.open
		x.listNeeds(v, o.needs)
	}
	switch {
	case o != nil && x.Kind != Loss && x.Indirect:
		// What a callee does with a member hangs on the other members, so opening it seldom ends in evidence.
		v.Open = nil
	case o == nil || o.doubt.Rule == UnseenState: // a summary may ask more of the state than its callee does
		v.Open = x.worthChecking(expected)
	}
	return v
}

// callersKnowBetter reports whether the function's test for NULL is not evidence enough. It says that a member can
// be NULL, but not that it can be so in this state. What a static function is passed,
// its callers show. And a test behind the use is more often needless than the use is wrong,
// unless it is of a parameter, where it says what the function is meant to accept.
func (x *examination) callersKnowBetter(combined bool) bool {
	c, f := x.Cell, x.m.Func
	passed := c.Kind == memory.Param || c.Kind == memory.Loaded && c.Parent.Kind == memory.Param && x.m.TypeOf(c.Parent).Kind == ir.Pointer
	return combined && x.inMemory(c.Term) || passed && f.Decl.Static || x.TestedLater && c.Interface && c.Kind != memory.Param
}

func (x *examination) listNeeds(v *Verdict, needs []guards.Guard) {
	for _, reason := range needs {
		v.Needs = x.b.And(v.Needs, reason)
		for _, t := range x.unknowns(reason) {
			if x.inMemory(t) && !x.fromOutside(t) {
				v.Members = append(v.Members, x.m.IntegerMember(x.named(t)))
			}
		}
	}
}

func (p *Prover) inMemory(t guards.Term) bool { return p.atEntry(t) && p.named(t).Kind != memory.Param }

// withinTheModel keeps to the paths that the run has followed step by step, and objects if there are none.
func (x *examination) withinTheModel() *objection {
	switch {
	case x.Guessed:
		return &objection{doubt: doubtFor(history.GuessedTarget)}
	case x.Kind != Loss && !x.prefer(x.m.Resumed.Not()):
		return &objection{doubt: doubtFor(history.SecondReturn)}
	case x.Kind == Loss && !x.prefer(x.Tracked):
		x.prefer(x.m.Beyond.Not())
		o := x.lostTrack()
		o.doubt.LostTrack = true
		return o
	case x.prefer(x.m.Beyond.Not()) || !x.prefer(guards.True) || x.AnyRounds || x.Owed && x.prefer(x.ownLongRuns().Not()):
		return nil
	}
	// Behind a loop of a hundred rounds every path is beyond the unrolling, and none the worse for it.
	var taken []history.LongRun
	for _, run := range x.m.LongRuns {
		if x.solver.Holds(run.Guard) {
			taken = append(taken, run)
		}
	}
	var marks []*history.Mark
	reached := x.Path
	for _, run := range taken {
		if marks = append(marks, run.Why); x.Start < taken[0].Start {
			reached = x.b.And(reached, x.Given)
		}
	}
	if !x.Late && x.solver.Refutes(x.b.And(reached, x.m.Beyond.Not())) {
		return nil
	}
	return objectTo(guards.True, marks)
}

func (x *examination) ownLongRuns() (paths guards.Guard) {
	for _, run := range x.m.LongRuns {
		if !run.Why.Inherited {
			paths = x.b.Or(paths, run.Guard)
		}
	}
	return paths
}

// lostTrack objects to the escapes by which the block, or one that may hold it, went out of sight.
func (x *examination) lostTrack() *objection {
	x.prefer(guards.True)
	var own, others []*history.Mark
	for _, e := range x.m.Escapes {
		switch {
		case !x.solver.Holds(e.Guard):
		case e.Cell == x.Cell:
			own = append(own, e.Why)
		default:
			others = append(others, e.Why)
		}
	}
	if len(own) == 0 {
		own = others
	}
	return objectTo(guards.True, own)
}

// objectTo returns the objection to paths that rest on some marks. It can be removed only if all of them can.
func objectTo(paths guards.Guard, marks []*history.Mark) *objection {
	o := &objection{paths: paths, doubt: Doubt{Rule: TooHard}}
	for i, mark := range marks {
		if !mark.Reason.Removable() {
			return &objection{paths: paths, doubt: Doubt{Approximation: &mark.Approximation}}
		}
		if i == 0 {
			o.doubt = Doubt{Approximation: &mark.Approximation}
		}
		if !slices.Contains(o.open, mark.Point) {
			o.open = append(o.open, mark.Point)
		}
	}
	return o
}

// findSoundPath tries a few paths, and keeps to the first that nothing is held against.
// If there is none, it keeps to the one whose objection is the easiest to remove, and returns that.
func (x *examination) findSoundPath() *objection {
	var best *objection
	var bestPaths guards.Guard
	all := x.paths
	for untried, try := all, 0; try < maxPaths; try++ {
		if x.paths = untried; try == 0 {
			x.prefer(x.m.Again.Not())
			x.prefer(x.m.NoFailure())
		} else if try == 1 && len(best.open) > 0 {
			x.prefer(x.failureIn(best.open))
		}
		if !x.prefer(guards.True) {
			break
		}
		x.readPath()
		taken := x.path.guard
		o := x.object()
		if o == nil {
			x.paths = x.b.And(untried, taken)
			return nil
		}
		if best == nil || o.promise() > best.promise() {
			best, bestPaths = o, x.b.And(untried, x.b.And(taken, o.paths))
		}
		untried = x.b.And(untried, o.paths.Not())
	}
	if x.paths = bestPaths; best == nil {
		x.paths, best = all, &objection{doubt: Doubt{Rule: TooHard}}
	}
	return best
}

// failureIn returns where an allocation fails in one of the calls at these points, which is the likeliest way for them to fail.
func (x *examination) failureIn(points []history.Point) (fails guards.Guard) {
	for _, success := range x.m.Successes {
		if mark := x.m.MarkOf(x.b.Guard(success).X); mark != nil && slices.Contains(points, mark.Point) {
			fails = x.b.Or(fails, success.Not())
		}
	}
	return fails
}

// promise ranks objections by how likely more work is to remove them.
func (o *objection) promise() int {
	switch {
	case len(o.open) > 0:
		return 2
	case len(o.needs) > 0:
		return 1
	}
	return 0
}

// object returns what is to be held against the path in the model, or nil.
func (x *examination) object() *objection {
	if o := x.unknownNames(); o != nil {
		return o
	}
	// The solver is asked only once the model has been read, since a question replaces it.
	vague, premises := x.vagueBranches(), x.premises()
	var breaches []breach
	for i := range Rules {
		if find := Rules[i].find; find != nil {
			for _, b := range find(x) {
				b.rule = Rules[i].Name
				breaches = append(breaches, b)
			}
		}
	}
	if vague != nil {
		return vague
	}
	var broken *objection
	for _, b := range breaches {
		switch {
		case x.solver.Refutes(b.ruledOut.Not()):
		case broken == nil:
			broken = &objection{paths: b.paths, doubt: Doubt{Rule: b.rule}, open: b.open}
		default:
			broken.paths = x.b.Or(broken.paths, b.paths)
		}
	}
	if broken != nil {
		return broken
	}
	return cmp.Or(x.unproven(premises), x.toleratedNull())
}

func (x *examination) preferSmallArguments() {
	const small = 16
	for _, p := range x.m.Params() {
		if n := x.b.Term(p.Term); n.Traits&guards.Pointer == 0 && x.prefer(guards.True) && x.solver.Value(p.Term) >= small {
			x.prefer(x.b.Compare(guards.ULt, x.b.Binary(guards.Add, p.Term, x.b.Const(n.Bits, 1)), x.b.Const(n.Bits, small)))
		}
	}
}
