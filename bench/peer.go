package main

import (
	"context"
	"os"
	"regexp"
	"slices"
	"strings"

	"github.com/saturnish/saturnish/internal/project"
)

// A peer is another analyser: how to run it, and what its warnings mean.
type peer struct {
	flags    []string
	meanings []meaning // the first that fits counts
}

// A meaning gives a checker's name to the warnings with some words in their tag and text.
type meaning struct{ tag, text, checker string }

var gccAnalyzer = peer{
	flags: []string{"-fanalyzer", "-fdiagnostics-plain-output", "-S"},
	meanings: []meaning{
		{"malloc-leak", "", "leak"},
		{"file-leak", "", "resource-leak"},
		{"fd-leak", "", "resource-leak"},
		{"analyzer-possible-null-", "", "unchecked-null"},
		{"analyzer-null-", "", "null-deref"},
		{"use-after-free", "", "use-after-free"},
		{"double-free", "", "double-free"},
		{"free-of-non-heap", "", "invalid-free"},
		{"free-nonheap-object", "", "invalid-free"},
		{"mismatching-deallocation", "", "invalid-free"},
		{"stale-stack-frame", "", "stack-escape"},
		{"return-local-addr", "", "stack-escape"},
		{"use-of-uninitialized-value", "", "uninit-pointer"},
	},
}

var clangAnalyzer = peer{
	flags: []string{"--analyze", "--analyzer-output", "text"},
	meanings: []meaning{
		{"unix.Malloc", "leak", "leak"},
		{"unix.Malloc", "Use of memory after", "use-after-free"},
		{"unix.Malloc", "released memory", "double-free"},
		{"unix.Malloc", "Argument to", "invalid-free"},
		{"unix.Stream", "never closed", "resource-leak"},
		{"unix.Stream", "might be NULL", "unchecked-null"},
		{"core.StackAddressEscape", "", "stack-escape"},
		{"core.", "undefined pointer", "uninit-pointer"},
		{"core.CallAndMessage", "uninitialized value", "uninit-pointer"},
		{"core.CallAndMessage", "is null", "null-deref"},
		{"core.NullDereference", "", "null-deref"},
		{"core.NonNullParamChecker", "", "null-deref"},
		{"cstring.NullArg", "", "null-deref"},
	},
}

var warning = regexp.MustCompile(`(?m)^.*: warning: (.*) \[([^\]]+)\]$`)

// count adds the warnings in a peer's output to found. It leaves out repeats, and
// the kinds that saturnish does not look for.
func (p *peer) count(output string, found kinds) {
	seen := map[string]bool{}
	for _, w := range warning.FindAllStringSubmatch(output, -1) {
		line, text, tag := w[0], w[1], w[2]
		i := slices.IndexFunc(p.meanings, func(m meaning) bool { return strings.Contains(tag, m.tag) && strings.Contains(text, m.text) })
		if i >= 0 && !seen[line] {
			seen[line] = true
			found[p.meanings[i].checker]++
		}
	}
}

// compile runs a compiler on one file, and keeps no output. The given flags override the file's own.
func (b *bench) compile(ctx context.Context, program string, flags []string, f project.File) (process, error) {
	return b.execute(ctx, f.Dir, 0, program, slices.Concat(f.Flags, flags, []string{"-o", os.DevNull, f.Path})...)
}
