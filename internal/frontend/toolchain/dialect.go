package toolchain

import (
	"context"
	"crypto/sha256"
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
)

// A Dialect is a compiler under one set of flags.
type Dialect struct {
	ID          [sha256.Size]byte // a hash of the other exported fields, which name the compiler's version
	Predefined  string            // #define lines, sorted
	Macros      map[string]string // the same by name
	IncludeDirs []string          // the system's, in order
	Operators   []string          // those of __has_attribute and its like that exist

	compiler *Compiler
	flags    []string
	mu       sync.Mutex
	answers  map[string]int64
}

var operators = []string{
	"__has_attribute", "__has_c_attribute", "__has_cpp_attribute", "__has_builtin", "__has_feature",
	"__has_extension", "__has_warning", "__has_declspec_attribute", "__is_identifier", "__building_module",
	"__is_target_arch", "__is_target_os", "__is_target_vendor", "__is_target_environment",
}

// usualAttributes are asked about by C libraries, so the first run of the compiler
// answers for them and most projects need no second.
var usualAttributes = []string{"__nonstring__", "__copy__", "__indirect_return__", "fallthrough", "noreturn", "unused", "format"}

// believed are the attributes that the analysis understands whatever the compiler says.
var believed = regexp.MustCompile(`^__has_attribute\((__)?ownership_(returns|takes|holds)(__)?\)$`)

// maxTries is how many flags may be rejected, one by one, before all are given up.
const maxTries = 10

const (
	operatorMark  = "__saturnish_operator_"
	attributeMark = "__saturnish_attribute_"
)

func (c *Compiler) probe(ctx context.Context, flags []string) (*Dialect, error) {
	var input strings.Builder
	for _, op := range operators {
		fmt.Fprintf(&input, "#ifdef %s\n#define %s%[1]s 1\n#endif\n", op, operatorMark)
	}
	for _, name := range usualAttributes {
		fmt.Fprintf(&input, "#ifdef __has_attribute\n#if __has_attribute(%s)\n#define %s%[1]s 1\n#endif\n#endif\n", name, attributeMark)
	}
	for tries := 1; ; tries++ {
		stdout, stderr, err := c.preprocess(ctx, append(slices.Clip(flags), "-dM", "-v"), input.String())
		if err == nil {
			return c.describe(flags, stdout, stderr)
		}
		if ctx.Err() != nil {
			return nil, err
		}
		// The database may be that of another compiler, with flags that this one lacks.
		complaint := firstError(stderr, err)
		if len(flags) == 0 {
			return nil, fmt.Errorf("%s failed: %s", filepath.Base(c.command[0]), complaint)
		}
		if flags = withoutRejected(flags, complaint); tries == maxTries {
			flags = nil
		}
	}
}

func firstError(stderr string, err error) string {
	for line := range strings.Lines(stderr) {
		if strings.Contains(line, "error: ") {
			return strings.TrimSpace(line)
		}
	}
	return err.Error()
}

// withoutRejected drops the flag that a complaint names, by itself or by its value,
// or else the last.
func withoutRejected(flags []string, complaint string) []string {
	i := slices.IndexFunc(flags, func(flag string) bool {
		_, value, ok := strings.Cut(flag, "=")
		return strings.Contains(complaint, "'"+flag+"'") || ok && strings.Contains(complaint, "'"+value+"'")
	})
	if i < 0 {
		i = len(flags) - 1
	}
	return slices.Delete(slices.Clone(flags), i, i+1)
}

func (c *Compiler) describe(flags []string, stdout, stderr string) (*Dialect, error) {
	d := &Dialect{compiler: c, flags: flags, answers: map[string]int64{}}
	d.setPredefined(stdout)
	if d.Macros["__SIZEOF_POINTER__"] == "" {
		return nil, fmt.Errorf("%s does not answer as gcc or clang would", filepath.Base(c.command[0]))
	}
	for _, op := range operators {
		if d.Macros[operatorMark+op] != "" {
			d.Operators = append(d.Operators, op)
		}
	}
	for _, name := range usualAttributes {
		d.answers["__has_attribute("+name+")"] = d.Int(attributeMark+name, 0)
	}
	_, list, _ := strings.Cut(stderr, "#include <...> search starts here:")
	list, _, _ = strings.Cut(list, "End of search list.")
	for line := range strings.Lines(list) {
		if dir := strings.TrimSpace(line); filepath.IsAbs(dir) && !strings.HasSuffix(dir, "(framework directory)") {
			d.IncludeDirs = append(d.IncludeDirs, filepath.Clean(dir))
		}
	}
	return d, nil
}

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
