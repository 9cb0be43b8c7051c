package cpp

import "crypto/sha256"

// A file is the tokens of a source file with its directives already understood.
// It is immutable, and shared by every run that includes it.
type file struct {
	sum        [sha256.Size]byte
	toks       []Token
	places     []place
	directives []directive
}

type directiveKind uint8

const (
	dirUnknown directiveKind = iota
	dirIgnored
	dirIf
	dirIfdef
	dirIfndef
	dirElif
	dirElifdef
	dirElifndef
	dirElse
	dirEndif
	dirDefine
	dirUndef
	dirInclude
	dirIncludeNext
	dirEmbed
	dirLine
	dirError
	dirPragma
)

var directiveKinds = func() map[Sym]directiveKind {
	m := map[Sym]directiveKind{}
	for name, kind := range map[string]directiveKind{
		"if": dirIf, "ifdef": dirIfdef, "ifndef": dirIfndef, "elif": dirElif, "elifdef": dirElifdef,
		"elifndef": dirElifndef, "else": dirElse, "endif": dirEndif, "define": dirDefine, "undef": dirUndef,
		"include": dirInclude, "import": dirInclude, "include_next": dirIncludeNext, "embed": dirEmbed,
		"line": dirLine, "error": dirError, "pragma": dirPragma,
		"warning": dirIgnored, "ident": dirIgnored, "sccs": dirIgnored, "assert": dirIgnored, "unassert": dirIgnored,
	} {
		m[Intern(name)] = kind
	}
	return m
}()

// A directive is the tokens from start to end, of which its operands begin at args.
type directive struct {
	kind             directiveKind
	start, args, end int32
	next             int32  // of a conditional: the #elif, #else or #endif that ends its group
	macro            *macro // of a #define; nil if it is malformed
}

func newFile(text []byte) (*file, *Error) {
	toks, places, err := lex(text)
	if err != nil {
		return nil, err
	}
	f := &file{toks: toks, places: places}
	for i := 0; i < len(toks); i++ {
		if toks[i].Sym != '#' || toks[i].flags&lineStart == 0 {
			continue
		}
		end := i + 1
		for end < len(toks) && toks[end].flags&lineStart == 0 {
			end++
		}
		d := directive{start: int32(i), args: int32(i + 2), end: int32(end)}
		switch {
		case end == i+1:
			d.kind, d.args = dirIgnored, d.end
		case toks[i+1].Kind == Number:
			d.kind, d.args = dirLine, d.start+1
		default:
			d.kind = directiveKinds[toks[i+1].Sym]
		}
		if d.kind == dirDefine {
			d.macro = parseMacro(toks[d.args:d.end])
		}
		f.directives = append(f.directives, d)
		i = end - 1
	}
	return f, f.linkConditionals()
}

// linkConditionals lets a run skip a group, and so a guarded header, in one step.
func (f *file) linkConditionals() *Error {
	var open []*directive
	for i := range f.directives {
		switch d := &f.directives[i]; d.kind {
		case dirIf, dirIfdef, dirIfndef:
			open = append(open, d)
		case dirElif, dirElifdef, dirElifndef, dirElse, dirEndif:
			if len(open) == 0 {
				return &Error{Line: f.places[d.start].line, Reason: "#" + f.toks[d.start+1].Sym.String() + " without #if"}
			}
			open[len(open)-1].next = int32(i)
			if open = open[:len(open)-1]; d.kind != dirEndif {
				open = append(open, d)
			}
		}
	}
	if len(open) > 0 {
		return &Error{Line: f.places[open[len(open)-1].start].line, Reason: "#if without #endif"}
	}
	return nil
}
