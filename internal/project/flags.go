package project

import (
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

// PathOptions are the options that name a directory. In File.Flags each is joined
// to an absolute path.
var PathOptions = []string{"-I", "-iquote", "-isystem", "-idirafter", "--sysroot="}

// valueOptions are the other options with a value. It is kept as written.
var valueOptions = []string{"-D", "-U", "-include", "-imacros", "--target="}

// synonyms maps the other spellings of an option that takes the next word.
var synonyms = map[string]string{
	"--sysroot": "--sysroot=", "-isysroot": "--sysroot=", "-target": "--target=",
	"--include": "-include", "--include-directory": "-I", "--define-macro": "-D", "--undefine-macro": "-U",
}

// ignoredWithValue are options whose next word must not be read as a flag.
var ignoredWithValue = []string{
	"-o", "-MF", "-MT", "-MQ", "-MJ", "-x", "-B", "-L", "-wrapper", "-specs", "-mllvm", "-arch", "--param",
	"-Xlinker", "-Xassembler", "-include-pch", "-iprefix", "-iwithprefix", "-iwithprefixbefore", "-imultilib",
	"-aux-info", "-dumpbase", "-dumpdir", "-load", "-plugin", "--config",
}

// dialect lists the only flags that ever reach a compiler. None of them can name
// a file: the values admit no separator.
var dialect = regexp.MustCompile(`^(` +
	`-ansi|-pthread|-nostdinc|-undef|-std=[a-z0-9:]+|--target=\w[\w.-]*|` +
	`-f(no-)?(signed-char|unsigned-char|short-wchar|short-enums|gnu89-inline|ms-extensions|` +
	`freestanding|hosted|openmp|fast-math|pic|PIC|pie|PIE)|` +
	`-m(16|32|64|x32|thumb|arm|big-endian|little-endian|soft-float|hard-float|long-double-(64|80|128))|` +
	`-m(arch|cpu|mcu|abi|fpu|float-abi)=\w[\w.+-]*|` +
	`-m(no-)?(mmx|s?sse[\w.]*|avx\w*|aes|vaes|gfni|sha|pclmul|vpclmulqdq|bmi2?|fma4?|f16c|popcnt|lzcnt|` +
	`crc32|adx|rdrnd|rdseed|xop|xsave|cx16|altivec|vsx)` +
	`)$`)

// IsDialect reports whether flag selects a language or a target, and is safe to
// give to a compiler.
func IsDialect(flag string) bool { return dialect.MatchString(flag) }

// Flags keeps the words of a compiler's command line that affect preprocessing
// and dialect, one flag to a word. The function resolve makes a directory absolute.
func Flags(words []string, resolve func(string) string) []string {
	words = unwrap(words)
	var flags []string
	for i := 0; i < len(words); i++ {
		word := words[i]
		if slices.Contains(ignoredWithValue, word) {
			i++
			continue
		}
		if IsDialect(word) {
			flags = append(flags, word)
			continue
		}
		option, value := splitOption(word)
		if option == "" {
			continue
		}
		if value == "" && !strings.HasSuffix(word, "=") && i+1 < len(words) {
			i++
			value = words[i]
		}
		switch {
		case value == "" || value == "-" || strings.ContainsAny(value, "\x00\n\r"):
		case slices.Contains(PathOptions, option):
			flags = append(flags, option+resolve(value))
		case option != "--target=" || IsDialect(option+value):
			flags = append(flags, option+value)
		}
	}
	return flags
}

// splitOption returns the allowed option that word starts with, and the rest.
func splitOption(word string) (option, value string) {
	name, value, _ := strings.Cut(word, "=")
	if option, ok := synonyms[name]; ok {
		return option, value
	}
	for _, options := range [][]string{PathOptions, valueOptions} {
		for _, option := range options {
			if value, ok := strings.CutPrefix(word, option); ok {
				return option, value
			}
		}
	}
	return "", ""
}

// unwrap brings out the flags that are addressed to the preprocessor, so that the
// allow-list sees them.
func unwrap(words []string) []string {
	var out []string
	for _, word := range words {
		if list, ok := strings.CutPrefix(word, "-Wp,"); ok {
			out = append(out, strings.Split(list, ",")...)
		} else if word != "-Xpreprocessor" && word != "-Xclang" {
			out = append(out, word)
		}
	}
	return out
}

// absolute resolves path against dir.
func absolute(dir, path string) string {
	if filepath.IsAbs(path) {
		return filepath.Clean(path)
	}
	return filepath.Join(dir, path)
}

// Within returns path relative to dir, with "/", if it lies in or below dir.
func Within(dir, path string) (string, bool) {
	rel, err := filepath.Rel(dir, path)
	if err != nil || !filepath.IsLocal(rel) {
		return "", false
	}
	return filepath.ToSlash(rel), true
}
