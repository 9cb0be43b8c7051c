package lower

import (
	"strings"

	"github.com/saturnish/saturnish/internal/frontend/ctype"
	"github.com/saturnish/saturnish/internal/frontend/syntax"
)

// libraryTwin returns the function that a builtin is another name for.
func libraryTwin(builtin string) (string, bool) {
	name, ok := strings.CutPrefix(builtin, "__builtin_")
	if strings.HasPrefix(name, "alloca") {
		name = "alloca"
	}
	if checked, isChecked := strings.CutSuffix(strings.TrimPrefix(name, "__"), "_chk"); isChecked && !strings.Contains(name, "printf") {
		name = checked // the size that it checks against is only one more argument
	}
	_, known := syntax.LibrarySignatures[name]
	return name, ok && known
}

// librarySignature returns the type of a function that is called without a declaration.
func (l *lowerer) librarySignature(name string) *ctype.Type {
	letters, known := syntax.LibrarySignatures[name]
	if !known {
		letters = "i."
	}
	letters, variadic := strings.CutSuffix(letters, ".")
	t := l.target
	types := map[rune]*ctype.Type{
		'v': t.Void, 'i': t.Int, 'l': t.Long, 'z': t.Size,
		'p': t.PointerTo(t.Void), 'c': t.PointerTo(t.Void.Qualified(ctype.Const)),
	}
	signature := &ctype.Type{Kind: ctype.Func, Elem: types[rune(letters[0])], Variadic: variadic}
	for _, letter := range letters[1:] {
		signature.Params = append(signature.Params, types[letter])
	}
	return signature
}
