package memmodel

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/saturnish/saturnish/guards"
	"github.com/saturnish/saturnish/internal/engine/history"
	"github.com/saturnish/saturnish/internal/engine/memory"
	"github.com/saturnish/saturnish/internal/ir"
)

// tell reads the witness's path from the solver's model.
func (r *Run) tell(w *Witness) {
	e, s := &w.Event, &w.trace
	*s = history.Trace{At: e.trail.Site, Innermost: e.trail.Last().Site, Context: r.context(e.at), UsesNull: e.Kind == UseNull}
	reasons := map[guards.Guard]bool{}
	for _, reason := range r.solver.Reasons(e.Guard) {
		reasons[reason] = true
	}
	if inputs := r.inputs(reasons); inputs != "" {
		s.Steps = append(s.Steps, history.Step{Site: r.x.SiteOf(r.x.Body.Pos), Note: "called with " + inputs})
	}
	if e.origin != nil {
		s.Origin = e.origin.Site
		for t := e.origin.Inner; t != nil; t = t.Inner {
			if t.Inner != nil {
				s.Through = append(s.Through, t.Text)
			}
		}
		if e.Cause != TestAfter && e.Cause != TestBefore && e.Kind != Release {
			s.Steps = history.Expand(s.Steps, e.origin)
		}
	}
	branches := slices.DeleteFunc(r.branchesThatMatter(e, reasons), func(br history.Branch) bool { return history.Condition(br.At, int(br.Arm)) == "" })
	branches = branches[max(0, len(branches)-maxTraceBranches):]
	w.Condition = history.Conditions(r.x.B, branches, maxConditions)
	moments := slices.Concat(r.failures(e, reasons), r.handovers(e))
	for _, br := range branches {
		note := "taking the branch where " + history.Condition(br.At, int(br.Arm))
		moments = append(moments, moment{br.Seq, []history.Step{{Site: r.x.SiteOf(br.At.Pos), Note: note}}})
	}
	slices.SortStableFunc(moments, func(a, b moment) int { return cmp.Compare(a.seq, b.seq) })
	for _, m := range moments {
		s.Steps = append(s.Steps, m.steps...)
	}
	if e.Kind == Overrun {
		s.Steps = history.Expand(s.Steps, e.Overrun.Because)
	}
	s.Steps = history.Expand(s.Steps, e.trail)
	if e.Cause == TestAfter {
		s.Steps = history.Expand(s.Steps, e.origin)
	}
}

// A moment is something to tell between the origin of an event and the event.
type moment struct {
	seq   int32
	steps []history.Step
}

// failures returns the allocations that must fail for the event, unless its origin shows them.
func (r *Run) failures(e *Event, reasons map[guards.Guard]bool) (found []moment) {
	for _, success := range r.x.Successes {
		if !reasons[success.Not()] {
			continue
		}
		c := r.x.CellOf(r.x.B.Guard(success).X)
		if shown := e.origin != nil && e.origin.Last().Site == c.Origin.Last().Site && e.origin.Site == c.Origin.Site; !shown && c.Made < e.seq {
			found = append(found, moment{c.Made, history.Expand(nil, c.Origin)})
		}
	}
	return found[max(0, len(found)-maxTraceFailures):]
}

// handovers returns the calls that have put a lost block into some holder since it was allocated.
func (r *Run) handovers(e *Event) (found []moment) {
	if e.Kind != Lose {
		return nil
	}
	p, holders := &replay{Run: r}, map[*memory.Cell]bool{}
	for _, c := range r.x.Changes {
		if c.Seq < e.start || c.Seq > e.seq || c.Holder == nil || !r.solver.Holds(c.Guard) || p.pointee(c.Value) != e.cell {
			continue
		}
		if !holders[c.Holder] && c.At.Op == ir.Call && c.At != e.cell.At && (c.Holder.Kind != memory.Local || r.x.TypeOf(c.Holder).Size > 0) {
			found = append(found, moment{c.Seq, history.Expand(nil, r.x.There(c.At, history.Took, c.At.Call.Callee))})
		}
		holders[c.Holder] = true
	}
	return found
}

// branchesThatMatter returns the branches taken between the origin and the event that the event's guard rests on.
func (r *Run) branchesThatMatter(e *Event, reasons map[guards.Guard]bool) []history.Branch {
	var found []history.Branch
	for _, br := range slices.Backward(r.x.Branches) {
		if br.Seq < e.start {
			break
		}
		if br.Seq > e.seq || !r.solver.Holds(br.Guard) || !r.solver.Holds(br.Cond) {
			continue
		}
		// That an allocation succeeds goes without saying.
		matters := slices.ContainsFunc(r.solver.Reasons(br.Cond), func(reason guards.Guard) bool {
			return reasons[reason] && !slices.Contains(r.x.Successes, reason)
		})
		if matters {
			found = append(found, br)
		}
	}
	slices.Reverse(found)
	return found
}

// inputs lists the values of the parameters that the reasons mention.
func (r *Run) inputs(reasons map[guards.Guard]bool) string {
	b := r.x.B
	mentioned := map[guards.Term]bool{}
	for reason := range reasons {
		r.x.Mention(mentioned, b.Guard(reason).X, b.Guard(reason).Y)
	}
	var parts []string
	for _, p := range r.params {
		v, value := r.x.CellOf(p).Var, r.solver.Value(p)
		switch t := &r.x.Func.Unit.Types[v.Type]; {
		case !mentioned[p] || v.Name == "":
		case v.Pointer && value == 0:
			parts = append(parts, v.Name+" = NULL")
		case t.Kind != ir.Integer:
		case t.Signed:
			parts = append(parts, fmt.Sprint(v.Name, " = ", int64(value<<(64-v.Bits))>>(64-v.Bits)))
		default:
			parts = append(parts, fmt.Sprint(v.Name, " = ", value))
		}
	}
	return strings.Join(parts, ", ")
}

// context returns the condition that leads straight to an instruction, whatever the path.
func (r *Run) context(at *ir.Instr) string {
	blocks := r.x.Body.Blocks
	block := slices.IndexFunc(blocks, func(b ir.Block) bool {
		for i := range b.Instrs {
			if &b.Instrs[i] == at {
				return true
			}
		}
		return false
	})
	for range blocks {
		var ways []string
		from := -1
		for i, b := range blocks {
			for arm, succ := range b.Succs {
				if int(succ) == block {
					ways, from = append(ways, history.ArmText(&b.Instrs[len(b.Instrs)-1], arm)), i
				}
			}
		}
		if len(ways) != 1 || ways[0] != "" {
			if slices.Contains(ways, "") {
				return ""
			}
			return strings.Join(ways, " || ")
		}
		block = from
	}
	return ""
}
