package memmodel

import (
	"fmt"
	"slices"
	"strings"

	"github.com/saturnish/saturnish/guards"
	"github.com/saturnish/saturnish/internal/engine/history"
	"github.com/saturnish/saturnish/internal/ir"
)

// Story returns the path of a witness, for saturnish's own driver.
func (*Executor) Story(w *Witness) history.Trace { return w.trace }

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
			if s.Blurred = s.Blurred || t.Blurred; t.Inner != nil {
				s.Through = append(s.Through, t.Text)
			}
		}
		if e.Cause != TestAfter && e.Cause != TestBefore && e.Kind != Release {
			s.Steps = history.Expand(s.Steps, e.origin)
		}
	}
	var conditions []string
	branches := slices.DeleteFunc(r.branchesThatMatter(e, reasons), func(br history.Branch) bool { return history.Condition(br.At, int(br.Arm)) == "" })
	for _, br := range branches[max(0, len(branches)-maxTraceBranches):] {
		text := history.Condition(br.At, int(br.Arm))
		s.Steps = append(s.Steps, history.Step{Site: r.x.SiteOf(br.At.Pos), Note: "taking the branch where " + text})
		conditions = append(slices.DeleteFunc(conditions, func(c string) bool { return c == text }), text)
	}
	w.Condition = history.Conjunction(conditions[max(0, len(conditions)-maxConditions):])
	s.Steps = history.Expand(s.Steps, e.trail)
	if e.Cause == TestAfter {
		s.Steps = history.Expand(s.Steps, e.origin)
	}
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
