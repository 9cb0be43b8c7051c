package checkers_test

import (
	"io/fs"
	"log"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/saturnish/saturnish/checkers"
	"github.com/saturnish/saturnish/internal/cache"
	"github.com/saturnish/saturnish/internal/driver"
	"github.com/saturnish/saturnish/internal/project"
	"github.com/saturnish/saturnish/internal/report/finding"
	"github.com/saturnish/saturnish/summaries"
)

// store saves asking the compiler for its macros once for each program.
var store *cache.Store

func TestMain(m *testing.M) {
	dir, err := os.MkdirTemp("", "saturnish-test")
	if err == nil {
		store, err = cache.Open(dir)
	}
	if err != nil {
		log.Fatal(err)
	}
	m.Run()
	if err := os.RemoveAll(dir); err != nil {
		log.Fatal(err)
	}
}

func run(t *testing.T, path string, flags ...string) (root string, report *finding.Report) {
	t.Helper()
	p, err := project.Find(project.Options{Paths: []string{path}, Flags: flags})
	if err != nil {
		t.Fatal(err)
	}
	report, err = driver.Check(t.Context(), p, optionsFor(t, path))
	if err != nil {
		t.Fatal(err)
	}
	return p.Root, report
}

// optionsFor adds to the defaults the preset and the checkers that a path names.
func optionsFor(t *testing.T, path string) driver.Options {
	t.Helper()
	var presets []string
	if strings.Contains(filepath.Base(path), "linux") {
		presets = []string{"linux"}
	}
	library, err := summaries.NewLibrary(presets, nil)
	if err != nil {
		t.Fatal(err)
	}
	enabled := slices.DeleteFunc(checkers.All(), func(c *checkers.Checker) bool { return c.OptIn && !strings.Contains(path, c.Name) })
	return driver.Options{Checkers: enabled, Library: library, Cache: store, Unroll: 3, Jobs: 2}
}

// check is run for a program that must be analysed whole.
func check(t *testing.T, path string, flags ...string) (root string, findings []finding.Finding) {
	t.Helper()
	root, report := run(t, path, flags...)
	if len(report.Failures)+len(report.Incomplete) > 0 {
		t.Fatalf("not analysed: %v %v", report.Failures, report.Incomplete)
	}
	return root, report.Findings
}

// An expectation is a comment such as
//
//	// want leak "'buf'.*on this return when n < 0"
//
// "weak" stands for a low-confidence finding. "wrong" marks a known false alarm and
// "missed" a known miss, so that the test fails when they come right.
var expectation = regexp.MustCompile(`\b(want|weak|wrong|missed) ([a-z-]+)(?: ("(?:[^"\\]|\\.)*"))?`)

// Each file in testdata/checks/*/, and each folder there, is one program.
func TestWant(t *testing.T) {
	programs, _ := filepath.Glob("../testdata/checks/*/*")
	if len(programs) == 0 {
		t.Fatal("no programs")
	}
	for _, program := range programs {
		t.Run(strings.TrimPrefix(program, "../testdata/checks/"), func(t *testing.T) {
			t.Parallel()
			root, findings := check(t, program)
			err := filepath.WalkDir(program, func(path string, entry fs.DirEntry, err error) error {
				if err == nil && !entry.IsDir() {
					findings = matchFile(t, root, path, findings)
				}
				return err
			})
			if err != nil {
				t.Fatal(err)
			}
			for _, f := range findings {
				t.Errorf("%s:%d: unexpected %s (%s): %s", f.File, f.Line, f.Checker, f.Confidence, describe(f))
			}
		})
	}
}

func describe(f finding.Finding) string {
	text := f.Message
	if f.Condition != "" {
		text += " when " + f.Condition
	}
	if f.Doubt != "" {
		text += " (" + f.Doubt + ")"
	}
	return text
}

// matchFile returns the findings that the file's comments do not expect.
func matchFile(t *testing.T, root, path string, findings []finding.Finding) []finding.Finding {
	t.Helper()
	source, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	absolute, _ := filepath.Abs(path)
	for i, line := range strings.Split(string(source), "\n") {
		_, comment, _ := strings.Cut(line, "// ")
		for _, want := range expectation.FindAllStringSubmatch(comment, -1) {
			pattern, _ := strconv.Unquote(want[3])
			at := slices.IndexFunc(findings, func(f finding.Finding) bool {
				return filepath.Join(root, f.File) == absolute && f.Line == i+1 && f.Checker == want[2] &&
					(f.Confidence == finding.Low) == (want[1] == "weak") && regexp.MustCompile(pattern).MatchString(describe(f))
			})
			if (at < 0) != (want[1] == "missed") {
				t.Errorf("%s:%d: this does not hold: %s", path, i+1, want[0])
			}
			if at >= 0 {
				findings = slices.Delete(findings, at, at+1)
			}
		}
	}
	return findings
}

// The example that documents a checker must be one that it finds.
func TestExamples(t *testing.T) {
	const prelude = `#include <stdio.h>
#include <stdlib.h>
#include <string.h>
struct tls { int closed; };
struct conn { struct tls *tls; };
struct node { int key; struct node *next; };
struct buf { char *data; };
static int read_into(char *buf, const char *path) { return buf[0] = *path; }
static int grow(struct buf *b) { return rand() % 2 - 1; }
`
	for _, c := range checkers.All() {
		t.Run(c.Name, func(t *testing.T) {
			t.Parallel()
			path := filepath.Join(t.TempDir(), "example.c")
			if err := os.WriteFile(path, []byte(prelude+c.Example), 0o600); err != nil {
				t.Fatal(err)
			}
			if _, findings := check(t, path); len(findings) != 1 || findings[0].Checker != c.Name {
				t.Errorf("findings: %+v", findings)
			}
		})
	}
}
