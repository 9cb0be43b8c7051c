package main

import (
	"context"
	"fmt"
	"maps"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

// weaknesses gives the checker for each part of Juliet that is scored.
var weaknesses = map[string]string{
	"CWE401": "leak",
	"CWE415": "double-free",
	"CWE416": "use-after-free",
	"CWE476": "null-deref",
	"CWE690": "unchecked-null",
	"CWE775": "resource-leak",
}

// A file is named by its weakness, its family, its flow variant and, if the case has several, a letter.
var julietFile = regexp.MustCompile(`^((CWE\d+)_.*_(\d+))[a-z]?\.c$`)

// unscored are the families that need Windows or wide strings, and two whose flawless variant has a flaw.
var unscored = []string{"w32", "wchar_t", "null_check_after_deref", "return_freed_ptr"}

// julietCase returns the case that a file belongs to, or "" if that is not scored.
func julietCase(file string) string {
	parts := julietFile.FindStringSubmatch(path.Base(file))
	if parts == nil {
		return ""
	}
	name, checker, flow := parts[1], weaknesses[parts[2]], parts[3]
	// These flows leave the block in a global, where it is not lost.
	stillHeld := strings.HasSuffix(checker, "leak") && (flow == "45" || flow == "68")
	if checker == "" || stillHeld || slices.ContainsFunc(unscored, func(family string) bool { return strings.Contains(name, family) }) {
		return ""
	}
	return name
}

func (b *bench) juliet(ctx context.Context, tools []tool, args []string) error {
	cases, err := groupSources(filepath.Join(args[0], "testcases"), julietCase)
	if err != nil {
		return err
	}
	if len(cases) == 0 {
		return fmt.Errorf("%s: no C cases of %s in testcases", args[0], strings.Join(slices.Sorted(maps.Keys(weaknesses)), ", "))
	}
	include := filepath.Join(args[0], "testcasesupport")
	support := []string{filepath.Join(include, "io.c")}
	var trials []trial
	seen := map[string]int{}
	for _, name := range slices.Sorted(maps.Keys(cases)) {
		weakness, _, _ := strings.Cut(name, "_")
		if seen[weakness]++; (seen[weakness]-1)%b.every != 0 {
			continue
		}
		checker := weaknesses[weakness]
		trials = append(trials, trial{weakness + " " + checker, name, func(ctx context.Context, t tool) (verdict, error) {
			flawed, err := b.analyse(ctx, t, cases[name], support, []string{"-I", include, "-DOMITGOOD"})
			if err != nil {
				return verdict{}, err
			}
			flawless, err := b.analyse(ctx, t, cases[name], support, []string{"-I", include, "-DOMITBAD"})
			// Flawless variants have flaws of other kinds, which are not held against a tool.
			return verdict{found: flawed[checker] > 0, falseAlarm: flawless[checker] > 0}, err
		}})
	}
	return b.score(ctx, tools, trials, b.jobs)
}
