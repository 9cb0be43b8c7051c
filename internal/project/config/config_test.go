package config

import (
	"errors"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
)

func rejectBad(value string) error {
	if value == "bad" {
		return errors.New("no good")
	}
	return nil
}

var vocabulary = Vocabulary{rejectBad, rejectBad, rejectBad}

func write(t *testing.T, dir, name, text string) {
	t.Helper()
	name = filepath.Join(dir, name)
	if err := errors.Join(os.MkdirAll(filepath.Dir(name), 0o700), os.WriteFile(name, []byte(text), 0o600)); err != nil {
		t.Fatal(err)
	}
}

func TestVersion1StillOpens(t *testing.T) {
	root, err := filepath.Abs("testdata/v1")
	if err != nil {
		t.Fatal(err)
	}
	want := &Config{
		Version: 1,
		Exclude: []string{"vendor", "tests/**/*.c"},
		Flags:   []string{"-I" + filepath.Join(root, "include"), "-DPOOL=1", "-std=c11", "-include" + filepath.Join(root, "include/options.h")},
		Enable:  []string{"eval-order"},
		Disable: []string{"unchecked-null"},
		Presets: []string{"linux"},
		Models:  map[string]string{"pool_get": "allocates; may fail", "pool_put": "releases 2", "list_adopt": "keeps 2", "die": "exits"},
	}
	if got, err := Load(root, vocabulary); err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v, %v\nwant %+v", got, err, want)
	}
}

func TestErrorsNameTheLine(t *testing.T) {
	for text, want := range map[string]string{
		"\nexcludes = []":                         `:2: unknown key "excludes"; the keys are disable, enable,`,
		`cc = "./evil"`:                           `:1: unknown key "cc"`,
		"\n\n[check]\nall = true":                 `:3: unknown key "check"`,
		"\nversion = 2\nfuture = 1":               ":2: this file has version 2",
		"\nexclude = \"vendor\"":                  ":2: exclude must be a list of strings",
		"exclude = [\n  \"a\",\n  \"[b\",\n]":     `:3: exclude: "[b" is not a valid glob`,
		"enable = []\ndisable = [\n\"bad\"]":      ":3: disable: no good",
		"\npresets = ['bad']":                     ":2: presets: no good",
		"[models]\na = 'exits'\nb = 'bad'":        ":3: the model of b: no good",
		"\nmodels.b = 'bad'":                      ":2: the model of b: no good",
		"[models]\na = 1":                         ":2: models must be a table of strings",
		"[models]\na = 'exits'\nexclude = ['x']":  ":3: exclude must come before [models]",
		"flags = ['-DA',\n'-fplugin=./evil.so']":  `:2: flags: "-fplugin=./evil.so" is not a flag for preprocessing`,
		"flags = ['-wrapper', 'evil']":            `:1: flags: "-wrapper" is not`,
		"flags = ['@more.rsp']":                   `:1: flags: "@more.rsp" is not`,
		"flags = ['-Ia -Ib']":                     `:1: flags: "-Ia -Ib" is not`,
		"flags = ['-I']":                          `:1: flags: "-I" is not`,
		"enable = []\nenable = []":                ":2: key enable is already defined",
		"\nexclude = [\"unterminated]\nx = 'y'\n": ":2: ",
	} {
		dir := t.TempDir()
		write(t, dir, Name, text)
		if _, err := Load(dir, vocabulary); err == nil || !strings.Contains(err.Error(), Name+want) {
			t.Errorf("%q: error %v; want %q", text, err, want)
		}
	}
}

func TestEncodings(t *testing.T) {
	const latin1 = "# caf\xe9\r\nexclude = ['caf\xe9']\r\n"
	utf16 := "\xff\xfe"
	for _, c := range []byte(latin1) {
		utf16 += string([]byte{c, 0})
	}
	for _, text := range []string{latin1, utf16, "\ufeffexclude = ['café']"} {
		dir := t.TempDir()
		write(t, dir, Name, text)
		if c, err := Load(dir, vocabulary); err != nil || !slices.Equal(c.Exclude, []string{"café"}) {
			t.Errorf("%q: got %+v, %v", text, c, err)
		}
	}
}

func TestFromASubdirectory(t *testing.T) {
	dir := t.TempDir()
	write(t, dir, Name, "unknown = 'above the repository'")
	write(t, dir, "repo/.git", "")
	sub := filepath.Join(dir, "repo/src/lib")
	if c, err := Load(sub, vocabulary); err != nil || !reflect.DeepEqual(c, &Config{}) {
		t.Errorf("without a file: %+v, %v", c, err)
	}

	write(t, dir, "repo/"+Name, `exclude = ["src/*/old", "gen_*.c", "docs/x"]`+"\nflags = ['-Iinclude']")
	c, err := Load(sub, vocabulary)
	if err != nil || !slices.Equal(c.Flags, []string{"-I" + filepath.Join(dir, "repo/include")}) {
		t.Fatalf("got %+v, %v", c, err)
	}
	for file, want := range map[string]bool{
		"old/a.c": true, "x/gen_a.c": true, "../other/old/a.h": true, "../../docs/x/a.h": true,
		"a.c": false, "x/old/a.c": false, "docs/x/a.c": false, "../../a.h": false,
	} {
		if got := Excludes(c.Exclude, file); got != want {
			t.Errorf("%s excluded: %v", file, got)
		}
	}
}

func TestExcludes(t *testing.T) {
	for glob, want := range map[string]bool{
		"vendor": true, "lib/vendor/": true, "./lib": true, "lib/**": true, "**/*.h": true, "stb_*": true, "lib/*/stb_image.h": true,
		"/vendor": false, "vendor/*": false, "*.c": false, "lib/*.h": false,
	} {
		if got := Excludes([]string{glob}, "lib/vendor/stb_image.h"); got != want {
			t.Errorf("%s: %v", glob, got)
		}
	}
}
