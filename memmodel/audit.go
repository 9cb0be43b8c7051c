package memmodel

import (
	"slices"
	"strings"

	"github.com/saturnish/saturnish/guards"
	"github.com/saturnish/saturnish/internal/engine/confirm"
	"github.com/saturnish/saturnish/internal/engine/history"
	"github.com/saturnish/saturnish/internal/engine/memory"
	"github.com/saturnish/saturnish/internal/engine/ownership"
	"github.com/saturnish/saturnish/internal/ir"
)

// An auditedCall is one execution of a call that an audit covers, as things stood before it.
type auditedCall struct {
	at  *ir.Instr
	seq int32
	// undeclared is set if the callee has no prototype, and opaque if it has neither a body nor a model.
	undeclared, opaque bool
	released           []auditedTarget
}

// An auditedTarget is something that the released argument may point to.
type auditedTarget struct {
	memory.Target              // its guard includes that of the call
	taken         guards.Guard // it has escaped or been released already
	gone          guards.Guard // the same, by more than what a summary leaves open
	isDescriptor  bool
	isAddress     bool // of a struct that is to be emptied
}

// noteAudited records a call of the function's own, if an audit covers it.
func (fr *frame) noteAudited(in *ir.Instr, site *history.Call) {
	i := slices.IndexFunc(fr.env.Audits, func(a confirm.Audit) bool { return a.Covers(in.Pos) })
	if i < 0 || fr.InlineDepth() > 0 {
		return
	}
	signature := &fr.symbol.Unit.Types[in.Call.Type]
	call := auditedCall{at: in, seq: fr.Now(), undeclared: signature.Variadic && len(signature.Params) == 0}
	if in.A.Kind == ir.SymbolAddr {
		summary, recursive := fr.env.Summary(fr.symbol.Unit.Linked[in.A.Index])
		// A library function that is called without its header is declared by that call.
		declared := fr.symbol.Unit.Symbols[in.A.Index]
		call.undeclared = call.undeclared || !declared.Defined && declared.Pos.File == in.Pos.File && declared.Pos.Line == in.Pos.Line
		call.opaque = summary == nil && !recursive
	}
	args := site.Args
	if at := slices.IndexFunc(args, func(arg history.Arg) bool { return strings.TrimPrefix(arg.Text, "&") == fr.env.Audits[i].Subject }); at >= 0 {
		args = args[at : at+1]
	}
	for _, arg := range args {
		if _, isConst := fr.B.Signed(arg.Value); !arg.Pointer && (len(args) > 1 || isConst && len(site.Args) > 1) {
			continue
		}
		for _, t := range fr.Targets(arg.Value) {
			target := auditedTarget{Target: t, isDescriptor: !arg.Pointer, isAddress: strings.HasPrefix(arg.Text, "&")}
			if target.Guard = fr.When(t.Guard); t.Cell != nil {
				c := t.Cell.Whole()
				target.taken, target.gone = fr.B.Or(fr.Fate(c).Escaped, c.Released), fr.B.Or(fr.givenAway(c), c.Released)
			}
			call.released = append(call.released, target)
		}
	}
	fr.audited = append(fr.audited, call)
}

// givenAway returns where a block has gone to unknown code, or the function itself has put it out of sight.
func (fr *frame) givenAway(c *memory.Cell) (given guards.Guard) {
	for _, e := range fr.Escapes {
		if why := e.Why; e.Cell == c && (why.Reason == history.UnknownCode || why.Reason == history.HandedOver || !why.Inherited && !why.Reason.Removable()) {
			given = fr.B.Or(given, e.Guard)
		}
	}
	return given
}

// An auditor judges the calls that one audit covers.
type auditor struct {
	*Run
	confirm.Audit
	prover *confirm.Prover
	open   *[]history.Point // the approximations that have stood in the way
}

// audit returns the outcome of each of the environment's audits.
func (r *Run) audit() (outcomes []confirm.Audited) {
	for _, asked := range r.x.env.Audits {
		a := auditor{r, asked, confirm.NewProver(r.x.Machine, r.solver, false), new([]history.Point)}
		safety, effective := confirm.Safe, false
		for i := range r.x.audited {
			if call := &r.x.audited[i]; a.Covers(call.at.Pos) && safety != confirm.Unsafe {
				safety, effective = min(safety, a.judge(call)), effective || !a.Added || a.mayRelease(call)
			}
		}
		if !effective || a.prover.Undecided() {
			safety = confirm.Unsafe
		}
		outcomes = append(outcomes, confirm.Audited{Safety: safety, Open: *a.open})
	}
	return outcomes
}

