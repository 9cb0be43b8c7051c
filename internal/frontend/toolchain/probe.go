package toolchain

import (
	"context"
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"sort"
	"strings"
)

var operators = []string{
	"__has_attribute", "__has_c_attribute", "__has_cpp_attribute", "__has_builtin", "__has_feature",
	"__has_extension", "__has_warning", "__has_declspec_attribute", "__is_identifier", "__building_module",
	"__is_target_arch", "__is_target_os", "__is_target_vendor", "__is_target_environment",
}

// usualAttributes are asked about by C libraries, so the first run of the compiler
// answers for them and most projects need no second.
var usualAttributes = []string{"__nonstring__", "__copy__", "__indirect_return__", "fallthrough", "noreturn", "unused", "format"}

// maxTries is how often flags may be rejected before all are given up.
const maxTries = 20

const (
	operatorMark  = "__saturnish_operator_"
	attributeMark = "__saturnish_attribute_"
	sysrootMark   = "/__saturnish_sysroot"
)

// c23 is the value of __STDC_VERSION__ in that standard.
const c23 = "202311L"

// draftNames are what compilers called C23 before it was published.
var draftNames = map[string]string{"-std=c23": "-std=c2x", "-std=gnu23": "-std=gnu2x", "-std=iso9899:2024": "-std=c2x"}

var (
	targetLine = regexp.MustCompile(`(?m)^Target: (\S+)`)
	// A compiler that is given a missing directory below its sysroot says where it looked.
	sysrootLine = regexp.MustCompile(`(?m)^ignoring nonexistent directory "([^=].*)` + sysrootMark + `"`)
	// Clang only warns of a flag that is for another target.
	unusedLine = regexp.MustCompile(`argument unused during compilation: '(-m[^']+)'`)
	draftLine  = regexp.MustCompile(`(?m)^(#define __STDC_VERSION__) 202000L`)
)

// probe asks the compiler for its dialect under as many of the flags as it takes. The
// database may be that of another compiler, with flags that this one lacks.
func (c *Compiler) probe(ctx context.Context, flags []string) (*Dialect, error) {
	var input strings.Builder
	for _, op := range operators {
		fmt.Fprintf(&input, "#ifdef %s\n#define %s%[1]s 1\n#endif\n", op, operatorMark)
	}
	for _, name := range usualAttributes {
		fmt.Fprintf(&input, "#ifdef __has_attribute\n#if __has_attribute(%s)\n#define %s%[1]s 1\n#endif\n#endif\n", name, attributeMark)
	}
	var rejected []string
	renamed := false
	for tries := 1; ; tries++ {
		stdout, stderr, err := c.preprocess(ctx, append(slices.Clip(flags), "-dM", "-v", "-I="+sysrootMark), input.String())
		switch {
		case err == nil:
			if renamed {
				stdout = draftLine.ReplaceAllString(stdout, "$1 "+c23)
			}
			return c.describe(flags, rejected, stdout, stderr)
		case ctx.Err() != nil:
			return nil, err
		case len(flags) == 0:
			return nil, fmt.Errorf("%s failed: %s", c.Name(), append(errorLines(stderr), err.Error())[0])
		case tries == maxTries:
			rejected, flags = append(rejected, flags...), nil
			continue
		}
		blamed := c.blame(ctx, flags, stderr)
		var rest []string
		for _, flag := range flags {
			switch {
			case !slices.Contains(blamed, flag):
				rest = append(rest, flag)
			case draftNames[flag] != "":
				rest, renamed = append(rest, draftNames[flag]), true
			default:
				rejected = append(rejected, flag)
			}
		}
		flags = rest
	}
}

func errorLines(stderr string) []string {
	var lines []string
	for line := range strings.Lines(stderr) {
		if strings.Contains(line, "error: ") {
			lines = append(lines, strings.TrimSpace(line))
		}
	}
	return lines
}

// blame returns the flags that the errors name, by themselves or by their values, or
// else the one at which the command line stops working.
func (c *Compiler) blame(ctx context.Context, flags []string, stderr string) []string {
	var blamed []string
	for _, line := range errorLines(stderr) {
		line, _, _ = strings.Cut(line, "did you mean")
		for _, flag := range flags {
			_, value, ok := strings.Cut(flag, "=")
			if strings.Contains(line, "'"+flag+"'") || ok && strings.Contains(line, "'"+value+"'") {
				blamed = append(blamed, flag)
			}
		}
	}
	if blamed != nil {
		return blamed
	}
	i := sort.Search(len(flags)-1, func(i int) bool {
		_, _, err := c.preprocess(ctx, flags[:i+1], "")
		return err != nil
	})
	return flags[i : i+1]
}

func (c *Compiler) describe(flags, rejected []string, stdout, stderr string) (*Dialect, error) {
	d := &Dialect{compiler: c, flags: flags, Rejected: rejected, answers: map[string]int64{}}
	d.setPredefined(stdout)
	if d.Macros["__SIZEOF_POINTER__"] == "" {
		return nil, fmt.Errorf("%s does not answer as gcc or clang would", c.Name())
	}
	for _, op := range operators {
		if d.Macros[operatorMark+op] != "" {
			d.Operators = append(d.Operators, op)
		}
	}
	for _, name := range usualAttributes {
		d.answers["__has_attribute("+name+")"] = d.Int(attributeMark+name, 0)
	}
	if m := targetLine.FindStringSubmatch(stderr); m != nil {
		d.Target = m[1]
	}
	if m := sysrootLine.FindStringSubmatch(stderr); m != nil {
		d.Sysroot = m[1]
	}
	for _, m := range unusedLine.FindAllStringSubmatch(stderr, -1) {
		d.Rejected = append(d.Rejected, m[1])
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
