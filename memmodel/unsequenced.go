package memmodel

import (
	"slices"
	"strings"

	"github.com/saturnish/saturnish/guards"
	"github.com/saturnish/saturnish/internal/engine/history"
	"github.com/saturnish/saturnish/internal/engine/memory"
	"github.com/saturnish/saturnish/internal/ir"
)

// unsequenced returns, for each call, those that C allows to run before or after it:
// those whose results go into another operand of the same operator or call.
func unsequenced(f *ir.Func) map[*ir.Instr][]*ir.Instr {
	const maxCalls = 32 // in one expression
	rivals := map[*ir.Instr][]*ir.Instr{}
	behind := map[int32][]*ir.Instr{} // the calls that a temporary's value comes from
	for b := range f.Blocks {
		for i := range f.Blocks[b].Instrs {
			in := &f.Blocks[b].Instrs[i]
			var calls []*ir.Instr
			in.Operands(func(o *ir.Operand) {
				if o.Kind != ir.Register {
					return
				}
				others := slices.Clip(calls)
				for _, call := range behind[o.Index] {
					if slices.Contains(others, call) || len(calls) == maxCalls {
						continue // x += g() uses the address of x twice
					}
					for _, other := range others {
						if !slices.Contains(behind[o.Index], other) {
							rivals[call], rivals[other] = append(rivals[call], other), append(rivals[other], call)
						}
					}
					calls = append(calls, call)
				}
			})
			if in.Op == ir.Call {
				calls = append(calls, in)
			}
			if in.Dst != 0 && f.Regs[in.Dst].Name == "" && len(calls) > 0 {
				behind[int32(in.Dst)] = append(behind[int32(in.Dst)], calls...)
			}
		}
	}
	return rivals
}

// conflicts pairs what one run of a call touches with what the latest run of each rival did.
func (r *Run) conflicts() []Event {
	rivals := unsequenced(r.x.Body)
	latest := map[*ir.Instr][]memory.Touch{}
	var events []Event
	for rest := r.x.Touches; len(rest) > 0; {
		n := slices.IndexFunc(rest, func(t memory.Touch) bool { return t.At != rest[0].At })
		if n < 0 {
			n = len(rest)
		}
		second := rest[:n]
		for _, rival := range rivals[second[0].At] {
			events = r.compareCalls(events, latest[rival], second)
		}
		latest[second[0].At], rest = second, rest[n:]
	}
	return events
}

func (r *Run) compareCalls(events []Event, first, second []memory.Touch) []Event {
	b := r.x.B
	if len(first) == 0 || !runsBefore(r.x.Body, first[0].At, second[0].At) {
		return events // what the rival touched belongs to an earlier round of a loop
	}
	for _, t := range first {
		for _, u := range second {
			if t.Cell != u.Cell || t.Off >= u.Off+u.Size || u.Off >= t.Off+t.Size || !t.Write && !u.Write {
				continue
			}
			g := b.And(r.happens(t, first), r.happens(u, second))
			if t.Write && u.Write && t.Off == u.Off && t.Size == u.Size {
				g = b.And(g, b.Compare(guards.Eq, t.Value, u.Value).Not())
			}
			if t.Write {
				events = append(events, r.conflict(g, t, u, u.Seq))
			} else {
				events = append(events, r.conflict(g, u, t, u.Seq))
			}
		}
	}
	return events
}

func runsBefore(f *ir.Func, first, second *ir.Instr) bool {
	for b := range f.Blocks {
		for i := range f.Blocks[b].Instrs {
			if in := &f.Blocks[b].Instrs[i]; in == first || in == second {
				return in == first
			}
		}
	}
	return false
}

// happens returns the guard of a touch. A summary stores the old value again where the callee stores nothing.
func (r *Run) happens(t memory.Touch, call []memory.Touch) guards.Guard {
	b := r.x.B
	g := b.And(t.Path, t.Guard)
	old := slices.IndexFunc(call, func(u memory.Touch) bool { return !u.Write && u.Cell == t.Cell && u.Off == t.Off && u.Size == t.Size })
	if t.Write && old >= 0 {
		g = b.And(g, b.Compare(guards.Eq, t.Value, call[old].Value).Not())
	}
	return g
}

func (r *Run) conflict(g guards.Guard, write, other memory.Touch, seq int32) Event {
	subject := r.touched(write)
	step := func(t memory.Touch) *history.Trail {
		trail := &history.Trail{Site: r.x.SiteOf(t.At.Pos), Act: history.Read, Text: t.At.Call.Callee, Arg: subject}
		if t.Write {
			trail.Act = history.Wrote
		}
		return trail
	}
	e := r.event(Event{Kind: Conflict, Guard: g, Cause: Reading, trail: step(write), origin: step(other), at: write.At, seq: seq, start: seq})
	if other.Write {
		e.Cause = Writing
	}
	e.Action.Callee, e.Origin.Callee, e.Origin.Text = write.At.Call.Callee, other.At.Call.Callee, other.At.Text
	return e
}

// touched names a scalar of a variable, or one behind a parameter. Others have no name here.
func (r *Run) touched(t memory.Touch) string {
	c := t.Cell.Whole()
	part, ok := r.x.TypeOf(c).ScalarAt(t.Off)
	if !ok || c != t.Cell {
		part.Path = ""
	}
	switch {
	case c.Kind == memory.Global:
		return c.Symbol.Name() + part.Path
	case c.Var == nil || c.Var.Name == "":
		return ""
	case c.Kind == memory.Local:
		return c.Var.Name + part.Path
	case strings.HasPrefix(part.Path, "."):
		return c.Var.Name + "->" + part.Path[1:]
	}
	return "*" + c.Var.Name
}