// possible allows a path on which the call itself crashes, unlike the search for a finding behind it.
func (a auditor) possible(call *auditedCall, g guards.Guard) bool {
	return a.prover.Plausible(&g, &confirm.Claim{Seq: call.seq, AnyArguments: true})
}

// mayRelease reports whether a call is ever given more than NULL. If not, only a belief can make it look like a remedy.
func (a auditor) mayRelease(call *auditedCall) bool {
	return slices.ContainsFunc(call.released, func(t auditedTarget) bool { return t.Cell != nil && a.possible(call, t.Guard) })
}

func (a auditor) judge(call *auditedCall) confirm.Safety {
	if call.undeclared {
		return confirm.Unsafe
	}
	for _, t := range call.released {
		if t.Cell != nil && !a.owns(call, t) {
			a.noteApproximations(t.Cell.Whole())
			return confirm.Unsafe
		}
	}
	// What the callee finds behind its argument has to be the function's own too.
	for _, release := range a.x.Releases {
		if c := release.Cell.Whole(); release.At == call.at && release.Seq > call.seq && c.Kind == memory.Heap &&
			!slices.ContainsFunc(call.released, func(t auditedTarget) bool { return t.Cell == c }) &&
			a.possible(call, a.x.B.And(release.Guard, a.heldAtExit(c))) {
			return confirm.Unsafe
		}
	}
	if a.mindsNull(call) {
		return confirm.NeedsTest
	}
	return confirm.Safe
}

// noteApproximations lists where a cell was invented, or went out of sight.
func (a auditor) noteApproximations(c *memory.Cell) {
	marks := []*history.Mark{a.x.MarkOf(c.Term)}
	for _, e := range a.x.Escapes {
		if e.Cell == c {
			marks = append(marks, e.Why)
		}
	}
	for _, mark := range marks {
		if mark != nil && mark.Reason.Removable() {
			*a.open = append(*a.open, mark.Point)
		}
	}
}

// owns reports whether a target is the function's to release, wherever the call is given it.
func (a auditor) owns(call *auditedCall, t auditedTarget) bool {
	b, c := a.x.B, t.Cell.Whole()
	there := t.Guard
	if c.Symbolic() && !t.isDescriptor {
		there = b.And(there, b.IsZero(c.Term).Not())
	}
	switch {
	case t.isAddress:
		return !a.possible(call, b.And(there, a.settledBehind(call)))
	case !a.possible(call, there):
		return true
	case t.Cell.Kind == memory.Element || c.Kind != memory.Heap && !c.Symbolic():
		return false
	}
	followed := c.Kind == memory.Heap || c.Kind == memory.Param && a.Owner == confirm.OwnsParameter || c.Kind != memory.Param && a.Owner == confirm.OwnsMember
	if followed && !a.possible(call, b.And(there, b.Or(t.taken, a.heldAtExit(c)))) {
		return true
	}
	// What callees are believed to do makes up for a summary that is too coarse, but not for anything that the run has seen.
	seen := b.Or(t.gone, a.heldAtExit(c))
	return a.Owner != confirm.OwnsFollowed && !c.Interface && !a.possible(call, b.And(there, b.Or(seen, a.stillOwed(call, c).Not())))
}

// heldAtExit returns where the result, or memory that lives on, points to a cell: at the exit, or in a loop that never ends.
func (a auditor) heldAtExit(c *memory.Cell) (held guards.Guard) {
	if a.returns {
		held = a.exit.pointsTo(c, a.result)
	}
	for _, s := range a.x.endless {
		held = a.x.B.Or(held, (&ending{Machine: a.x.Fork(s)}).pointsTo(c, 0))
	}
	return held
}

