package driver

import (
	"cmp"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/saturnish/saturnish/internal/engine/history"
	"github.com/saturnish/saturnish/internal/ir"
	"github.com/saturnish/saturnish/internal/link"
	"github.com/saturnish/saturnish/internal/report/finding"
)

// Advice is given only where a model would change much, and only on the first few functions.
const (
	minHiddenBlocks   = 10
	minHiddenPercent  = 2
	minAllocatorUsers = 10
	maxAdvice         = 3
)

// tally adds up what was approximated in the project's own functions.
func (a *Analysis) tally() (total history.Tally) {
	seen := map[place]bool{} // a header's function counts once
	for _, s := range a.Program.Funcs {
		if at := (place{file: s.Unit.Files[s.Start.File], line: s.Start.Line, what: s.Name()}); !s.System && !seen[at] {
			seen[at] = true
			total.Add(a.functions[s.ID].last().result.limits)
		}
	}
	return total
}

// hidingFunctions names the unknown functions at which many blocks went out of sight.
func (a *Analysis) hidingFunctions(t history.Tally) (advice []finding.Advice) {
	hidden := map[string]int{}
	for _, why := range t.Lost {
		if strings.HasPrefix(why.Callee, ir.Undeclared) {
			continue // it needs its header, not a model
		}
		if f := a.Program.Lookup(why.Callee); why.Reason == history.UnknownCode && f != nil && f.Decl.Kind == ir.Function && !f.HasBody() && !a.hasModel(f) {
			hidden[why.Callee]++
		}
	}
	for _, name := range mostOf(hidden, max(minHiddenBlocks, t.Allocations*minHiddenPercent/100)) {
		advice = append(advice, finding.Advice{
			Problem: fmt.Sprintf("%s() has no body and no model, and hides the blocks of %d allocations. If it keeps none of them", name, hidden[name]),
			Model:   name + ` = "keeps nothing"`,
		})
	}
	return advice
}

var allocatorName = regexp.MustCompile(`(?i)(alloc0?|strn?dup|memdup)$`)

// unknownAllocators names the much-used functions that are called like allocators, and are not seen to give a new block.
func (a *Analysis) unknownAllocators() (advice []finding.Advice) {
	callers := map[*link.Symbol]int{}
	for _, f := range a.Program.Funcs {
		for _, callee := range f.Calls {
			callers[callee]++
		}
	}
	users := map[string]int{}
	for f, n := range callers {
		types := f.Unit.Types
		if !allocatorName.MatchString(f.Name()) || types[types[f.Decl.Type].Elem].Kind != ir.Pointer || a.hasModel(f) {
			continue
		}
		if own := a.functions[f.ID]; own == nil || own.last().result.limits.Allocations == 0 {
			users[f.Name()] += n
		}
	}
	for _, name := range mostOf(users, minAllocatorUsers) {
		model := "allocates; may fail"
		if strings.Contains(strings.ToLower(name), "realloc") {
			model = "reallocates 1; may fail"
		}
		advice = append(advice, finding.Advice{
			Problem: fmt.Sprintf("%s() is called by %d functions, and is not seen to allocate. If its callers have to release its result", name, users[name]),
			Model:   fmt.Sprintf("%s = %q", name, model),
		})
	}
	return advice
}

func (a *Analysis) hasModel(f *link.Symbol) bool {
	model, _ := a.opts.Library.Model(f)
	return model != nil
}

// mostOf returns the first few names whose counts reach a threshold, the highest first.
func mostOf(counts map[string]int, threshold int) []string {
	names := slices.DeleteFunc(byCount(counts), func(name string) bool { return counts[name] < threshold })
	return names[:min(len(names), maxAdvice)]
}

func byCount(counts map[string]int) []string {
	return slices.SortedFunc(maps.Keys(counts), func(x, y string) int { return cmp.Or(counts[y]-counts[x], cmp.Compare(x, y)) })
}
