package cpp

import (
	"context"
	"crypto/sha256"
	"errors"
	"path/filepath"
	"slices"
	"sync"
)

// A Config is what a compiler and its command line contribute to a run.
type Config struct {
	Root     string // __FILE__ is relative to it, so that it is the same in every checkout
	Dir      string // where the compiler would have run
	Search   *Search
	Preludes []string // text to read first: predefined macros, -D and -U
	Macros   []string // -imacros
	Includes []string // -include
	C23      bool     // true is a keyword

	Trigraphs bool
	// Inferred is set if no build gave the flags, so that they may lack -DHAVE_CONFIG_H.
	Inferred bool
	// Retarget returns the predefined macros under the options of #pragma GCC target, such as "avx2".
	Retarget func(ctx context.Context, options []string) (map[string]string, error)

	// Operators are those of __has_attribute and its like that the compiler has, and
	// Ask evaluates a use of one, such as "__has_builtin(__builtin_trap)".
	Operators []string
	Ask       func(ctx context.Context, question string) (int64, error)
}

// A frame is a file being read.
type frame struct {
	source    *Source
	index     uint16
	dir       int   // the include directory it was found in, or -1
	pos, stop int32 // the tokens before the next directive
	directive int
}

// A run is the state of preprocessing one file.
type run struct {
	ctx context.Context
	lib *Library
	cfg *Config
	out *Output
	*scratch

	frames    []frame
	contexts  []expansion
	sources   map[string]uint16
	looked    map[Lookup]int // indexes out.Reads
	once      map[[sha256.Size]byte][]string
	pushed    map[Sym][]*macro
	questions map[Sym]bool
	packs     []pushedPack
	target    target
	configuration

	inCondition bool // expanding the operand of #if
	depth       int  // of arguments being expanded
	includes    int
	counter     int
	work        int
	workBefore  int // when the outermost macro use began
	nextPoll    int
	spelled     int
}

// scratch is the memory that one run hands on to the next.
type scratch struct {
	slots []slot // by Sym
	bound []Sym
	free  [][]Token
	// arguments has those of the macros being called, innermost last.
	arguments []argument
	pasted    [maxPastings]pasting
}

var (
	scratchPool = sync.Pool{New: func() any { return new(scratch) }}
	outputPool  sync.Pool // of *[]Token
)

// Run preprocesses the file at path. A fault in the source is an *Error.
func (l *Library) Run(ctx context.Context, cfg *Config, path string) (*Output, error) {
	main := l.load(reading{path, cfg.Trigraphs}) // it is not kept in the library, as nothing else includes it
	out, err := l.run(ctx, cfg, path, main)
	if fault, ok := errors.AsType[*Error](err); ok && fault.unconfigured && cfg.Inferred {
		configured := *cfg
		configured.Preludes = append(slices.Clip(cfg.Preludes), "#define "+haveConfig.String()+" 1\n")
		if again, err := l.run(ctx, &configured, path, main); err == nil {
			again.Reads = append(again.Reads, out.Reads...) // they are why there was a second run
			return again, nil
		}
	}
	if err != nil {
		return nil, err
	}
	return out, nil
}

// run returns what there is of the output even with an error.
func (l *Library) run(ctx context.Context, cfg *Config, path string, main lexed) (out *Output, err error) {
	r := &run{
		ctx: ctx, lib: l, cfg: cfg, out: &Output{}, scratch: scratchPool.Get().(*scratch),
		sources: map[string]uint16{}, looked: map[Lookup]int{}, once: map[[sha256.Size]byte][]string{},
		pushed: map[Sym][]*macro{}, questions: map[Sym]bool{}, configuration: configuration{settled: map[Sym]bool{}},
	}
	if toks, ok := outputPool.Get().(*[]Token); ok {
		r.out.Tokens = (*toks)[:0]
	}
	defer func() {
		for _, name := range r.bound {
			r.slots[name] = slot{}
		}
		r.bound, r.arguments = r.bound[:0], r.arguments[:0]
		scratchPool.Put(r.scratch)
		switch p := recover().(type) {
		case nil:
		case bailout:
			out, err = r.out, p.err
		default:
			panic(p)
		}
	}()
	r.translate(path, main)
	return r.out, nil
}

