package toolchain

import (
	"context"
	"crypto/sha256"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
)

// A Dialect is a compiler under one set of flags.
type Dialect struct {
	ID          [sha256.Size]byte // a hash of what changes a file's reading, which names the compiler's version
	Predefined  string            // #define lines, sorted
	Macros      map[string]string // the same by name
	IncludeDirs []string          // the system's, in order
	Operators   []string          // those of __has_attribute and its like that exist
	Sysroot     string            // the compiler's own, if it has one
	Target      string            // such as x86_64-linux-gnu
	Rejected    []string          // the flags that had to be dropped

	compiler *Compiler
	flags    []string
	mu       sync.Mutex
	answers  map[string]int64
}

// believed are the attributes that the analysis understands whatever the compiler says.
var believed = regexp.MustCompile(`^__has_attribute\((__)?ownership_(returns|takes|holds)(__)?\)$`)

func (d *Dialect) setPredefined(text string) {
	d.Macros = map[string]string{}
	var lines []string
	for line := range strings.Lines(text) {
		line = strings.TrimSpace(line)
		// Old versions of gcc define __has_include in terms of a private operator.
		if definition, ok := strings.CutPrefix(line, "#define "); ok && !strings.HasPrefix(definition, "__has_") {
			name, value, _ := strings.Cut(definition, " ")
			d.Macros[name] = value
			lines = append(lines, line+"\n")
		}
	}
	slices.Sort(lines)
	d.Predefined = strings.Join(lines, "")
}

// Int returns the value of a predefined macro that is a number, or else otherwise.
func (d *Dialect) Int(name string, otherwise int64) int64 {
	if n, err := strconv.ParseInt(strings.TrimRight(d.Macros[name], "UL"), 0, 64); err == nil {
		return n
	}
	return otherwise
}

// wellFormed is all of a question that the compiler may be shown: the project wrote it.
var wellFormed = regexp.MustCompile(`^\w+\((\w+(::\w+)?|"-W[\w+=#-]+")\)$`)

// Ask evaluates a use of one of the Operators, such as "__has_builtin(__builtin_trap)".
func (d *Dialect) Ask(ctx context.Context, question string) (int64, error) {
	if believed.MatchString(question) {
		return 1, nil
	}
	d.mu.Lock()
	defer d.mu.Unlock()
	answer, ok := d.answers[question]
	if ok || d.compiler == nil || !wellFormed.MatchString(question) {
		return answer, nil
	}
	stdout, _, err := d.compiler.preprocess(ctx, append(slices.Clip(d.flags), "-P"), question+"\n")
	if ctx.Err() != nil {
		return 0, ctx.Err()
	}
	if err == nil {
		answer, _ = strconv.ParseInt(strings.TrimRight(strings.TrimSpace(stdout), "L"), 10, 64) // anything else is a no
	}
	d.answers[question] = answer
	return answer, nil
}
