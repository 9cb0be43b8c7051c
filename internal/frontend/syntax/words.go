package syntax

import (
	"slices"
	"strings"

	"github.com/saturnish/saturnish/internal/frontend/cpp"
)

// A class is the part that a keyword plays in a declaration.
type class uint8

const (
	plain class = iota // an ordinary identifier, or not a word
	keyword
	specifier // a storage class, qualifier or function specifier
	typedef
	basicType
	record
	enum
	typeOperator // typeof
	atomic
	bitInt
	attribute
	alignas
	constexpr
	staticAssert
	assembly
	noise // means nothing to the analysis
	typeBuiltin
)

type word struct {
	class class
	emit  string // as the parser knows it
}

// A Dialect says which words are keywords.
type Dialect struct {
	C99, C23 bool
	GNU      bool
}

// A vocabulary is indexed by Sym.
type vocabulary []word

// BuiltinTypes are the typedef names that no header declares. The type of a
// declaration with AutoType is that of its initialiser.
var (
	AutoType     = cpp.Intern("__auto_type")
	BuiltinTypes = []cpp.Sym{AutoType, cpp.Intern("__builtin_va_list"), cpp.Intern("__builtin_ms_va_list"), cpp.Intern("__builtin_sysv_va_list")}
)

// vocabularies is built at start-up, which keeps the keywords' Syms small.
var vocabularies = func() map[Dialect]vocabulary {
	m := map[Dialect]vocabulary{}
	for i := range 8 {
		d := Dialect{C99: i&1 != 0, C23: i&2 != 0, GNU: i&4 != 0}
		m[d] = newVocabulary(d)
	}
	return m
}()

func newVocabulary(d Dialect) vocabulary {
	var v vocabulary
	// add takes words as "spelling" or "spelling=emitted".
	add := func(c class, words string) {
		for entry := range strings.FieldsSeq(words) {
			name, emit, ok := strings.Cut(entry, "=")
			if !ok {
				emit = name
			}
			sym := int(cpp.Intern(name))
			v = slices.Grow(v, max(sym+1-len(v), 0))[:max(len(v), sym+1)]
			v[sym] = word{c, strings.ReplaceAll(emit, "+", " ")}
		}
	}
	add(keyword, `break case continue default do else for goto if return sizeof switch while _Alignof _Generic
		__alignof=_Alignof __alignof__=_Alignof __label__ __real __real__ __imag __imag__`)
	add(specifier, `auto const extern register static volatile _Noreturn _Thread_local __thread __const=const
		__const__=const __inline=inline __inline__=inline __volatile=volatile __volatile__=volatile`)
	add(typedef, "typedef")
	add(basicType, `void char short int long float double signed unsigned _Bool _Complex __complex=_Complex
		__complex__=_Complex __signed=signed __signed__=signed __int128 __int128_t __uint128_t _Float16 __fp16 __bf16
		_Float32=float _Float32x=double _Float64=double _Float64x=long+double __float80=long+double _Float128
		__float128 __ibm128=_Float128 _Decimal32=float _Decimal64=double _Decimal128=_Float128`)
	add(record, "struct union")
	add(enum, "enum")
	add(typeOperator, "__typeof=typeof __typeof__=typeof __typeof_unqual__=typeof __typeof_unqual=typeof")
	add(atomic, "_Atomic")
	add(bitInt, "_BitInt")
	add(attribute, "__attribute __attribute__ __declspec")
	add(alignas, "_Alignas")
	add(staticAssert, "_Static_assert")
	add(assembly, "__asm=asm __asm__=asm")
	add(noise, `__extension__ __restrict __restrict__ _Nonnull _Nullable _Nullable_result _Null_unspecified
		__seg_fs __seg_gs __cdecl __stdcall __fastcall`)
	add(typeBuiltin, "__builtin_va_arg __builtin_offsetof __builtin_types_compatible_p __builtin_convertvector")
	if d.C99 || d.GNU {
		add(specifier, "inline")
	}
	if d.C99 {
		add(noise, "restrict")
	}
	if d.GNU {
		add(assembly, "asm")
	}
	if d.GNU || d.C23 {
		add(typeOperator, "typeof")
	}
	if d.C23 {
		add(keyword, "alignof=_Alignof")
		add(specifier, "thread_local=_Thread_local")
		add(basicType, "bool=_Bool")
		add(typeOperator, "typeof_unqual=typeof")
		add(alignas, "alignas")
		add(constexpr, "constexpr=const")
		add(staticAssert, "static_assert")
	}
	return v
}

func (v vocabulary) of(sym cpp.Sym) word {
	if int(sym) < len(v) {
		return v[sym]
	}
	return word{}
}

var (
	assumeWord   = cpp.Intern(cpp.Assume)
	autoWord     = cpp.Intern("auto")
	elseWord     = cpp.Intern("else")
	forWord      = cpp.Intern("for")
	returnWord   = cpp.Intern("return")
	sizeofWord   = cpp.Intern("sizeof")
	externWord   = cpp.Intern("extern")
	staticWord   = cpp.Intern("static")
	offsetofWord = cpp.Intern("__builtin_offsetof")
	sameTypeWord = cpp.Intern("__builtin_types_compatible_p")
)
