package cpp

import (
	"fmt"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/saturnish/saturnish/internal/project"
)

// directive carries out the next directive of f, which it may leave dangling.
func (r *run) directive(f *frame) {
	d := &f.source.file.directives[f.directive]
	at := Token{File: f.index, At: d.start, End: d.start}
	r.workBefore += int(d.end - d.start) // a long run of directives is no macro's work
	r.spend(at, int(d.end-d.start))
	f.resumeAfter(f.directive)
	switch d.kind {
	case dirIgnored, dirEndif:
	case dirIf, dirIfdef, dirIfndef:
		for directives := f.source.file.directives; !r.holds(f, d); d = &directives[d.next] {
			f.resumeAfter(int(d.next))
		}
	case dirElif, dirElifdef, dirElifndef, dirElse:
		for directives := f.source.file.directives; d.kind != dirEndif; d = &directives[d.next] {
			f.resumeAfter(int(d.next))
		}
	case dirDefine:
		if d.macro == nil {
			r.failf(at, "malformed #define")
		}
		r.define(d.macro, f.source.System)
	case dirUndef:
		name := r.macroName(f, d)
		if r.settled[name] = true; r.lookup(name) != nil {
			r.bind(name, nil)
		}
	case dirInclude, dirIncludeNext:
		toks := f.operands(nil, d)
		if len(toks) > 0 && toks[0].Kind == Ident && r.lacksHeader() && r.lookup(toks[0].Sym) == nil {
			r.miss(at, toks[0].Sym.String())
			break
		}
		r.include(at, r.headerLookup(at, toks, d.kind == dirIncludeNext), f.source.System)
	case dirEmbed:
		r.embed(at, f.operands(nil, d))
	case dirLine:
		r.line(f, d)
	case dirPragma:
		r.pragma(f.operands(nil, d))
	case dirError:
		if !r.lacksHeader() {
			r.fail(at, &Error{Reason: fmt.Sprintf("#error %.200s", join(f.operands(nil, d), spelling)), unconfigured: r.wantsConfig})
		}
	case dirUnknown:
		r.failf(at, "unknown directive #%.40s", f.source.file.toks[d.start+1].Sym)
	}
}

// resumeAfter continues with the text that follows directive n; -1 is the start.
func (f *frame) resumeAfter(n int) {
	file := f.source.file
	f.directive, f.pos, f.stop = n+1, 0, int32(len(file.toks))
	if n >= 0 {
		f.pos = file.directives[n].end
	}
	if n+1 < len(file.directives) {
		f.stop = file.directives[n+1].start
	}
}

func (f *frame) operands(dst []Token, d *directive) []Token {
	for _, tok := range f.source.file.toks[d.args:d.end] {
		tok.File = f.index
		dst = append(dst, tok)
	}
	return dst
}

func (r *run) macroName(f *frame, d *directive) Sym {
	toks := f.source.file.toks
	if d.args == d.end || toks[d.args].Kind != Ident {
		r.failf(Token{File: f.index, At: d.start}, "#%s lacks the name of a macro", toks[d.start+1].Sym)
	}
	return toks[d.args].Sym
}

// holds reports whether the group after a conditional directive is the one to read.
func (r *run) holds(f *frame, d *directive) bool {
	if r.lacksHeader() && d.kind != dirElse && d.kind != dirEndif && f.source.file.directives[f.directive].kind == dirError {
		return false // no build that works takes this group
	}
	switch d.kind {
	case dirIfdef, dirElifdef:
		return r.tested(r.macroName(f, d)) != nil
	case dirIfndef, dirElifndef:
		name := r.macroName(f, d)
		if next := f.source.file.directives[f.directive].macro; next != nil && next.name == name {
			return r.lookup(name) == nil // an include guard, or a default
		}
		return r.tested(name) == nil
	case dirIf, dirElif:
		toks := f.operands(r.buffer(), d)
		defer r.release(toks)
		return r.condition(Token{File: f.index, At: d.start}, toks)
	}
	return true
}

// headerLookup returns the lookup for the operands of #include or __has_include.
func (r *run) headerLookup(at Token, toks []Token, next bool) Lookup {
	if len(toks) > 0 && toks[0].Kind == Ident {
		toks = r.expandList(nil, toks)
	}
	var name string
	switch end := slices.IndexFunc(toks, func(t Token) bool { return t.Sym == '>' }); {
	case len(toks) > 0 && (toks[0].Kind == String || toks[0].Kind == headerName):
		name = toks[0].Sym.String()
	case end > 0 && toks[0].Sym == '<':
		name = "<" + join(toks[1:end], spelling) + ">"
	}
	if len(name) < 3 || name[0] != '"' && name[0] != '<' {
		r.failf(at, `#include expects "FILE" or <FILE>`)
	}
	f := &r.frames[len(r.frames)-1]
	q := Lookup{Name: name[1 : len(name)-1]}
	switch {
	case next && f.dir >= 0:
		q.Start = f.dir + 1
	case next && len(r.frames) > 1:
	case name[0] == '"':
		q.Beside = f.source.dir
	default:
		q.Start = r.cfg.Search.angled
	}
	return q
}

