package main

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
	"unicode/utf16"

	"github.com/rogpeppe/go-internal/testscript"
)

func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){"saturnish": main})
}

// TestScripts runs testdata/scripts. Each script starts with the files of
// testdata/scripts/common under $COMMON, and has these commands besides the usual:
//
//	status N PROGRAM ARGS...  run a program that must exit with status N
//	edit FILE OLD NEW         replace the first OLD, which must be there; \n is a line end
//	commit                    commit everything, making a repository first if need be
//	resave FILE ENCODING      convert to utf-16 with CRLF, bom, or latin-1
//	listing DIR               print every file below DIR with its size and time
//	recipe N FILE             run a GitHub or GitLab recipe, which must end with status N
//	hook FILE                 install the hook that a pre-commit configuration names
//
// $TOP is this repository, and $GO_ENV a go env file with which it builds offline.
func TestScripts(t *testing.T) {
	dir, err := filepath.Abs("../../testdata/scripts")
	if err != nil {
		t.Fatal(err)
	}
	top, goEnv := filepath.Join(dir, "../.."), offlineGoEnv(t)
	testscript.Run(t, testscript.Params{
		Dir: dir,
		Setup: func(env *testscript.Env) error {
			env.Vars = append(env.Vars,
				"COMMON="+filepath.Join(dir, "common"), "SATURNISH_CACHE="+t.TempDir(),
				"TOP="+top, "GO_ENV="+goEnv,
				"GIT_CONFIG_NOSYSTEM=1", "GIT_AUTHOR_NAME=A", "GIT_AUTHOR_EMAIL=a@example.com",
				"GIT_COMMITTER_NAME=A", "GIT_COMMITTER_EMAIL=a@example.com")
			return nil
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){
			"status": status, "edit": edit, "commit": commit, "resave": resave, "listing": listing,
			"recipe": recipe, "hook": hook,
		},
		RequireExplicitExec: true,
	})
}

func status(ts *testscript.TestScript, _ bool, args []string) {
	want, err := strconv.Atoi(args[0])
	ts.Check(err)
	got := 0
	err = ts.Exec(args[1], args[2:]...)
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		got, err = exit.ExitCode(), nil
	}
	ts.Check(err)
	if got != want {
		ts.Fatalf("exit status %d; want %d", got, want)
	}
}

func edit(ts *testscript.TestScript, _ bool, args []string) {
	text, old := ts.ReadFile(args[0]), strings.ReplaceAll(args[1], `\n`, "\n")
	if !strings.Contains(text, old) {
		ts.Fatalf("%s has no %q", args[0], old)
	}
	text = strings.Replace(text, old, strings.ReplaceAll(args[2], `\n`, "\n"), 1)
	ts.Check(os.WriteFile(ts.MkAbs(args[0]), []byte(text), 0o600))
}

func commit(ts *testscript.TestScript, _ bool, _ []string) {
	if ts.Exec("git", "rev-parse", "--git-dir") != nil {
		ts.Check(ts.Exec("git", "init", "-q", "-b", "main"))
	}
	ts.Check(ts.Exec("git", "add", "-A"))
	ts.Check(ts.Exec("git", "commit", "-q", "--allow-empty", "-m", "change"))
}

func resave(ts *testscript.TestScript, _ bool, args []string) {
	text := ts.ReadFile(args[0])
	var data []byte
	switch args[1] {
	case "utf-16":
		for _, unit := range utf16.Encode([]rune("\ufeff" + strings.ReplaceAll(text, "\n", "\r\n"))) {
			data = append(data, byte(unit), byte(unit>>8))
		}
	case "bom":
		data = []byte("\ufeff" + text)
	case "latin-1":
		for _, r := range text {
			data = append(data, byte(r))
		}
	default:
		ts.Fatalf("unknown encoding %s", args[1])
	}
	ts.Check(os.WriteFile(ts.MkAbs(args[0]), data, 0o600))
}

func listing(ts *testscript.TestScript, _ bool, args []string) {
	out := ts.Stdout()
	ts.Check(filepath.WalkDir(ts.MkAbs(args[0]), func(name string, d fs.DirEntry, err error) error {
		if err != nil || d.IsDir() {
			return err
		}
		info, err := d.Info()
		if err == nil {
			fmt.Fprintln(out, name, info.Size(), info.ModTime().UnixNano())
		}
		return err
	}))
}

func TestTheReadmeShowsWhatTheExampleGives(t *testing.T) {
	readme, err := os.ReadFile("../../README.md")
	if err != nil {
		t.Fatal(err)
	}
	cmd := exec.CommandContext(t.Context(), "saturnish", "check", "--no-cache", "testdata/example")
	cmd.Dir = "../.."
	got, err := cmd.CombinedOutput()
	if want := "$ go run ./cmd/saturnish check testdata/example\n" + string(got) + fmt.Sprint(err) + "\n```"; !strings.Contains(string(readme), want) {
		t.Errorf("README.md lacks:\n%s", want)
	}
}
