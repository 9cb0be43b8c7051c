package toolchain

import (
	"embed"
	"fmt"
	"io/fs"
	"regexp"
	"slices"
	"strings"

	"github.com/saturnish/saturnish/internal/frontend/cpp"
)

//go:embed include
var embedded embed.FS

// Headers holds the stand-in's libc, to be mounted at cpp.BuiltinDir.
func Headers() fs.FS { return embedded }

// builtinTakes matches the flags that the stand-in or the front end acts on, and those
// that ask for what the stand-in is anyway.
var builtinTakes = regexp.MustCompile(`^(-m32|-m64|-mlittle-endian|-nostdinc|-trigraphs|-std=(gnu1[78]|(c|gnu)2[3x])|` +
	`-f(unsigned-char|signed-char|hosted|(no-)?(short-enums|ms-extensions|pack-struct.*)|no-(pic|PIC|pie|PIE|stack-protector)))$`)

// builtinDialect describes gcc for Linux on a little-endian machine.
func builtinDialect(flags []string) *Dialect {
	word, model := 8, "__LP64__"
	if slices.Contains(flags, "-m32") {
		word, model = 4, "__ILP32__"
	}
	version := "201710L"
	if slices.ContainsFunc(flags, func(flag string) bool {
		return strings.HasPrefix(flag, "-std=c2") || strings.HasPrefix(flag, "-std=gnu2")
	}) {
		version = c23
	}
	definitions := []string{
		"__STDC__ 1", "__STDC_HOSTED__ 1", "__STDC_VERSION__ " + version, "__GNUC__ 12", "__GNUC_MINOR__ 0",
		"__GNUC_PATCHLEVEL__ 0", `__VERSION__ "12.0.0"`, "__linux__ 1", "__unix__ 1", model + " 1", "__CHAR_BIT__ 8",
		"__SIZEOF_SHORT__ 2", "__SIZEOF_INT__ 4", "__SIZEOF_LONG_LONG__ 8", "__SIZEOF_WCHAR_T__ 4",
		fmt.Sprint("__SIZEOF_LONG__ ", word), fmt.Sprint("__SIZEOF_POINTER__ ", word), fmt.Sprint("__SIZEOF_SIZE_T__ ", word),
		fmt.Sprintf("__LONG_MAX__ %dL", uint64(1)<<(8*word-1)-1), "__INT_MAX__ 2147483647",
		"__SIZE_TYPE__ long unsigned int", "__PTRDIFF_TYPE__ long int", "__WCHAR_TYPE__ int",
		"__ORDER_LITTLE_ENDIAN__ 1234", "__ORDER_BIG_ENDIAN__ 4321", "__BYTE_ORDER__ __ORDER_LITTLE_ENDIAN__",
		"__ATOMIC_RELAXED 0", "__ATOMIC_CONSUME 1", "__ATOMIC_ACQUIRE 2", "__ATOMIC_RELEASE 3", "__ATOMIC_ACQ_REL 4", "__ATOMIC_SEQ_CST 5",
	}
	if slices.Contains(flags, "-funsigned-char") {
		definitions = append(definitions, "__CHAR_UNSIGNED__ 1")
	}
	d := &Dialect{Operators: []string{"__has_attribute", "__has_builtin"}, answers: map[string]int64{}}
	for _, name := range []string{"noreturn", "nonnull", "returns_nonnull", "cleanup", "malloc", "format", "packed", "aligned"} {
		d.answers["__has_attribute("+name+")"], d.answers["__has_attribute(__"+name+"__)"] = 1, 1
	}
	if !slices.Contains(flags, "-nostdinc") {
		d.IncludeDirs = []string{cpp.BuiltinDir + "/include"}
	}
	d.Rejected = slices.DeleteFunc(slices.Clone(flags), builtinTakes.MatchString)
	d.setPredefined("#define " + strings.Join(definitions, "\n#define "))
	return d
}
