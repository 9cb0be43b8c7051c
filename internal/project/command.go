package project

import (
	"cmp"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

// A compilation is a command that compiles a source file. Not every entry of a database
// has one: "ninja -t compdb" lists each step of a build under its first input.
type compilation struct {
	compiler string // its name, or "" if it is not known as one
	args     []string
	dir      string
}

// Programs are matched with any target before their name and any version after it, as in
// arm-none-eabi-gcc-12.
func programs(names string) *regexp.Regexp {
	return regexp.MustCompile(`^([\w.-]+-)?(` + names + `)(-?\d[\d.]*)?(-posix|-win32)?$`)
}

var (
	cDriver   = programs(`cc|gcc|clang|clang-cl|cl|tcc|icc|icx|nvc|xlc|mpicc|emcc|sdcc|armcc|armclang|icc(arm|avr|rx)|c89|c99`)
	cxxDriver = programs(`\w+\+\+|CC|icpc|icpx|xlC|mpicxx|mpiCC`)
	launcher  = programs(`ccache|sccache|buildcache|distcc|icecc|env|nice|xcrun`)
	shell     = programs(`sh|bash|dash`)
	// These take a compiler's flags, and compile nothing.
	inspector = programs(`scan-deps|clang-tidy|clang-check|cppcheck|include-what-you-use|cpp|makedepend`)
)

var (
	assignment = regexp.MustCompile(`^\w+=`)

	objectExtensions = []string{".o", ".obj", ".lo", ".rel", ".bc"}
	otherSources     = slices.Concat(cxxExtensions, []string{".s", ".S", ".asm", ".m", ".mm", ".cu"})
)

// compilation returns the command of the entry that compiles its file, or nil.
func (e entry) compilation(move func(string) string) (*compilation, error) {
	words := e.Arguments
	var err error
	if len(words) == 0 {
		if words, err = splitWords(e.Command); err != nil {
			return nil, err
		}
	}
	if len(words) == 3 && shell.MatchString(programName(words[0])) && words[1] == "-c" {
		if words, err = splitWords(words[2]); err != nil {
			return nil, err
		}
	}
	var first *compilation
	dir := e.Directory
	for _, words := range simpleCommands(words) {
		if words[0] == "cd" {
			dir = absolute(dir, words[len(words)-1])
			continue
		}
		if words, err = expandResponses(words, func(name string) string { return move(absolute(dir, name)) }); err != nil {
			return nil, err
		}
		if c := e.asCompilation(words, dir); c != nil {
			if slices.ContainsFunc(c.args, func(arg string) bool { return absolute(dir, arg) == e.File }) {
				return c, nil
			}
			first = cmp.Or(first, c)
		}
	}
	return first, nil
}

// simpleCommands cuts a shell's list of commands, as in "cd src && cc -c a.c".
func simpleCommands(words []string) [][]string {
	var commands [][]string
	start := 0
	for i := range len(words) + 1 {
		if i == len(words) || words[i] == "&&" || words[i] == "||" || words[i] == ";" || words[i] == "|" {
			if i > start {
				commands = append(commands, words[start:i])
			}
			start = i + 1
		}
	}
	return commands
}

func programName(word string) string {
	return strings.TrimSuffix(path.Base(strings.ReplaceAll(word, `\`, "/")), ".exe")
}

func isDriver(word string) bool {
	name := programName(word)
	return !strings.HasPrefix(word, "-") && (cDriver.MatchString(name) || cxxDriver.MatchString(name))
}

// asCompilation returns nil unless a simple command compiles the entry's file.
func (e entry) asCompilation(words []string, dir string) *compilation {
	for len(words) > 0 && (launcher.MatchString(programName(words[0])) || assignment.MatchString(words[0])) {
		words = words[1:]
	}
	if len(words) == 0 || inspector.MatchString(programName(words[0])) {
		return nil
	}
	c := &compilation{args: words[1:], dir: dir}
	at := slices.IndexFunc(words, isDriver)
	// A wrapper names the compiler before the compiler's own flags.
	if at >= 0 && !slices.ContainsFunc(words[:at], isCompilerFlag) {
		c.compiler, c.args = programName(words[at]), words[at+1:]
	}
	ext := filepath.Ext(e.File)
	switch {
	case c.has("-E", "-M", "-MM"):
		return nil
	case ext != ".c" && !slices.Contains(otherSources, ext) && !c.has("-c", "/c") && c.language() == "":
		return nil // a link
	case at == 0, c.compiler != "" && c.has("-c"):
		return c
	// The program is a wrapper, a rare compiler or a generator. What it makes tells which.
	case slices.Contains(objectExtensions, filepath.Ext(e.Output)), e.Output == "" && slices.ContainsFunc(c.args, isCompilerFlag):
		return c
	}
	return nil
}

func isCompilerFlag(word string) bool {
	return word == "-c" || word == "/c" || word == "-o" || strings.HasPrefix(word, "-D") || strings.HasPrefix(word, "-I") || strings.HasPrefix(word, "-std=")
}

var (
	microsoftDriver = programs(`cl`)
	microsoftFlag   = regexp.MustCompile(`^/([DUI]|FI|std:)|^-(FI|std:)`)
)

// foreignFlags returns the flags for the preprocessor that are in Microsoft's syntax, which
// is not read. For any other compiler such a word is a path.
func (c *compilation) foreignFlags(file string) []string {
	if !microsoftDriver.MatchString(c.compiler) {
		return nil
	}
	return slices.DeleteFunc(slices.Clone(c.args), func(arg string) bool { return arg == file || !microsoftFlag.MatchString(arg) })
}

// has reports whether the compiler itself is given one of the flags.
func (c *compilation) has(flags ...string) bool {
	for i, arg := range c.args {
		if slices.Contains(flags, arg) && (i == 0 || c.args[i-1] != "-Xlinker") {
			return true
		}
	}
	return false
}

var languageFlag = regexp.MustCompile(`^-x(c|none|(c\+\+|c-|cuda|assembler|objective).*)$`)

// language returns the value of the last -x, or "".
func (c *compilation) language() string {
	for i, arg := range slices.Backward(c.args) {
		if arg == "-x" && i+1 < len(c.args) {
			arg += c.args[i+1]
		}
		if strings.HasPrefix(arg, "-x") && languageFlag.MatchString(arg) {
			return strings.TrimPrefix(arg[len("-x"):], "none")
		}
	}
	return ""
}

// readsAsC reports whether the compiler takes the file for C. A C++ driver takes even a.c for C++.
func (c *compilation) readsAsC(file string) bool {
	if language := c.language(); language != "" {
		return language == "c"
	}
	return filepath.Ext(file) == ".c" && !cxxDriver.MatchString(c.compiler) && !c.has("--driver-mode=g++", "/TP", "-TP")
}
