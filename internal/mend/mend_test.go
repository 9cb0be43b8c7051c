package mend_test

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"unicode/utf16"

	"golang.org/x/text/encoding/japanese"

	"github.com/saturnish/saturnish/checkers"
	"github.com/saturnish/saturnish/internal/ctest"
	"github.com/saturnish/saturnish/internal/driver"
	"github.com/saturnish/saturnish/internal/mend"
	"github.com/saturnish/saturnish/internal/report/finding"
)

// leftMark ends each line whose finding is to get no patch.
const leftMark = "// left"

// mendAll checks a directory, and returns the findings and the changes that mend them.
func mendAll(t *testing.T, dir string) ([]finding.Finding, []mend.Change) {
	t.Helper()
	p := ctest.Project(t, dir)
	enabled := slices.DeleteFunc(checkers.All(), func(c *checkers.Checker) bool { return c.OptIn })
	session := driver.NewSession(p, driver.Options{Checkers: enabled, Library: ctest.Library(t, nil), Unroll: 3, Jobs: 1})
	defer session.Close()
	report, err := session.Check(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	if len(report.Failures)+len(report.Incomplete) > 0 {
		t.Fatalf("not analysed: %v %v", report.Failures, report.Incomplete)
	}
	changes, _, err := mend.New(p, session, report).Mend(t.Context(), report.Findings)
	if err != nil {
		t.Fatal(err)
	}
	return report.Findings, changes
}

// sides takes apart a file whose lines start with " ", "-" or "+", as in a diff.
func sides(t *testing.T, path string) (before, after string) {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	side := func(without byte) string {
		var text strings.Builder
		for line := range strings.Lines(string(data)) {
			if line == "\n" {
				text.WriteString(line)
			} else if line[0] != without {
				text.WriteString(line[1:])
			}
		}
		return text.String()
	}
	return side('+'), side('-')
}

// Each file in testdata/patches shows a whole program with the patch that it is to get.
func TestPatches(t *testing.T) {
	paths, _ := filepath.Glob("../../testdata/patches/*.diff")
	if len(paths) == 0 {
		t.Fatal("no patches")
	}
	for _, path := range paths {
		t.Run(filepath.Base(path), func(t *testing.T) {
			t.Parallel()
			before, want := sides(t, path)
			dir := ctest.Files{"a.c": before}.Write(t, t.TempDir())
			_, changes := mendAll(t, dir)
			if err := mend.Write(dir, changes); err != nil {
				t.Fatal(err)
			}
			if got := read(t, dir, "a.c"); got != want {
				t.Fatalf("the result differs from what is wanted:\n%s", mend.Change{Before: []byte(want), After: []byte(got)}.Diff("a.c"))
			}
			if out, err := exec.CommandContext(t.Context(), "cc", "-fsyntax-only", "-Wall", "-Werror", "-Wno-unused", filepath.Join(dir, "a.c")).CombinedOutput(); err != nil {
				t.Errorf("cc: %v\n%s", err, out)
			}
			findings, again := mendAll(t, dir)
			if len(again) > 0 {
				t.Errorf("a second run changes more:\n%s", again[0].Diff("a.c"))
			}
			for i, line := range strings.Split(want, "\n") {
				found := slices.ContainsFunc(findings, func(f finding.Finding) bool { return f.Line == i+1 && f.Confidence == finding.High })
				if found != strings.HasSuffix(line, leftMark) {
					t.Errorf("line %d: finding left: %v\n%s", i+1, found, line)
				}
			}
		})
	}
}

func read(t *testing.T, dir, name string) string {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(dir, name))
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

const (
	leaking = "#include <stdlib.h>\nint f(int n)\n{\n\tchar *p = malloc(4); /* TEXT */\n\tif (n /* TEXT */)\n\t\treturn 1;\n\tfree(p);\n\treturn 0;\n}"
	mended  = "#include <stdlib.h>\nint f(int n)\n{\n\tchar *p = malloc(4); /* TEXT */\n\tif (n /* TEXT */) {\n\t\tfree(p);\n\t\treturn 1;\n\t}\n\tfree(p);\n\treturn 0;\n}"
)

func TestAFileIsSavedAsItWas(t *testing.T) {
	crlf := strings.NewReplacer("\n", "\r\n", "TEXT", "é界").Replace
	for name, save := range map[string]func(string) string{
		"CRLF":    crlf,
		"BOM":     func(text string) string { return "\ufeff" + text },
		"Latin-1": strings.NewReplacer("TEXT", "caf\xe9").Replace,
		"Shift-JIS": func(text string) string {
			saved, _ := japanese.ShiftJIS.NewEncoder().String(strings.ReplaceAll(text, "TEXT", "表示する"))
			return saved
		},
		"UTF-16": func(text string) string {
			var data []byte
			for _, unit := range utf16.Encode([]rune("\ufeff" + crlf(text))) {
				data = append(data, byte(unit), byte(unit>>8))
			}
			return string(data)
		},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			_, changes := mendAll(t, ctest.Files{"a.c": save(leaking)}.Write(t, t.TempDir()))
			if len(changes) != 1 || !bytes.Equal(changes[0].After, []byte(save(mended))) {
				t.Errorf("got %q; want %q", changes, save(mended))
			}
		})
	}
}

func TestNothingIsWrittenIfAFileHasChanged(t *testing.T) {
	other := strings.Replace(leaking, "int f", "int g", 1)
	dir := ctest.Files{"a.c": leaking, "b.c": other}.Write(t, t.TempDir())
	_, changes := mendAll(t, dir)
	ctest.Files{"b.c": other + "\n"}.Write(t, dir)
	if err := mend.Write(dir, changes); err == nil || !strings.Contains(err.Error(), "b.c") || !strings.Contains(err.Error(), "changed since it was read") {
		t.Errorf("error %v", err)
	}
	if read(t, dir, "a.c") != leaking || read(t, dir, "b.c") != other+"\n" {
		t.Error("a file was written")
	}
}

func TestAFileThatHasBecomeALinkIsNotWritten(t *testing.T) {
	dir, outside := ctest.Files{"src/a.c": leaking}.Write(t, t.TempDir()), t.TempDir()
	_, changes := mendAll(t, dir)
	if err := os.Rename(filepath.Join(dir, "src"), filepath.Join(outside, "src")); err != nil {
		t.Fatal(err)
	}
	if err := os.Symlink(filepath.Join(outside, "src"), filepath.Join(dir, "src")); err != nil {
		t.Fatal(err)
	}
	if err := mend.Write(dir, changes); err == nil || !strings.Contains(err.Error(), "symbolic link") || read(t, outside, "src/a.c") != leaking {
		t.Errorf("error %v", err)
	}
}
