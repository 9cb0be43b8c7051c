package toolchain

import (
	"context"
	"regexp"
	"slices"
	"strings"

	"github.com/saturnish/saturnish/internal/project"
)

// Mismatches are where a compiler cannot read a project as its build does. Each list is
// sorted, and names a thing once.
type Mismatches struct {
	Flags     []string // that the compiler rejects
	Compilers []string // of the compile database, that are for another target
	Target    string   // what the files of those compilers are read for, if known
}

// Mismatches compares c with what files ask for. It asks the compiler, and not the cache,
// so the answer is the same on every run.
func (c *Compiler) Mismatches(ctx context.Context, files []project.File) (Mismatches, error) {
	var m Mismatches
	for _, f := range files {
		target := targetOf(f.Compiler)
		if target == "" && len(dialectFlags(f.Flags)) == 0 {
			continue
		}
		d, err := c.Dialect(ctx, f.Flags)
		if err != nil {
			return Mismatches{}, err
		}
		m.Flags = append(m.Flags, d.Rejected...)
		if target != "" && !sameTarget(target, d.Target) {
			m.Compilers, m.Target = append(m.Compilers, f.Compiler), d.Target
		}
	}
	slices.Sort(m.Flags)
	slices.Sort(m.Compilers)
	m.Flags, m.Compilers = slices.Compact(m.Flags), slices.Compact(m.Compilers)
	return m, nil
}

var (
	prefixedCompiler = regexp.MustCompile(`^(.+)-(gcc|cc|clang|g\+\+|c\+\+|clang\+\+)\b`)
	// What stands before the name of a compiler is its target, except in these wrappers of the host's.
	hostWrapper = regexp.MustCompile(`^(musl|c89|c99|llvm|afl|hfuzz|color|ccache)$`)
	// These are for other machines whatever their prefix.
	crossCompiler = regexp.MustCompile(`^(emcc|sdcc|armcc|armclang|icc(arm|avr|rx)|cl|clang-cl)\b`)
)

// CanImitate reports whether a compiler of that name answers as gcc and clang do, and so is of use with --cc.
func CanImitate(compiler string) bool {
	name := crossCompiler.FindString(compiler)
	return name == "" || name == "emcc" || name == "armclang"
}

// targetOf returns what a compiler's name says of its target, or "" if it may be the host's.
func targetOf(compiler string) string {
	if m := prefixedCompiler.FindStringSubmatch(compiler); m != nil && !hostWrapper.MatchString(m[1]) {
		return m[1]
	}
	return crossCompiler.FindString(compiler)
}

// sameTarget compares two names of targets, such as x86_64-linux-gnu and x86_64-pc-linux-gnu.
func sameTarget(a, b string) bool { return slices.Equal(targetParts(a), targetParts(b)) }

var (
	// Vendors change no code, and GNU is what Linux has unless another C library is named.
	idlePart     = regexp.MustCompile(`^(pc|unknown|none|redhat|suse|alpine|conda|w64|gnu)$`)
	partSynonyms = map[string]string{"amd64": "x86_64", "arm64": "aarch64", "i486": "i386", "i586": "i386", "i686": "i386", "mingw32": "windows"}
)

func targetParts(target string) []string {
	parts := slices.DeleteFunc(strings.Split(target, "-"), idlePart.MatchString)
	for i, part := range parts {
		if usual, ok := partSynonyms[part]; ok {
			parts[i] = usual
		}
	}
	return parts
}