func (end *ending) pointsTo(c *memory.Cell, result guards.Term) (held guards.Guard) {
	add := func(v guards.Term, when guards.Guard) {
		for _, t := range end.AllTargets(v) {
			if t.Cell != nil && t.Cell.Whole() == c {
				held = end.B.Or(held, end.B.And(when, t.Guard))
			}
		}
	}
	if result != 0 {
		add(result, guards.True)
	}
	for _, part := range end.Cells[1:] {
		holder := part.Whole()
		livesOn := holder.Released.Not()
		if holder.Kind == memory.Local {
			livesOn = end.Fate(holder).Gone
		}
		for _, s := range end.Slots(part) {
			if holder != c && (s.Pointer || c.Kind == memory.Heap) {
				add(s.Value, livesOn)
			}
		}
	}
	return end.When(held)
}

// stillOwed returns where a cell is what a call has given, and nothing before the audited call has disposed of that.
func (a auditor) stillOwed(call *auditedCall, c *memory.Cell) (owed guards.Guard) {
	b := a.x.B
	a.eachGift(call, func(d claimedDebt) {
		for _, t := range a.x.AllTargets(d.start.pointer) {
			if t.Cell != nil && t.Cell.Whole() == c && len(d.Gains) == 0 {
				owed = b.Or(owed, b.And(b.And(d.start.guard, t.Guard), a.settledBefore(call, d).Not()))
			}
		}
	})
	return owed
}

// settledBehind returns where a block that the call is believed to find in a struct has been disposed of already.
func (a auditor) settledBehind(call *auditedCall) (settled guards.Guard) {
	a.eachGift(call, func(d claimedDebt) {
		followed := !slices.ContainsFunc(a.x.AllTargets(d.start.pointer), func(t memory.Target) bool { return t.Cell != nil && t.Cell.Whole().Kind != memory.Heap })
		if d.Pointer.Behind && !followed && slices.ContainsFunc(d.settlements, func(s posting) bool { return s.at == call.at }) {
			settled = a.x.B.Or(settled, a.x.B.And(d.start.guard, a.settledBefore(call, d)))
		}
	})
	return settled
}

// eachGift visits what calls before the audited one have given, on every round of their loops.
func (a auditor) eachGift(call *auditedCall, visit func(claimedDebt)) {
	for i := range a.x.accounts {
		account := &a.x.accounts[i]
		for j := range account.starts {
			if start := &account.starts[j]; account.Kind == ownership.Acquired && start.pointer != 0 && start.seq < call.seq {
				visit(claimedDebt{account: account, start: start})
			}
		}
	}
}

// settledBefore leaves out tests for NULL, and the calls that only give the same variable its next block.
func (a auditor) settledBefore(call *auditedCall, d claimedDebt) (settled guards.Guard) {
	for i := range d.settlements {
		s := &d.settlements[i]
		givesAgain := slices.ContainsFunc(a.x.accounts, func(other account) bool {
			return other.Subject == d.Subject && slices.ContainsFunc(other.starts, func(p posting) bool { return p.at == s.at })
		})
		if s.at.Op != ir.Branch && s.at != call.at && d.start.seq < s.seq && s.seq < call.seq && !givesAgain {
			settled = a.x.B.Or(settled, a.concerns(s, d))
		}
	}
	return settled
}

// mindsNull reports whether the call may be given NULL or -1, and is not seen to allow for that.
func (a auditor) mindsNull(call *auditedCall) bool {
	b, bad := a.x.B, guards.False
	for _, t := range call.released {
		switch {
		case t.Cell == nil && (t.isDescriptor || t.Off != 0 || call.opaque):
			bad = b.Or(bad, t.Guard)
		case t.Cell == nil || !t.Cell.Symbolic() || t.isDescriptor:
		case call.opaque:
			bad = b.Or(bad, b.And(t.Guard, b.IsZero(t.Cell.Term)))
		default:
			for _, u := range a.x.Uses {
				if u.At == call.at && u.Cell == t.Cell && u.Strictness == memory.Dereferenced {
					bad = b.Or(bad, b.And(u.Guard, b.IsZero(u.Cell.Term)))
				}
			}
		}
	}
	for _, fault := range a.x.Faults {
		if fault.Kind == memory.NullUse && fault.At == call.at && slices.ContainsFunc(call.released, func(t auditedTarget) bool { return t.Cell == nil }) {
			bad = b.Or(bad, fault.Guard)
		}
	}
	return a.possible(call, bad)
}
