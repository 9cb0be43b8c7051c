package saturnish_test

import (
	"errors"
	"os"
	"os/exec"
	"strconv"
	"strings"
	"testing"

	"github.com/saturnish/saturnish"
	"github.com/saturnish/saturnish/checkers"
	"github.com/saturnish/saturnish/internal/ctest"
	"github.com/saturnish/saturnish/memmodel"
)

func read(t *testing.T, name string) string {
	t.Helper()
	data, err := os.ReadFile(name)
	if err != nil {
		t.Fatal(err)
	}
	return strings.ReplaceAll(string(data), "\r\n", "\n")
}

func TestTheDocumentedExampleWorksFromAnotherModule(t *testing.T) {
	page := read(t, "docs/custom-checkers.md")
	block := func(language string) string {
		_, rest, _ := strings.Cut(page, "```"+language+"\n")
		text, _, ok := strings.Cut(rest, "```")
		if !ok {
			t.Fatalf("the page has no %s block", language)
		}
		return text
	}
	here, err := os.Getwd()
	if err != nil {
		t.Fatal(err)
	}
	// With our own requirements the module needs no download.
	const module = "github.com/saturnish/saturnish"
	dir := ctest.Files{
		"go.mod": strings.Replace(read(t, "go.mod"), module, "housecheck", 1) +
			"\nrequire " + module + " v0.0.0\nreplace " + module + " => " + strconv.Quote(here) + "\n",
		"go.sum":     read(t, "go.sum"),
		"main.go":    block("go"),
		"src/user.c": block("c"),
	}.Write(t, t.TempDir())

	cmd := exec.CommandContext(t.Context(), "go", "run", ".", "src")
	cmd.Dir, cmd.Env = dir, append(os.Environ(), "GOPROXY=off", "GOWORK=off")
	out, err := cmd.Output()
	exit, ok := errors.AsType[*exec.ExitError](err)
	if !ok {
		t.Fatalf("got %v, want a failing exit status; output:\n%s", err, out)
	}
	if string(out) != block("text") || strings.TrimSpace(string(exit.Stderr)) != "exit status 1" {
		t.Errorf("got:\n%s%s\nwant:\n%s", out, exit.Stderr, block("text"))
	}
}

// allocations reports every allocation, weakly in weak(), and panics in fatal().
var allocations = &checkers.Checker{Name: "allocates", Run: func(p *checkers.Pass) {
	if p.Function() == "fatal" {
		panic("out of order")
	}
	for _, e := range p.Events(memmodel.Allocate) {
		p.Report(checkers.Finding{Witness: p.Witness(e), Message: "by " + e.Action.Callee, Low: p.Function() == "weak"})
	}
}}

func TestCheckFollowsTheProjectsSettings(t *testing.T) {
	dir := ctest.Files{
		"saturnish.toml": "exclude = ['vendor']\nflags = ['-DGET=take']\ndisable = ['all']\n[models]\ntake = 'allocates'\n",
		"vendor/bad.c":   `#include "absent.h"`,
		"a.c": `void *take(void);
void shown(void) { GET(); }
void *weak(void) { return take(); }
void *ignored(void) {
	return take(); // saturnish:ignore allocates -- wanted
}
void fatal(void) {}
`}.Write(t, t.TempDir())
	r, err := saturnish.Check(t.Context(), dir, allocations)
	if err != nil {
		t.Fatal(err)
	}
	want := saturnish.Finding{Checker: "allocates", File: "a.c", Line: 2, Column: 20, Function: "shown", Message: "by take"}
	if len(r.Findings) != 1 || r.Findings[0] != want {
		t.Errorf("findings: %v", r.Findings)
	}
	if len(r.Incomplete) != 1 || r.Incomplete[0] != "a.c:7: fatal() is incomplete: internal error: out of order" {
		t.Errorf("incomplete: %q", r.Incomplete)
	}
	if r, err = saturnish.Check(t.Context(), dir, append(checkers.All(), allocations)...); err != nil || len(r.Findings) != 2 {
		t.Errorf("with the built-in checkers, which find a leak: %v, %v", r, err)
	}
}

func TestCheckRefusesWhatItCannotDo(t *testing.T) {
	good, one := ctest.Files{"a.c": "int a;"}, []*checkers.Checker{allocations}
	for want, c := range map[string]struct {
		files ctest.Files
		list  []*checkers.Checker
	}{
		"no checker was given":               {good, nil},
		"checker 2 of 2 has no Run":          {good, []*checkers.Checker{allocations, nil}},
		"checker 1 of 1 has no Run":          {good, []*checkers.Checker{{Name: "idle"}}},
		`checker name "My check"`:            {good, []*checkers.Checker{{Name: "My check", Run: allocations.Run}}},
		`two checkers are named "allocates"`: {good, []*checkers.Checker{allocations, allocations}},
		"b.c: could not be analysed":         {ctest.Files{"a.c": "int a;", "b.c": `#include "absent.h"`}, one},
		`unknown preset "none"`:              {ctest.Files{"a.c": "int a;", "saturnish.toml": "presets = ['none']"}, one},
	} {
		if _, err := saturnish.Check(t.Context(), c.files.Write(t, t.TempDir()), c.list...); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestAFindingPrintsNoControlCharacter(t *testing.T) {
	if text := (saturnish.Finding{File: "a\n.c", Message: "\x1b[2J"}).String(); strings.ContainsAny(text, "\n\x1b") {
		t.Errorf("%q", text)
	}
}
