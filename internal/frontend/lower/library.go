package lower

import (
	"strings"

	"github.com/saturnish/saturnish/internal/frontend/ctype"
)

// librarySignatures holds the types that gcc knows for libc's functions when they are
// called as builtins or without a declaration. The first letter is the result: v is
// void, i int, l long, z size_t, p a pointer, c a pointer to const, and . more arguments.
var librarySignatures = map[string]string{
	"malloc": "pz", "calloc": "pzz", "realloc": "ppz", "aligned_alloc": "pzz", "alloca": "pz", "free": "vp",
	"strdup": "pc", "strndup": "pcz", "abort": "v", "exit": "vi", "_exit": "vi", "_Exit": "vi",
	"memcpy": "ppcz", "memmove": "ppcz", "mempcpy": "ppcz", "memset": "ppiz", "memcmp": "iccz", "memchr": "pciz",
	"bzero": "vpz", "bcopy": "vcpz", "bcmp": "iccz", "strlen": "zc", "strnlen": "zcz", "strcpy": "ppc",
	"stpcpy": "ppc", "strncpy": "ppcz", "stpncpy": "ppcz", "strcat": "ppc", "strncat": "ppcz", "strcmp": "icc",
	"strncmp": "iccz", "strcasecmp": "icc", "strncasecmp": "iccz", "strchr": "pci", "strrchr": "pci",
	"strstr": "pcc", "strpbrk": "pcc", "strspn": "zcc", "strcspn": "zcc", "printf": "ic.", "fprintf": "ipc.",
	"sprintf": "ipc.", "snprintf": "ipzc.", "vprintf": "icp", "vfprintf": "ipcp", "vsprintf": "ipcp",
	"vsnprintf": "ipzcp", "puts": "ic", "putchar": "ii", "fputs": "icp", "fputc": "iip", "fwrite": "zczzp",
	"scanf": "ic.", "sscanf": "icc.", "abs": "ii", "labs": "ll",
}

// libraryTwin returns the function that a builtin is another name for.
func libraryTwin(builtin string) (string, bool) {
	name, ok := strings.CutPrefix(builtin, "__builtin_")
	if strings.HasPrefix(name, "alloca") {
		name = "alloca"
	}
	if checked, isChecked := strings.CutSuffix(strings.TrimPrefix(name, "__"), "_chk"); isChecked && !strings.Contains(name, "printf") {
		name = checked // the size that it checks against is only one more argument
	}
	_, known := librarySignatures[name]
	return name, ok && known
}

// librarySignature returns the type of a function that is called without a declaration.
func (l *lowerer) librarySignature(name string) *ctype.Type {
	letters, known := librarySignatures[name]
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
