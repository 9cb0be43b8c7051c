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
	isDescriptor  bool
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
			target := auditedTarget{Target: t, isDescriptor: !arg.Pointer}
			if target.Guard = fr.When(t.Guard); t.Cell != nil {
				target.taken = fr.B.Or(fr.Fate(t.Cell.Whole()).Escaped, t.Cell.Whole().Released)
			}
			call.released = append(call.released, target)
		}
	}
	fr.audited = append(fr.audited, call)
}

// An auditor judges the calls that one audit covers.
type auditor struct {
	*Run
	confirm.Audit
	prover *confirm.Prover
}

// audit returns the outcome of each of the environment's audits.
func (r *Run) audit() (outcomes []confirm.Safety) {
	for _, asked := range r.x.env.Audits {
		a := auditor{r, asked, confirm.NewProver(r.x.Machine, r.solver, false)}
		safety, reached := confirm.Safe, false
		for i := range r.x.audited {
			if call := &r.x.audited[i]; a.Covers(call.at.Pos) && safety != confirm.Unsafe {
				safety, reached = min(safety, a.judge(call)), true
			}
		}
		if !reached || !r.returns || a.prover.Undecided() {
			safety = confirm.Unsafe
		}
		outcomes = append(outcomes, safety)
	}
	return outcomes
}

// possible allows a path on which the call itself crashes, unlike the search for a finding behind it.
func (a auditor) possible(call *auditedCall, g guards.Guard) bool {
	return a.prover.Plausible(&g, &confirm.Claim{Seq: call.seq, AnyArguments: true})
}

func (a auditor) judge(call *auditedCall) confirm.Safety {
	if call.undeclared {
		return confirm.Unsafe
	}
	for _, t := range call.released {
		if t.Cell != nil && !a.owns(call, t) {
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

// owns reports whether a target is the function's to release, wherever the call is given it.
func (a auditor) owns(call *auditedCall, t auditedTarget) bool {
	b, c := a.x.B, t.Cell.Whole()
	there := t.Guard
	if c.Symbolic() && !t.isDescriptor {
		there = b.And(there, b.IsZero(c.Term).Not())
	}
	switch {
	case c.Kind == memory.Local || c.Kind == memory.Global || t.Off != 0 && c.Kind == memory.Heap:
		return !a.possible(call, b.And(there, a.settledBehind(call))) // a struct that is emptied; to release one is a finding
	case !a.possible(call, there):
		return true
	case c.Kind == memory.Uninit || c.Kind == memory.Vague && a.Owner == confirm.OwnsFollowed:
		return false
	}
	followed := c.Kind == memory.Heap || c.Kind == memory.Param && a.Owner == confirm.OwnsParameter || c.Kind != memory.Param && a.Owner == confirm.OwnsMember
	if followed && !a.possible(call, b.And(there, b.Or(t.taken, a.heldAtExit(c)))) {
		return true
	}
	return a.Owner != confirm.OwnsFollowed && !a.possible(call, b.And(there, b.Or(a.stillOwed(call, c).Not(), a.leftForCallers(c))))
}

// heldAtExit returns where the result, or memory that outlives the function, still points to a cell.
func (a auditor) heldAtExit(c *memory.Cell) guards.Guard {
	return a.pointersTo(c, func(holder *memory.Cell) guards.Guard {
		if holder.Kind == memory.Local {
			return a.exit.Fate(holder).Escaped
		}
		return holder.Released.Not()
	})
}

// leftForCallers is heldAtExit for the result and the parameters' own memory. A block that the
// function is given a reference to may well be in a cache.
func (a auditor) leftForCallers(c *memory.Cell) guards.Guard {
	return a.pointersTo(c, func(holder *memory.Cell) guards.Guard {
		if holder.Kind == memory.Param && c.Kind == memory.Heap {
			return holder.Released.Not()
		}
		return guards.False
	})
}

func (a auditor) pointersTo(c *memory.Cell, counts func(holder *memory.Cell) guards.Guard) (held guards.Guard) {
	m := a.exit
	add := func(v guards.Term, when guards.Guard) {
		for _, t := range m.AllTargets(v) {
			if t.Cell != nil && t.Cell.Whole() == c {
				held = m.B.Or(held, m.B.And(when, t.Guard))
			}
		}
	}
	if a.result != 0 {
		add(a.result, guards.True)
	}
	for _, holder := range m.Cells[1:] {
		for _, s := range m.Slots(holder) {
			if holder.Whole() != c && (s.Pointer || c.Kind == memory.Heap) {
				add(s.Value, counts(holder.Whole()))
			}
		}
	}
	return m.When(held)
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
