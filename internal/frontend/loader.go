package frontend

import (
	"context"
	"fmt"
	"path/filepath"
	"sync"

	"github.com/saturnish/saturnish/internal/cache"
	"github.com/saturnish/saturnish/internal/frontend/cpp"
	"github.com/saturnish/saturnish/internal/frontend/lower"
	"github.com/saturnish/saturnish/internal/frontend/syntax"
	"github.com/saturnish/saturnish/internal/frontend/toolchain"
	"github.com/saturnish/saturnish/internal/ir"
	"github.com/saturnish/saturnish/internal/project"
)

// Options configures a Loader.
type Options struct {
	Root string // units name their files relative to it
	CC   string // the compiler to imitate; empty for the first found, or none
	// Compiler, if set, is what CC names. It is not asked again what it has answered.
	Compiler *toolchain.Compiler
	Cache    *cache.Store // may be nil
	// Redirect is as in a [project.Project].
	Redirect func(header string) string
	// Overlay is as in a [cpp.Library].
	Overlay map[string][]byte
}

// A Loader reads the files of one project. It is safe for concurrent use. It remembers
// the headers it has seen, so a tree that has changed needs a new one.
type Loader struct {
	root     string
	compiler *toolchain.Compiler
	library  cpp.Library
	trees    syntax.TreeCache
	cache    *cache.Store
	keys     sync.Map // from the key of a source to that of its unit, once it is known
}

// New returns a Loader. It fails only if opts names a compiler that does not exist.
func New(opts Options) (*Loader, error) {
	root, err := filepath.Abs(opts.Root)
	if err != nil {
		return nil, err
	}
	compiler := opts.Compiler
	if compiler == nil {
		if compiler, err = toolchain.Find(opts.CC); err != nil {
			return nil, err
		}
	}
	return &Loader{root: root, compiler: compiler, library: cpp.Library{Builtin: toolchain.Headers(), Redirect: opts.Redirect, Overlay: opts.Overlay}, cache: opts.Cache}, nil
}

// Load returns the IR of a file. The error is an *Error, or that of ctx.
func (l *Loader) Load(ctx context.Context, file project.File) (unit *ir.Unit, err error) {
	defer func() {
		if p := recover(); p != nil {
			unit, err = nil, &Error{Reason: printable(fmt.Sprint("internal error: ", p)), Hint: "this is a bug in saturnish"}
		}
		if ctx.Err() != nil {
			unit, err = nil, ctx.Err()
		}
	}()
	s, err := l.setup(ctx, file)
	if err != nil {
		return nil, l.explain(file, err)
	}
	if unit := l.cached(s); unit != nil {
		return unit, nil
	}
	out, err := l.preprocess(ctx, s)
	if err != nil {
		return nil, l.explain(file, err)
	}
	defer out.Release()
	parsed, err := syntax.Split(out, s.language(), &l.trees)
	if err == nil {
		defer parsed.Release()
		unit, err = lower.Unit(ctx, parsed, l.lowerOptions(s))
	}
	if err != nil {
		return nil, l.explainSyntax(file, out, err)
	}
	unit.Missing = l.missing(file, out)
	l.remember(s, out, unit)
	return unit, nil
}

// name returns how a unit names the file at path.
func (l *Loader) name(path string) string {
	if rel, ok := project.Within(l.root, path); ok {
		return rel
	}
	return path
}
