package project

import (
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// makeTree writes files into a new directory, whose path replaces ROOT in them. A text
// that starts with "-> " makes a symbolic link.
func makeTree(t *testing.T, files map[string]string) string {
	t.Helper()
	root := t.TempDir()
	for name, text := range files {
		path := filepath.Join(root, name)
		err := os.MkdirAll(filepath.Dir(path), 0o755)
		if target, ok := strings.CutPrefix(text, "-> "); ok {
			err = errors.Join(err, os.Symlink(target, path))
		} else {
			err = errors.Join(err, os.WriteFile(path, []byte(strings.ReplaceAll(text, "ROOT", filepath.ToSlash(root))), 0o644))
		}
		if err != nil {
			t.Fatal(err)
		}
	}
	return root
}

// wantFiles checks the files and their flags, with root written as ".".
func wantFiles(t *testing.T, root string, opts Options, want ...string) *Project {
	t.Helper()
	p, err := Find(opts)
	if err != nil {
		t.Fatal(err)
	}
	var got []string
	for _, f := range p.Files {
		got = append(got, filepath.ToSlash(strings.ReplaceAll(strings.Join(append([]string{f.Path}, f.Flags...), " "), root, ".")))
	}
	if !slices.Equal(got, want) {
		t.Errorf("got  %q\nwant %q", got, want)
	}
	return p
}

func TestDatabase(t *testing.T) {
	root := makeTree(t, map[string]string{
		"a.c": "", "src/b c.c": "", "cxx.c": "", "x.cpp": "", "y.S": "", "unlisted.c": "",
		"build-x/flags.rsp": "-DR=1\r\n@more.rsp", "build-x/more.rsp": "'-I../my inc'",
		"build-x/compile_commands.json": "\xef\xbb\xbf" + `[
			{"directory": "ROOT/build-x", "file": "../src/b c.c", "command": "ccache cc @flags.rsp -c \"../src/b c.c\""},
			{"directory": "..", "file": "a.c", "arguments": ["cc", "-I.", "-DFIRST", "a.c"]},
			{"directory": "ROOT", "file": "ROOT/a.c", "command": "cc -DSECOND a.c"},
			{"directory": "ROOT", "file": "gone.c", "command": "cc gone.c"},
			{"directory": "ROOT", "file": "cxx.c", "command": "cc -x c++ cxx.c"},
			{"directory": "ROOT", "file": "x.cpp", "command": "c++ x.cpp"},
			{"directory": "ROOT", "file": "y.S", "command": "cc y.S"}]`,
	})
	p := wantFiles(t, root, Options{Paths: []string{root}, Flags: []string{"-DU", "-fplugin=x"}},
		"./a.c -I. -DFIRST -DU", "./src/b c.c -DR=1 -I./my inc -DU")
	if p.Skipped != 3 || p.Stale != 1 {
		t.Errorf("%d skipped and %d stale", p.Skipped, p.Stale)
	}
	wantFiles(t, root, Options{Paths: []string{filepath.Join(root, "src")}, Database: filepath.Join(root, "build-x")}, "./src/b c.c -DR=1 -I./my inc")
	t.Chdir(root)
	wantFiles(t, root, Options{Paths: []string{"unlisted.c", "a.c", "./a.c"}}, "./a.c -I. -DFIRST", "./unlisted.c")
}

func TestDatabaseMovedWithItsCheckout(t *testing.T) {
	original := makeTree(t, map[string]string{"src/main.c": ""})
	for _, old := range []string{"/no/longer/here", filepath.ToSlash(original)} {
		root := makeTree(t, map[string]string{"main.c": "", "src/main.c": "", "build/compile_commands.json": strings.ReplaceAll(
			`[{"directory": "OLD/build", "file": "OLD/src/main.c", "command": "cc -IOLD/inc -I. -I/opt/x -include OLD/c.h"}]`, "OLD", old)})
		wantFiles(t, root, Options{Paths: []string{root}}, "./src/main.c -I./inc -I./build -I/opt/x -include./c.h")
	}
}

func TestBareDirectory(t *testing.T) {
	root := makeTree(t, map[string]string{
		".gitignore": "/out/\n*.gen.c\n!keep.gen.c\ndocs/**\n", "out/a.c": "", "out/made.h": "", "x.gen.c": "", "keep.gen.c": "",
		"docs/deep/a.c": "", ".hidden/a.c": "", "one/.gitignore": "local.c\r\n", "one/local.c": "", "two/local.c": "",
		"one/src/main.c": "#include \"config.h\"\n#include \"made.h\"\n", "one/inc/config.h": " # include <lib/api.h>\n",
		"two/main.c": "#include \"config.h\"\n#include <unistd.h>\n#include <stdio.h>\n", "two/inc/config.h": "",
		"include/lib/api.h": "", "compat/unistd.h": "",
		"one/cycle": "-> ..", "alias": "-> two", "same.c": "-> two/main.c", "dangling.c": "-> nowhere", "up": "-> ..", "loop": "-> loop",
	})
	wantFiles(t, root, Options{Paths: []string{root}}, "./keep.gen.c", "./one/src/main.c -iquote./one/inc -iquote./out -I./include",
		"./two/local.c", "./two/main.c -iquote./two/inc -idirafter./compat")
	wantFiles(t, root, Options{Paths: []string{root}, Exclude: []string{"one/", "main.c", "./*.gen.c"}, Flags: []string{"-I", "include"}}, "./two/local.c -I./include")
}

func TestSubdirectoryOfARepository(t *testing.T) {
	root := makeTree(t, map[string]string{".git/HEAD": "", ".gitignore": "*.gen.c\nvendor\n", "src/a.c": "", "src/b.gen.c": "", "vendor/v.c": ""})
	wantFiles(t, root, Options{Paths: []string{filepath.Join(root, "src")}}, "./src/a.c")
	wantFiles(t, root, Options{Paths: []string{filepath.Join(root, "vendor")}}, "./vendor/v.c")
}

func TestRootOfFiles(t *testing.T) {
	root := makeTree(t, map[string]string{"p/a/x.c": "", "p/b/y.c": "", "elsewhere/z": ""})
	for cwd, want := range map[string]string{".": ".", "elsewhere": "p", "p/a": "p"} {
		t.Chdir(filepath.Join(root, cwd))
		p := wantFiles(t, root, Options{Paths: []string{filepath.Join(root, "p/b/y.c"), filepath.Join(root, "p/a/x.c")}}, "./p/a/x.c", "./p/b/y.c")
		if p.Root != filepath.Join(root, want) {
			t.Errorf("from %s the root is %s, want %s", cwd, p.Root, want)
		}
	}
}

func TestErrors(t *testing.T) {
	database := func(text string) map[string]string {
		return map[string]string{"a.c": "", "loop.rsp": "@loop.rsp", databaseName: text}
	}
	source := map[string]string{"a.c": "", "b.cpp": "", "d/e": ""}
	for want, c := range map[string]struct {
		files map[string]string
		opts  Options
	}{
		"no C files in":               {files: map[string]string{"b.cpp": ""}},
		"all 1 are excluded":          {source, Options{Exclude: []string{"*.c"}}},
		"not a valid glob":            {source, Options{Exclude: []string{"["}}},
		"x.c: no such file":           {source, Options{Paths: []string{"x.c"}}},
		"b.cpp is not a C file":       {source, Options{Paths: []string{"b.cpp"}}},
		"give one directory":          {source, Options{Paths: []string{"a.c", "d"}}},
		"no compile database at d":    {source, Options{Database: "d"}},
		"json:2: not valid JSON":      {files: database("[\n{,]")},
		"not a compile database":      {files: database(`{"file": "a.c"}`)},
		`entry 1 has no "file"`:       {files: database(`[{}]`)},
		"a quote is not closed":       {files: database(`[{"file": "a.c", "command": "cc '"}]`)},
		"more than 64 response files": {files: database(`[{"file": "a.c", "command": "cc @loop.rsp"}]`)},
		"1 name files that are gone":  {files: database(`[{"file": "gone.c", "command": "cc"}]`)},
	} {
		t.Chdir(makeTree(t, c.files))
		if _, err := Find(c.opts); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