func (r *run) translate(path string, text lexed) {
	main := r.register(path, text, false) // source 0
	r.out.Sum = r.out.Sources[main].file.sum
	r.defineBuiltins()
	for _, text := range r.cfg.Preludes {
		const name = "<command line>"
		f := r.lib.texts.get(text, func(text string) lexed { return lexText(name, []byte(text)) })
		r.enter(r.register(name, f, true), -1)
		r.drain()
	}
	for _, name := range r.cfg.Macros {
		r.force(name)
	}
	r.out.Tokens, r.out.Assertions = r.out.Tokens[:0], nil
	for _, name := range r.cfg.Includes {
		r.force(name)
	}
	r.enter(main, -1)
	r.drain()
}

// force reads a file that the command line includes.
func (r *run) force(name string) {
	r.include(Token{At: maxTokens}, Lookup{Name: filepath.FromSlash(name), Beside: r.cfg.Dir}, false)
	r.drain()
}

// drain preprocesses until no file is open.
func (r *run) drain() {
	for len(r.frames) > 0 {
		if len(r.contexts) == 0 {
			r.copyText()
			r.workBefore = r.work
		} else {
			r.copyExpansion()
		}
		tok := r.next()
		switch {
		case tok.Kind == EOF:
			r.frames = r.frames[:len(r.frames)-1]
		case tok.Sym == pragmaOperator:
			r.pragmaOperator(tok)
		case !r.expand(&tok):
			r.out.Tokens = append(r.out.Tokens, tok)
		}
		if len(r.out.Tokens) > maxTokens {
			r.fail(tok, tooMany(0, "the preprocessed file has"))
		}
	}
}

// copyText is the fast path: it passes on source tokens up to the next macro or directive.
func (r *run) copyText() {
	f := &r.frames[len(r.frames)-1]
	out, slots := r.out.Tokens, r.slots
	for _, tok := range f.source.file.toks[f.pos:f.stop] {
		if int(tok.Sym) < len(slots) && slots[tok.Sym].macro != nil || tok.Sym == pragmaOperator {
			break
		}
		tok.File = f.index
		out = append(out, tok)
	}
	f.pos += int32(len(out) - len(r.out.Tokens))
	r.out.Tokens = out
}

// copyExpansion is copyText for the innermost expansion.
func (r *run) copyExpansion() {
	e, n := &r.contexts[len(r.contexts)-1], 0
	for _, tok := range e.toks[e.pos:] {
		if int(tok.Sym) < len(r.slots) && r.slots[tok.Sym] != (slot{}) || tok.Sym == pragmaOperator || len(r.out.Tokens)+n >= maxTokens {
			break
		}
		n++
	}
	r.out.Tokens, e.pos = append(r.out.Tokens, e.toks[e.pos:e.pos+n]...), e.pos+n
}

// next returns the next token without expanding it. It is EOF at the end of a file,
// and at the end of a list that is expanded on its own.
func (r *run) next() Token {
	if e := r.current(); e != nil {
		if e.pos == len(e.toks) {
			return Token{}
		}
		tok := e.toks[e.pos]
		e.pos++
		if int(tok.Sym) < len(r.slots) && r.slots[tok.Sym].busy {
			tok.flags |= painted
		}
		return tok
	}
	for {
		f := &r.frames[len(r.frames)-1]
		if f.pos < f.stop {
			tok := f.source.file.toks[f.pos]
			tok.File = f.index
			f.pos++
			return tok
		}
		if f.directive == len(f.source.file.directives) {
			return Token{File: f.index, At: max(f.pos-1, 0)}
		}
		r.directive(f)
	}
}

// spend accounts for n tokens of work at tok, and notices cancellation.
func (r *run) spend(tok Token, n int) {
	if r.work += n; r.work >= r.nextPoll || r.work-r.workBefore > maxTokens {
		r.poll(tok)
	}
}

func (r *run) poll(tok Token) {
	if r.work-r.workBefore > maxTokens {
		r.fail(tok, tooMany(0, "expanding this macro takes"))
	}
	r.nextPoll = r.work + 1<<16
	if err := r.ctx.Err(); err != nil {
		panic(bailout{err})
	}
	if r.work > maxWork {
		r.failf(tok, "macros and includes take more than the limit of %d million steps", maxWork>>20)
	}
}

func (s *scratch) buffer() []Token {
	n := len(s.free) - 1
	if n < 0 {
		return make([]Token, 0, 32)
	}
	buf := s.free[n]
	s.free = s.free[:n]
	return buf
}

func (s *scratch) release(buf []Token) {
	if cap(buf) <= 1<<16 { // a larger one is rare, and would be held for good
		s.free = append(s.free, buf[:0])
	}
}
