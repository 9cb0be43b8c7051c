package syntax

import (
	"strings"

	"github.com/saturnish/saturnish/internal/frontend/cpp"
)

// What is called in a file that lacks a header may be a macro, whose arguments need not be C:
//
//	container_of(p, struct job, link)    is parsed as   container_of()
//	FOR_EACH(job, list) { ... }                         while (FOR_EACH()) { ... }
//
// The lowerer reads the arguments from the tokens.

// uncalled returns the names in a function that may be its variables.
func (f *File) uncalled(d *Decl) map[cpp.Sym]bool {
	names := map[cpp.Sym]bool{}
	for i := d.From; i < d.To; i++ {
		if f.isName(i) && !f.IsMember(i) && (f.sym(i+1) != '(' || i < d.Body || f.followsType(i)) {
			names[f.sym(i)] = true
		}
	}
	return names
}

// IsMember reports whether token i follows "." or "->".
func (f *File) IsMember(i int) bool { return f.sym(i-1) == '.' || f.sym(i-1) == cpp.Arrow }

func (f *File) followsType(i int) bool {
	for i--; f.sym(i) == '*'; {
		i--
	}
	_, isTypedef := f.typedefs[f.sym(i)]
	return isTypedef || f.words.of(f.sym(i)).class == basicType
}

// isUnknownUse reports whether token i starts the use of a name that nothing declares.
func (m *mender) isUnknownUse(i int) bool {
	name := m.sym(i)
	if m.body == 0 || i < m.body || !m.isName(i) || m.IsMember(i) || m.chainOf(name).first != 0 || m.isTypedef(name) {
		return false
	}
	if m.sym(i+1) != '(' {
		return m.sym(i+1) == '{' && m.startsStatement(i)
	}
	return !m.variables[name] && m.Closing(i+1) < len(m.Tokens) && !IsBuiltin(name) && !IsLibrary(name.String())
}

// IsBuiltin reports whether name is of a kind that the compiler provides.
func IsBuiltin(name cpp.Sym) bool {
	for _, prefix := range []string{"__builtin_", "__atomic_", "__sync_", "__c11_", "__saturnish_"} {
		if strings.HasPrefix(name.String(), prefix) {
			return true
		}
	}
	return false
}

func (f *File) startsStatement(i int) bool {
	before := f.sym(i - 1)
	return i == 0 || before == ';' || before == '{' || before == '}' || before == ')' || before == ':' || before == elseWord
}

// headsStatement reports whether another statement follows the call at i, with no semicolon between.
func (f *File) headsStatement(i int) bool {
	next := f.Closing(i+1) + 1
	return f.startsStatement(i) && next < len(f.Tokens) && (f.sym(next) == '{' || f.Tokens[next].Kind == cpp.Ident)
}

// unknownUse writes the use at i, and returns its last token.
func (m *mender) unknownUse(i int) int {
	end := i
	if m.sym(i+1) == '(' {
		end = m.Closing(i + 1)
	}
	next := m.words.of(m.sym(end + 1))
	// Before these it is a whole statement that brings its own semicolon.
	whole := m.startsStatement(i) && (m.sym(end+1) == '}' || next.class > keyword || m.isTypedef(m.sym(end+1)) ||
		m.sym(end+1) == elseWord || next.emit == "return" || next.emit == "case" || next.emit == "default")
	head := !whole && (end == i || m.headsStatement(i))
	if head {
		m.emit(i, "while(")
	}
	m.name(i, m.sym(i))
	m.emit(min(i+1, end), "(")
	m.emit(end, ")")
	if head {
		m.emit(end, ")")
	} else if whole {
		m.emit(end, ";")
	}
	return end
}
