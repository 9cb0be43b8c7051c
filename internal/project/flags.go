package project

import (
	"path/filepath"
	"slices"
	"strings"
)

// PathOptions are the options that name a directory. In File.Flags each is joined
// to an absolute path, or to one that starts at the sysroot: see InSysroot.
var PathOptions = []string{"-I", "-iquote", "-isystem", "-idirafter", "--sysroot="}

// valueOptions are the other options with a value. It is kept as written.
var valueOptions = []string{"-D", "-U", "-include", "-imacros"}

// dialectOptions have a value that IsDialect must allow.
var dialectOptions = []string{"--target=", "-std="}

// prefixOptions name a directory in two parts. The longer comes before its own prefix.
var prefixOptions = []string{"-iprefix", "-iwithprefixbefore", "-iwithprefix"}

// synonyms maps the other spellings of an option that takes the next word.
var synonyms = map[string]string{
	"--sysroot": "--sysroot=", "-isysroot": "--sysroot=", "-target": "--target=", "--target": "--target=", "--std": "-std=",
	"--include": "-include", "--imacros": "-imacros", "--define-macro": "-D", "--undefine-macro": "-U",
	"--include-directory": "-I", "--include-directory-after": "-idirafter",
}

// ignoredWithValue are options whose next word must not be read as a flag.
var ignoredWithValue = []string{
	"-o", "-MF", "-MT", "-MQ", "-MJ", "-x", "-B", "-L", "-wrapper", "-specs", "--specs", "-mllvm", "-arch", "--param",
	"-Xlinker", "-Xassembler", "-include-pch", "-imultilib", "-imultiarch", "-aux-info", "-dumpbase", "-dumpdir",
	"-load", "-plugin", "--config", "-A", "-F", "-iframework", "-iwithsysroot", "-isystem-after", "-ivfsoverlay",
}

// Flags keeps the words of a compiler's command line that affect preprocessing
// and dialect, one flag to a word. The function resolve makes a directory absolute.
func Flags(words []string, resolve func(string) string) []string {
	flags, _ := siftFlags(words, resolve)
	return flags
}

// siftFlags is like Flags, and also returns the flags that may change the code and are not kept.
func siftFlags(words []string, resolve func(string) string) (flags, ignored []string) {
	words = unwrap(words)
	prefix := ""
	for i := 0; i < len(words); i++ {
		flag := words[i]
		option, value := splitOption(flag)
		switch more := i+1 < len(words); {
		case slices.Contains(ignoredWithValue, flag) && more:
			i++
			flag, option = flag+" "+words[i], ""
		case option != "" && value == "" && !strings.HasSuffix(flag, "=") && more:
			i++
			value = words[i]
		}
		if option != "" {
			flag = option + value
		}
		_, inSysroot := InSysroot(value)
		switch {
		case IsDialect(flag):
			flags = append(flags, flag)
		case option == "" || value == "-" || slices.Contains(dialectOptions, option):
			if changesCode(flag) {
				ignored = append(ignored, flag)
			}
		case value == "":
		case strings.ContainsAny(value, "\x00\n\r"), strings.HasPrefix(option, "-iwithprefix") && prefix == "":
			ignored = append(ignored, flag)
		case option == "-iprefix":
			prefix = value
		case option == "-iwithprefix":
			flags = append(flags, "-idirafter"+resolve(prefix+value))
		case option == "-iwithprefixbefore":
			flags = append(flags, "-I"+resolve(prefix+value))
		case option == "--sysroot=" || slices.Contains(PathOptions, option) && !inSysroot:
			flags = append(flags, option+resolve(value))
		default:
			flags = append(flags, flag)
		}
	}
	return flags, ignored
}

// splitOption returns the allowed option that word starts with, and the rest.
func splitOption(word string) (option, value string) {
	name, value, _ := strings.Cut(word, "=")
	if option, ok := synonyms[name]; ok {
		return option, value
	}
	if value, ok := strings.CutPrefix(word, "-isysroot"); ok {
		return "--sysroot=", value
	}
	for _, options := range [][]string{PathOptions, valueOptions, dialectOptions, prefixOptions} {
		for _, option := range options {
			if value, ok := strings.CutPrefix(word, option); ok {
				return option, value
			}
		}
	}
	return "", ""
}

// InSysroot reports whether an include directory starts at the sysroot, as in
// -I=/usr/include, and returns the rest. Which sysroot is not known until the
// user's flags and the compiler have had their say.
func InSysroot(dir string) (rest string, ok bool) {
	if rest, ok = strings.CutPrefix(dir, "="); ok {
		return rest, true
	}
	return strings.CutPrefix(dir, "$SYSROOT")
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
