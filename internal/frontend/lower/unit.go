package lower

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"

	"modernc.org/cc/v4"

	"github.com/saturnish/saturnish/internal/frontend/cpp"
	"github.com/saturnish/saturnish/internal/frontend/ctype"
	"github.com/saturnish/saturnish/internal/frontend/syntax"
	"github.com/saturnish/saturnish/internal/ir"
)

// Options describes the compiler that the file is meant for.
type Options struct {
	Target       *ctype.Target
	C23          bool
	GNUInline    bool                     // inline has the meaning it had in GNU C89
	MSExtensions bool                     // a member may be a bare struct name
	Name         func(path string) string // a file's name in the unit
}

// A lowerer holds the state of one unit.
type lowerer struct {
	site
	*builder
	opts   Options
	target *ctype.Target
	file   *syntax.File
	unit   *ir.Unit

	fileScope *scope
	progress  []progress // by declaration
	depth     int        // of declarations being read on behalf of one another
	work      int
	entities  []*entity // what a SymbolAddr indexes until it is published
	external  map[cpp.Sym]*entity
	strings   map[string]*entity
	published []*entity
	types     typeTable
	files     map[string]int32
	unknown   *ctype.Type
	lastPath  string
	lastFile  int32
}

// A site is where the lowerer is. It is saved and restored around every excursion.
type site struct {
	tree       *syntax.Tree
	position   int // the top-level declaration; later ones are not yet visible
	scope      *scope
	block      int32     // where instructions go
	live       *variable // the innermost local in scope
	last       int       // the furthest token seen
	silent     bool      // the instructions will be thrown away
	static     bool      // in a constant expression or the initialiser of a static
	assumed    bool      // in the argument of assert
	asserting  bool      // in a statement that starts with an assertion macro
	uncompiled bool      // in an assertion that the compiler never saw, which must leave no trace
	nesting    int       // of statements
	breaks     exit
	repeats    exit
	cases      *caseList
}

// Unit lowers what a file defines and all that this reaches. A fault is a
// *syntax.Error, and is returned only if it leaves nothing to analyse.
func Unit(ctx context.Context, file *syntax.File, opts Options) (*ir.Unit, error) {
	l := &lowerer{
		builder: newBuilder(), opts: opts, target: opts.Target, file: file,
		unit:      &ir.Unit{Path: opts.Name(file.Sources[0].Path), PtrBits: opts.Target.PointerBits()},
		fileScope: &scope{}, progress: make([]progress, len(file.Decls)),
		external: map[cpp.Sym]*entity{}, strings: map[string]*entity{}, files: map[string]int32{},
	}
	defer l.release()
	l.scope = l.fileScope
	l.fileIndex(file.Sources[0].Path)
	for _, name := range syntax.BuiltinTypes {
		l.fileScope.bind(name, &object{kind: typeName, typ: l.target.PointerTo(l.target.Void)})
	}
	var fault *syntax.Error
	for n, next := 0, 0; n < len(file.Decls) || next < len(l.published); {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		l.reset()
		if n < len(file.Decls) {
			if err := l.root(n); fault == nil {
				fault = err
			}
			n++
		} else {
			l.complete(l.published[next])
			next++
		}
	}
	if fault != nil && len(l.unit.Funcs) == 0 && len(file.Missing) == 0 {
		return nil, fault
	}
	for _, e := range l.published {
		l.unit.Symbols = append(l.unit.Symbols, e.symbol)
	}
	l.unit.Types = l.finishTypes()
	return l.unit, nil
}

// root publishes what declaration n defines, if the unit must have it even when
// nothing uses it. That excludes what is static or inline in a header.
func (l *lowerer) root(n int) *syntax.Error {
	d := &l.file.Decls[n]
	source := l.file.Sources[l.file.Tokens[max(d.Name, d.From)].File]
	inSource := source == l.file.Sources[0] || filepath.Ext(source.Path) == ".c"
	defines := d.Body != 0 || d.Storage
	if !inSource && (!defines || d.Static || source.System) {
		return nil
	}
	err := l.try(func() { l.read(n) })
	if err != nil && (defines || d.Name < 0) {
		l.drop(max(d.Name, d.From), err)
		return err
	}
	for _, e := range l.progress[n].declares {
		if e.body >= 0 && (inSource || !l.isInlineOnly(e)) || e.symbol.Defined && (inSource || !e.symbol.Static) {
			l.publish(e)
		}
	}
	return nil
}

func (l *lowerer) drop(name int, err *syntax.Error) {
	reason := err.Reason
	at, pos := l.pos(err.Token), l.pos(name)
	if at.File != pos.File {
		reason = fmt.Sprintf("%s:%d: %s", l.unit.Files[at.File], at.Line, reason)
	} else {
		reason = fmt.Sprintf("line %d: %s", at.Line, reason)
	}
	l.unit.Dropped = append(l.unit.Dropped, ir.Dropped{Name: l.sym(name).String(), Pos: pos, Reason: reason})
}

// try runs do as an excursion, and returns the fault that ended it, if any.
func (l *lowerer) try(do func()) (err *syntax.Error) {
	saved, depth := l.site, l.depth
	defer func() {
		switch p := recover().(type) {
		case nil:
		case *syntax.Error:
			err = p
		default: // C that no compiler takes, in a way that is not checked for
			err = &syntax.Error{Token: l.last, Reason: fmt.Sprint("cannot translate this code: ", p)}
		}
		l.site, l.depth = saved, depth
	}()
	do()
	return nil
}

// failf unwinds to the nearest try.
func (l *lowerer) failf(token int, format string, args ...any) {
	panic(&syntax.Error{Token: token, Reason: fmt.Sprintf(format, args...)})
}

// spend accounts for n steps of work.
func (l *lowerer) spend(n int) {
	if l.work += n; l.work > maxWork {
		l.failf(l.last, "the file takes more than the limit of %d million steps to translate", maxWork>>20)
	}
}

func check(err error) {
	if fault, ok := errors.AsType[*syntax.Error](err); ok {
		panic(fault)
	}
}

// index returns the token of the file that tok stands for.
func (l *lowerer) index(tok *cc.Token) int {
	i := l.tree.Index(tok)
	l.last = max(l.last, i)
	return i
}

func (l *lowerer) sym(token int) cpp.Sym { return l.file.Tokens[token].Sym }

func (l *lowerer) inMacro(token int) bool { return l.assumed || l.file.Tokens[token].InMacro() }

func (l *lowerer) pos(token int) ir.Pos {
	path, line, col := l.file.Position(token)
	return ir.Pos{File: l.fileIndex(path), Line: line, Col: col}
}

func (l *lowerer) fileIndex(path string) int32 {
	if path != l.lastPath {
		index, ok := l.files[path]
		if !ok {
			index = int32(len(l.unit.Files))
			l.files[path], l.unit.Files = index, append(l.unit.Files, l.opts.Name(path))
		}
		l.lastPath, l.lastFile = path, index
	}
	return l.lastFile
}

type span = syntax.Span

func between(first, last int) span { return span{First: first, Last: last} }

// text returns the source of s. No expression is the file's first token, so the zero
// span is free to mean none.
func (l *lowerer) text(s span) string {
	if l.silent || s == (span{}) || s.Last < s.First {
		return ""
	}
	return l.file.Text(s.First, s.Last)
}
