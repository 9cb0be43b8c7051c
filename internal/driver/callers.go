package driver

import (
	"bytes"
	"context"
	"maps"
	"slices"
	"sync"

	"github.com/saturnish/saturnish/internal/engine/confirm"
	"github.com/saturnish/saturnish/internal/link"
)

// questionTasks holds the tasks that answer questions. They are made on demand, and cached like any other.
type questionTasks struct {
	mu    sync.Mutex
	tasks map[digest]*task
}

// askCallers lets each function's callers have their say on its findings.
func (a *Analysis) askCallers(ctx context.Context) error {
	a.asked.tasks = map[digest]*task{}
	var asking []*function
	for _, s := range a.Program.Funcs {
		callees := slices.Clip(s.Calls)
		for _, call := range a.indirect[s] {
			callees = append(callees, call.Targets...)
		}
		for _, callee := range callees {
			if f := a.functions[callee.ID]; f != nil && (len(f.callers) == 0 || f.callers[len(f.callers)-1] != s) {
				f.callers = append(f.callers, s)
			}
		}
		f := a.functions[s.ID]
		if len(f.last().result.findings) > 0 {
			asking = append(asking, f)
		}
	}
	return a.parallel(ctx, "confirming", len(asking), func(i int) {
		f := asking[i]
		for _, c := range f.last().result.findings {
			if confirm.AskCallers(callers{a}, f.Symbol, &c) {
				f.findings = append(f.findings, c)
			}
		}
	})
}

// callers implements confirm.Callers.
type callers struct{ *Analysis }

func (c callers) Of(f *link.Symbol) ([]*link.Symbol, bool) {
	list := c.functions[f.ID].callers
	return list, f.Decl.Static && f.Called && !f.AddressTaken && len(list) > 0 && len(f.Unit.Dropped) == 0
}

func (c callers) Writes(member string) bool { return c.ownership.Writes(member) }

func (c callers) Ask(caller *link.Symbol, q confirm.Question) confirm.Answer {
	f := c.functions[caller.ID]
	t := &task{function: f, pass: f.last().pass, question: &q}
	id := c.identity(t)
	c.asked.mu.Lock()
	if c.asked.tasks[id] == nil {
		c.asked.tasks[id] = t
	}
	t = c.asked.tasks[id]
	c.asked.mu.Unlock()
	return c.resultOf(t).answer
}

// allTasks returns the planned tasks and those that have answered questions, in a fixed order.
func (a *Analysis) allTasks() []*task {
	all := slices.Clip(a.tasks)
	for _, id := range slices.SortedFunc(maps.Keys(a.asked.tasks), func(x, y digest) int { return bytes.Compare(x[:], y[:]) }) {
		all = append(all, a.asked.tasks[id])
	}
	return all
}