// find answers q, and records that the output depends on the answer.
func (r *run) find(q Lookup) (Found, *Read) {
	i, ok := r.looked[q]
	if !ok {
		i = len(r.out.Reads)
		r.looked[q] = i
		r.out.Reads = append(r.out.Reads, Read{Lookup: q, Found: r.cfg.Search.Find(q)})
	}
	return r.out.Reads[i].Found, &r.out.Reads[i]
}

// locate finds the file of a directive. The path is empty if there is none.
func (r *run) locate(q Lookup) (Found, *Read) {
	found, read := r.find(q)
	if found.Path == "" {
		q.Loose = true
		found, read = r.find(q)
	}
	return found, read
}

func (r *run) include(at Token, q Lookup, fromSystem bool) {
	if len(r.frames) >= maxIncludeDepth {
		r.failf(at, "#include nests deeper than the limit of %d", maxIncludeDepth)
	}
	if r.includes++; r.includes > maxIncludes {
		r.failf(at, "#include is used more than the limit of %d times", maxIncludes)
	}
	found, read := r.locate(q)
	if found.Path == "" {
		r.miss(at, q.Name)
		return
	}
	index, ok := r.sources[found.Path]
	if !ok {
		_, inProject := project.Within(r.cfg.Root, found.Path)
		system := found.dir >= 0 && r.cfg.Search.dirs[found.dir].System || fromSystem && (found.dir < 0 || !inProject)
		index = r.register(found.Path, r.lib.files.get(reading{found.Path, r.cfg.Trigraphs}, r.lib.load), system)
	}
	source := r.out.Sources[index]
	read.Sum, read.Opened = source.file.sum, true
	if !r.seenOnce(source) {
		r.enter(index, found.dir)
	}
}

// register adds a file to the sources of the output.
func (r *run) register(path string, f lexed, system bool) uint16 {
	if f.err != nil {
		panic(bailout{f.err})
	}
	if len(r.out.Sources) == maxFiles {
		r.failf(Token{At: maxTokens}, "it includes more than the limit of %d files", maxFiles)
	}
	index := uint16(len(r.out.Sources))
	r.sources[path] = index
	r.out.Sources = append(r.out.Sources, &Source{Path: path, System: system, dir: filepath.Dir(path), file: f.file})
	return index
}

func (r *run) enter(index uint16, dir int) {
	f := frame{source: r.out.Sources[index], index: index, dir: dir}
	f.resumeAfter(-1)
	r.frames = append(r.frames, f)
}

// embed supplies the bytes of a file as a list of numbers. Parameters are not supported.
func (r *run) embed(at Token, toks []Token) {
	q := r.headerLookup(at, toks, false)
	found, _ := r.locate(q)
	if found.Path == "" {
		r.fail(at, &Error{Reason: q.Name + " not found", Missing: q.Name})
	}
	data, err := r.lib.read(nil, found.Path)
	if err != nil {
		r.failf(at, "#embed: %v", err)
	}
	if len(r.out.Tokens)+2*len(data) > maxTokens {
		r.fail(at, tooMany(0, "#embed makes"))
	}
	r.spend(at, 2*len(data))
	for i, b := range data {
		if i > 0 {
			r.out.Tokens = append(r.out.Tokens, at.supply(Token{Sym: ',', Kind: Punct}))
		}
		r.out.Tokens = append(r.out.Tokens, at.supply(Token{Sym: Intern(strconv.Itoa(int(b))), Kind: Number}))
	}
}

// line records a #line. It moves positions only into another file of the project,
// such as a grammar: there the user can look, and edit.
func (r *run) line(f *frame, d *directive) {
	at := Token{File: f.index, At: d.start}
	toks := r.expandList(nil, f.operands(nil, d))
	if len(toks) == 0 {
		r.failf(at, "#line lacks its number")
	}
	number, err := strconv.ParseInt(toks[0].Sym.String(), 10, 32)
	if err != nil {
		r.failf(at, "#line lacks its number")
	}
	source := f.source
	if n := len(source.marks); n > 0 && source.marks[n-1].at >= d.end {
		return // the file is being read again
	}
	mark := source.mark(d.end)
	mark.at, mark.shift = d.end, int32(number)-source.file.places[d.end-1].line-1
	if len(toks) > 1 && toks[1].Kind == String {
		mark.name, mark.path = strings.ReplaceAll(strings.Trim(toks[1].Sym.String(), `"`), `\\`, `\`), ""
		for _, dir := range []string{source.dir, r.cfg.Dir, r.cfg.Root} {
			if _, ok := project.Within(r.cfg.Root, resolve(dir, mark.name)); ok && mark.path == "" {
				found, _ := r.find(Lookup{Name: mark.name, Beside: dir, Start: -1})
				mark.path = found.Path
			}
		}
	}
	source.marks = append(source.marks, mark)
}

func resolve(dir, name string) string {
	if filepath.IsAbs(name) {
		return name
	}
	return filepath.Join(dir, name)
}
