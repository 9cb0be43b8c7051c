package toolchain

import (
	"bytes"
	"context"
	"crypto/sha256"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/saturnish/saturnish/internal/project"
)

// A Compiler is the host's C compiler, or the stand-in for one. It is safe for
// concurrent use.
type Compiler struct {
	command []string // empty for the stand-in

	mu       sync.Mutex
	dialects map[string]*Dialect
}

// Find returns the compiler that the user named, which may be followed by flags of
// its own, or else the first on PATH, or else the stand-in.
func Find(named string) (*Compiler, error) {
	c := &Compiler{dialects: map[string]*Dialect{}}
	if strings.TrimSpace(named) == "" {
		for _, name := range []string{"cc", "gcc", "clang"} {
			if path, err := exec.LookPath(name); err == nil {
				c.command = []string{path}
				break
			}
		}
		return c, nil
	}
	words := []string{named}
	if _, err := exec.LookPath(named); err != nil {
		words = strings.Fields(named)
	}
	path, err := exec.LookPath(words[0])
	if err == nil {
		path, err = filepath.Abs(path)
	}
	if err != nil {
		return nil, fmt.Errorf("cannot run the compiler %q: %w", named, err)
	}
	c.command = append([]string{path}, words[1:]...)
	return c, nil
}

// Builtin reports whether c is the stand-in.
func (c *Compiler) Builtin() bool { return len(c.command) == 0 }

// Name returns the compiler's file name. The stand-in has none.
func (c *Compiler) Name() string {
	if c.Builtin() {
		return ""
	}
	return filepath.Base(c.command[0])
}

// dialectFlags returns those of flags that a compiler may see.
func dialectFlags(flags []string) []string {
	return slices.DeleteFunc(slices.Clone(flags), func(flag string) bool {
		return strings.HasPrefix(flag, "-D") || strings.HasPrefix(flag, "-I") || !project.IsDialect(flag)
	})
}

// Dialect returns how the compiler behaves under those of flags that select a
// language or a target.
func (c *Compiler) Dialect(ctx context.Context, flags []string) (*Dialect, error) {
	flags = dialectFlags(flags)
	key := strings.Join(flags, " ")
	c.mu.Lock()
	defer c.mu.Unlock()
	d := c.dialects[key]
	if d == nil {
		if c.Builtin() {
			d = builtinDialect(flags)
		} else {
			var err error
			if d, err = c.probe(ctx, flags); err != nil {
				return nil, err
			}
		}
		// gcc takes no --target, and needs none for its own.
		d.Rejected = slices.DeleteFunc(d.Rejected, func(flag string) bool {
			target, ok := strings.CutPrefix(flag, "--target=")
			return ok && sameTarget(target, d.Target)
		})
		d.ID = sha256.Sum256(fmt.Appendf(nil, "%q %q %q %s", d.IncludeDirs, d.Sysroot, d.Operators, d.Predefined))
		c.dialects[key] = d
	}
	return d, nil
}

// preprocess runs the compiler's preprocessor on input.
func (c *Compiler) preprocess(ctx context.Context, flags []string, input string) (stdout, stderr string, err error) {
	cmd := exec.CommandContext(ctx, c.command[0], slices.Concat(c.command[1:], flags, []string{"-E", "-x", "c", "-"})...)
	cmd.Dir = filepath.Dir(c.command[0]) // anywhere but in the project
	cmd.Env = append(os.Environ(), "LC_ALL=C")
	cmd.Stdin = strings.NewReader(input)
	var out, diagnostics bytes.Buffer
	cmd.Stdout, cmd.Stderr = &out, &diagnostics
	cmd.WaitDelay = time.Second
	killChildrenOnCancel(cmd)
	if err = cmd.Run(); ctx.Err() != nil {
		err = ctx.Err()
	}
	return out.String(), diagnostics.String(), err
}
