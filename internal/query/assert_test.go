package query_test

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

func need(t *testing.T, program string) {
	t.Helper()
	if _, err := exec.LookPath(program); err != nil {
		t.Skipf("%s is not installed", program)
	}
}

func run(t *testing.T, dir, program string, args ...string) string {
	t.Helper()
	cmd := exec.CommandContext(t.Context(), program, args...)
	cmd.Dir = dir
	out, err := cmd.CombinedOutput()
	if err != nil {
		t.Fatalf("%s: %v\n%s", cmd, err, out)
	}
	return string(out)
}

func compileAndRun(t *testing.T, text string, flags ...string) string {
	t.Helper()
	dir := t.TempDir()
	if err := os.WriteFile(filepath.Join(dir, "a.c"), []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	run(t, dir, "cc", append(flags, "a.c", "-o", "a")...)
	return run(t, dir, filepath.Join(dir, "a"))
}

// behavesTheSame runs a program with and without its assertions.
func behavesTheSame(t *testing.T, path string, flags ...string) {
	t.Helper()
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	a, err := load(t, path, flags...).Annotate(filepath.Base(path), true)
	if err != nil || a.Facts == 0 || len(a.Skipped) > 0 {
		t.Fatalf("no assertions, or not in every function: %v, %+v", err, a)
	}
	if got, want := compileAndRun(t, a.Text, flags...), compileAndRun(t, string(text), flags...); got != want {
		t.Errorf("with assertions it prints\n%s\nand without\n%s", got, want)
	}
}

func TestAssertionsHold(t *testing.T) {
	need(t, "cc")
	t.Parallel()
	behavesTheSame(t, "../../testdata/pointsto/runs.c", "-Werror=implicit-function-declaration")
}

func TestAssertionsHoldInRandomPrograms(t *testing.T) {
	need(t, "cc")
	need(t, "csmith")
	headers, _ := filepath.Glob("/usr/include/csmith*/csmith.h") // the pattern is well formed
	if len(headers) == 0 {
		t.Skip("csmith's headers are not installed")
	}
	// Another version of csmith may make an endless loop of a seed.
	if version := run(t, t.TempDir(), "csmith", "--version"); !strings.Contains(version, "csmith 2.3.") {
		t.Skipf("the seeds are for csmith 2.3, and this is %s", version)
	}
	for _, seed := range []int{3, 8, 12} {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			t.Parallel()
			dir := t.TempDir()
			run(t, dir, "csmith", "--seed", fmt.Sprint(seed), "--output", "random.c")
			behavesTheSame(t, filepath.Join(dir, "random.c"), "-w", "-I"+filepath.Dir(headers[0]))
		})
	}
}
