package main

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// A hunk is some lines before and after a commit, with their context.
type hunk struct {
	line          int // where after began, at the time
	before, after []string
	matters       bool
}

var (
	hunkHeader = regexp.MustCompile(`^@@ -\S+ \+(\d+)`)
	// A line such as "$Id: x.c,v 1.7 $" changes with every commit, so it cannot be undone and need not be.
	versionStamp = regexp.MustCompile(`\$[A-Z]\w*: .*\$`)
)

// parseHunks reads the unified diff of one file.
func parseHunks(diff string) []hunk {
	var hunks []hunk
	for line := range strings.SplitSeq(diff, "\n") {
		if header := hunkHeader.FindStringSubmatch(line); header != nil {
			at, _ := strconv.Atoi(header[1]) // only a hint
			hunks = append(hunks, hunk{line: at})
		}
		if len(hunks) == 0 || line == "" || !strings.ContainsAny(line[:1], " +-") {
			continue
		}
		h, mark, text := &hunks[len(hunks)-1], line[0], line[1:]
		if mark != '+' {
			h.before = append(h.before, text)
		}
		if mark != '-' {
			h.after = append(h.after, text)
		}
		h.matters = h.matters || mark != ' ' && !versionStamp.MatchString(text)
	}
	return slices.DeleteFunc(hunks, func(h hunk) bool { return !h.matters })
}

// undo reverses a diff in source. A hunk may have moved since, but must match exactly.
func undo(source, diff string) (string, error) {
	hunks := parseHunks(diff)
	if len(hunks) == 0 {
		return "", errors.New("the commit does not change this file")
	}
	lines := strings.Split(source, "\n")
	start, drift := 0, 0
	for _, h := range hunks {
		distance := func(at int) int { return max(at-h.line-drift, h.line+drift-at) }
		best := -1
		for at := start; at+len(h.after) <= len(lines); at++ {
			if slices.Equal(lines[at:at+len(h.after)], h.after) && (best < 0 || distance(at) < distance(best)) {
				best = at
			}
		}
		if best < 0 {
			return "", fmt.Errorf("the fix cannot be undone: the code that it left at line %d has changed", h.line)
		}
		lines = slices.Replace(lines, best, best+len(h.after), h.before...)
		start = best + len(h.before)
		drift = start - h.line - len(h.after)
	}
	return strings.Join(lines, "\n"), nil
}
