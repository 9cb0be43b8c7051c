package driver

import (
	"cmp"
	"slices"
	"sync"

	"github.com/saturnish/saturnish/internal/callgraph"
	"github.com/saturnish/saturnish/internal/engine/confirm"
	"github.com/saturnish/saturnish/internal/engine/ownership"
	"github.com/saturnish/saturnish/internal/link"
	"github.com/saturnish/saturnish/internal/report/finding"
	"github.com/saturnish/saturnish/memmodel"
)

// cyclePasses is how often the functions on a cycle of calls may be analysed. A
// later pass repeats only those whose callees' summaries have changed in kind.
const cyclePasses = 3

// An Analysis is a linked program, and the results of its functions as they become known.
type Analysis struct {
	Program  *link.Program
	Failures []finding.Failure
	// PartlyRead lists the files that were read without some of their headers.
	PartlyRead []finding.Failure

	opts        Options
	files       int
	checking    bool         // as opposed to answering a question about the program
	functions   []*function  // by symbol; nil without a body
	tasks       []*task      // in an order in which few have to wait
	definitions []definition // by symbol
	fileCaches  map[*link.Unit]*fileCache
	earlier     map[digest][]stored     // for a variant, in place of the cache
	summaries   map[taskKey]*result     // for a variant, those of the original
	executors   chan *memmodel.Executor // idle ones, whose memory is worth keeping
	ownership   *ownership.Program      // nil until it is asked for
	asked       questionTasks
	clock       clock
	indirect    callgraph.Graph
}

// A function is a function with a body, and its place in the bottom-up order.
type function struct {
	*link.Symbol
	callees   []*function
	index     int // callees come first, except on cycles
	height    int // of its component above the leaves of the call graph
	component int
	callers   []*link.Symbol
	findings  []confirm.Candidate // those of its last pass that its callers have not refuted
	passes    []*task
	audits    []confirm.Audit

	number, low int // for finding the components
}

// A task is one pass over one function.
type task struct {
	*function
	pass     int
	question *confirm.Question // if set, the task only answers it
	level    int               // the longest chain of tasks that it waits for
	once     sync.Once
	result   *result
}

func (f *function) last() *task { return f.passes[len(f.passes)-1] }

// sees returns the task whose summary t uses for a call of callee. If there is none,
// as for a callback that stands higher than t, it says whether that is because the first pass over a cycle has not come to it.
func (t *task) sees(callee *function) (other *task, recursive bool) {
	switch {
	case callee.component == t.component && callee.index < t.index:
		return callee.passes[t.pass], false
	case callee.component == t.component && t.pass > 0:
		return callee.passes[t.pass-1], false
	case callee.height < t.height:
		return callee.last(), false
	}
	return nil, callee.component == t.component
}

func (a *Analysis) plan() {
	a.definitions, a.fileCaches = make([]definition, len(a.Program.Symbols)), map[*link.Unit]*fileCache{}
	for _, u := range a.Program.Units {
		a.fileCaches[u] = new(fileCache)
	}
	a.executors = make(chan *memmodel.Executor, 2*a.opts.Jobs)
	a.functions = make([]*function, len(a.Program.Symbols))
	for _, s := range a.Program.Funcs {
		a.functions[s.ID] = &function{Symbol: s}
	}
	var roots []*function
	for _, s := range a.Program.Funcs {
		f := a.functions[s.ID]
		for _, callee := range a.calls(s) {
			if !a.hasModel(callee) && a.functions[callee.ID] != nil {
				f.callees = append(f.callees, a.functions[callee.ID])
			}
		}
		roots = append(roots, f)
	}
	// Callbacks are ordered as early as they can be.
	slices.SortStableFunc(roots, func(f, g *function) int { return btoi(g.AddressTaken) - btoi(f.AddressTaken) })
	o := orderer{add: a.addComponent}
	for _, f := range roots {
		if f.number == 0 {
			o.visit(f)
		}
	}
	// A call through a pointer may ask for any lower function, which had better be done by then.
	slices.SortStableFunc(a.tasks, func(t, u *task) int { return cmp.Or(t.height-u.height, t.level-u.level) })
}

// callbacks returns the functions that f names, itself or through a table.
func (a *Analysis) callbacks(f *link.Symbol) []*function {
	const maxTable = 64 // a larger one is a dispatch table, not something to pass
	var found []*function
	for _, ref := range f.Refs {
		named := []*link.Symbol{ref}
		if ref.Constant && len(ref.Refs) <= maxTable {
			named = ref.Refs
		}
		for _, s := range named {
			if callback := a.functions[s.ID]; callback != nil {
				found = append(found, callback)
			}
		}
	}
	return found
}

func btoi(b bool) int {
	if b {
		return 1
	}
	return 0
}

func (a *Analysis) addComponent(members []*function) {
	passes := 1
	if len(members) > 1 || slices.Contains(members[0].callees, members[0]) {
		passes = cyclePasses
	}
	height := 0
	for _, f := range members {
		for _, callee := range f.callees {
			if callee.component != f.component {
				height = max(height, callee.height+1)
			}
		}
	}
	// One that passes a callback is put above it, unless that would make a cycle.
	for _, f := range members {
		for _, callback := range a.callbacks(f.Symbol) {
			if len(callback.passes) > 0 {
				height = max(height, callback.height+1)
			}
		}
	}
	for _, f := range members {
		f.height = height
	}
	for pass := range passes {
		for _, f := range members {
			t := &task{function: f, pass: pass}
			if pass > 0 {
				t.level = f.last().level + 1
			}
			f.passes = append(f.passes, t)
			for _, callee := range f.callees {
				if other, _ := t.sees(callee); other != nil {
					t.level = max(t.level, other.level+1)
				}
			}
			a.tasks = append(a.tasks, t)
		}
	}
}

// An orderer finds the strongly connected components of the call graph, callees first.
type orderer struct {
	add              func(members []*function)
	finished         []*function // those whose component is still open, in the order of finishing
	visited, ordered int
}

func (o *orderer) visit(f *function) {
	o.visited++
	f.number, f.low = o.visited, o.visited
	start := len(o.finished)
	for _, callee := range f.callees {
		if callee.number == 0 {
			o.visit(callee)
		}
		if callee.component == 0 {
			f.low = min(f.low, callee.low)
		}
	}
	if o.finished = append(o.finished, f); f.low < f.number {
		return
	}
	members := o.finished[start:]
	for _, member := range members {
		o.ordered++
		member.index, member.component = o.ordered, f.number
	}
	o.add(members)
	o.finished = o.finished[:start]
}
