package compat

import (
	"bytes"
	"cmp"
	"errors"
	"flag"
	"io/fs"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/txtar"

	"github.com/saturnish/saturnish/internal/ctest"
)

var record = flag.String("record", "", "rewrite testdata/released from the source of the release in `DIR`")

// binary is the saturnish command of the module under test. The first test that needs it builds it.
var binary string

func TestMain(m *testing.M) {
	dir, err := os.MkdirTemp("", "saturnish-compat")
	if err != nil {
		log.Fatal(err)
	}
	binary = filepath.Join(dir, "saturnish.exe")
	m.Run()
	if err := os.RemoveAll(dir); err != nil {
		log.Fatal(err)
	}
}

// goCommand runs the go command in the module under test: this one, or the release that is being recorded.
func goCommand(t *testing.T, args ...string) []byte {
	t.Helper()
	module := cmp.Or(*record, "../..")
	// The go command caches a test's result until a file that the test itself looked at changes.
	err := filepath.WalkDir(module, func(_ string, entry fs.DirEntry, err error) error {
		if err == nil && entry.IsDir() && entry.Name() == ".git" {
			return filepath.SkipDir
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	var stderr bytes.Buffer
	cmd := exec.CommandContext(t.Context(), "go", args...)
	cmd.Dir, cmd.Stderr = module, &stderr
	out, err := cmd.Output()
	if err != nil {
		t.Fatalf("go %s: %v\n%s", args[0], err, &stderr)
	}
	return out
}

// saturnish runs the command in dir, and returns its standard output and exit status.
func saturnish(t *testing.T, dir string, args ...string) (stdout []byte, status int) {
	t.Helper()
	if _, err := os.Stat(binary); err != nil {
		goCommand(t, "build", "-buildvcs=false", "-o", binary, "./cmd/saturnish")
	}
	cmd := exec.CommandContext(t.Context(), binary, args...)
	// With no compiler to ask, saturnish uses its own headers, which are the same on every machine.
	cmd.Dir, cmd.Env = dir, append(os.Environ(), "PATH=", "SATURNISH_CACHE="+filepath.Join(filepath.Dir(binary), "cache"))
	stdout, err := cmd.Output()
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		t.Logf("saturnish %s: %s", strings.Join(args, " "), exit.Stderr)
		return stdout, exit.ExitCode()
	}
	if err != nil {
		t.Fatal(err)
	}
	return stdout, 0
}

// unpack writes the files of an archive in testdata to a new directory.
func unpack(t *testing.T, name string) string {
	t.Helper()
	archive, err := txtar.ParseFile(filepath.Join("testdata", name))
	if err != nil {
		t.Fatal(err)
	}
	files := ctest.Files{}
	for _, f := range archive.Files {
		files[f.Name] = string(f.Data)
	}
	return files.Write(t, t.TempDir())
}

// released returns the path of a file that the release produced. With -record, it first stores text there.
func released(t *testing.T, name string, text []byte) string {
	t.Helper()
	path, err := filepath.Abs(filepath.Join("testdata", "released", name))
	if err == nil && *record != "" {
		err = os.WriteFile(path, text, 0o600)
	}
	if err != nil {
		t.Fatal(err)
	}
	return path
}

// readLines returns the lines of a file, but for blank ones and # comments.
func readLines(t *testing.T, path string) []string {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return slices.DeleteFunc(strings.Split(string(data), "\n"), func(line string) bool { return line == "" || line[0] == '#' })
}

// wantReleasedFacts fails for each line of a snapshot that is not among today's facts. More facts are allowed.
func wantReleasedFacts(t *testing.T, snapshot string, today []string) {
	t.Helper()
	today = slices.Compact(slices.Sorted(slices.Values(today)))
	promised := readLines(t, released(t, snapshot, []byte(strings.Join(today, "\n")+"\n")))
	if len(promised) == 0 {
		t.Fatalf("%s is empty", snapshot)
	}
	for _, fact := range promised {
		if _, holds := slices.BinarySearch(today, fact); !holds {
			t.Errorf("released, and now gone or changed: %s", fact)
		}
	}
}
