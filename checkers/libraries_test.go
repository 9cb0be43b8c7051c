package checkers_test

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"
)

// Each file of testdata/libraries is named after a library's package for pkg-config. Its functions
// right_* and wrong_* are checked against their comments, and run under AddressSanitizer, which must agree.
func TestLibraries(t *testing.T) {
	files, _ := filepath.Glob("../testdata/libraries/*.c")
	if len(files) == 0 {
		t.Fatal("no files")
	}
	for _, file := range files {
		name := strings.TrimSuffix(filepath.Base(file), ".c")
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			compiling, linking := packageFlags(t, name, "--cflags"), packageFlags(t, name, "--libs")
			root, findings := check(t, file, compiling...)
			for _, f := range matchFile(t, root, file, findings) {
				t.Errorf("%s:%d: unexpected %s (%s): %s", f.File, f.Line, f.Checker, f.Confidence, describe(f))
			}
			sanitize(t, file, append(compiling, linking...))
		})
	}
}

func TestALibraryReleasesItsOwnNodes(t *testing.T) {
	t.Parallel()
	_, findings := check(t, "../testdata/libraries/nodes/slist.c", packageFlags(t, "glib-2.0", "--cflags")...)
	for _, f := range findings {
		t.Errorf("line %d: unexpected %s: %s", f.Line, f.Checker, describe(f))
	}
}

func packageFlags(t *testing.T, name, kind string) []string {
	t.Helper()
	if name == "libc" {
		return nil
	}
	flags, err := exec.CommandContext(t.Context(), "pkg-config", kind, name).Output()
	if err != nil {
		t.Skipf("%s is not installed: %v", name, err)
	}
	return strings.Fields(string(flags))
}

var libraryUse = regexp.MustCompile(`(?m)^void ((right|wrong)_\w+)\(void\)`)

// sanitize runs each use in a process of its own.
func sanitize(t *testing.T, file string, flags []string) {
	t.Helper()
	source, err := os.ReadFile(file)
	if err != nil {
		t.Fatal(err)
	}
	uses := libraryUse.FindAllStringSubmatch(string(source), -1)
	if len(uses) < 2 {
		t.Fatal("there must be a right use and a wrong one")
	}
	program := string(source) + "\n#include <stdlib.h>\nint main(int argc, char **argv) {\n"
	for i, use := range uses {
		program += fmt.Sprintf("if (atoi(argv[1]) == %d) %s();\n", i, use[1])
	}
	binary := filepath.Join(t.TempDir(), "uses")
	compile := exec.CommandContext(t.Context(), "cc", append([]string{"-w", "-fsanitize=address", "-fno-builtin", "-pthread", "-o", binary, "-xc", "-"}, flags...)...)
	compile.Stdin = strings.NewReader(program + "}\n")
	if out, err := compile.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	for i, use := range uses {
		cmd := exec.CommandContext(t.Context(), binary, strconv.Itoa(i))
		// A stale pointer on the stack would hide a leak, and so would GLib's own pool.
		cmd.Env = append(os.Environ(), "LSAN_OPTIONS=use_stacks=0:use_registers=0", "ASAN_OPTIONS=symbolize=0", "G_SLICE=always-malloc")
		out, err := cmd.CombinedOutput()
		if caught := regexp.MustCompile(`ERROR: \w+Sanitizer`).Match(out); caught != (use[2] == "wrong") || !caught && err != nil {
			t.Errorf("%s: %v\n%s", use[1], err, out)
		}
	}
}
