package main

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
	"go.yaml.in/yaml/v3"
)

// These commands play the part of a CI service, so that scripts run what the shipped files hold.

type step struct {
	Uses, Run string
	With, Env map[string]string
}

var expression = regexp.MustCompile(`\$\{\{(.*?)\}\}`)

func readYAML(ts *testscript.TestScript, name string, into any) {
	ts.Check(yaml.Unmarshal([]byte(ts.ReadFile(name)), into))
}

// recipe runs the jobs of a file up to the first command that fails. It passes over
// other people's actions, and over installing, which needs the network.
func recipe(ts *testscript.TestScript, _ bool, args []string) {
	want, err := strconv.Atoi(args[0])
	ts.Check(err)
	var file struct {
		Jobs      map[string]struct{ Steps []step } // GitHub's
		Saturnish struct{ Script []string }         // GitLab's job
	}
	readYAML(ts, args[1], &file)
	var steps []step
	for _, job := range file.Jobs {
		steps = append(steps, job.Steps...)
	}
	if script := file.Saturnish.Script; script != nil {
		steps = append(steps, step{Run: strings.Join(script, "\n")})
	}
	if len(steps) == 0 {
		ts.Fatalf("%s has nothing to run", args[1])
	}
	if got := runSteps(ts, steps, nil); got != want {
		ts.Fatalf("exit status %d; want %d", got, want)
	}
}

func runSteps(ts *testscript.TestScript, steps []step, inputs map[string]string) (status int) {
	for _, s := range steps {
		switch {
		case strings.HasPrefix(s.Uses, "saturnish/saturnish@"):
			status = runAction(ts, s.With)
		case expression.MatchString(s.Run):
			ts.Fatalf("an expression is pasted into a script: %s", s.Run)
		case s.Uses == "" && !strings.HasPrefix(s.Run, "go install "):
			status = runShell(ts, s, inputs)
		}
		if status != 0 {
			break
		}
	}
	return status
}

func runAction(ts *testscript.TestScript, with map[string]string) int {
	var action struct {
		Inputs map[string]struct{ Default string }
		Runs   struct{ Steps []step }
	}
	readYAML(ts, filepath.Join(ts.Getenv("GITHUB_ACTION_PATH"), "action.yml"), &action)
	inputs := map[string]string{}
	for name, input := range action.Inputs {
		inputs["inputs."+name] = cmp.Or(with[name], input.Default)
	}
	return runSteps(ts, action.Runs.Steps, inputs)
}

// runShell takes the value of a context such as github.event.before from the script's variable of that name.
func runShell(ts *testscript.TestScript, s step, inputs map[string]string) int {
	added, _ := os.ReadFile(ts.Getenv("GITHUB_PATH")) // no step has written it yet, or this is GitLab
	command := []string{"PATH=" + strings.ReplaceAll(string(added), "\n", ":") + ts.Getenv("PATH")}
	for name, value := range s.Env {
		command = append(command, name+"="+expression.ReplaceAllStringFunc(value, func(text string) (value string) {
			for term := range strings.SplitSeq(strings.Trim(text, "${} "), " || ") {
				value = cmp.Or(value, inputs[term], ts.Getenv(term))
			}
			return value
		}))
	}
	err := ts.Exec("env", append(command, "bash", "-e", "-o", "pipefail", "-c", s.Run)...)
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		return exit.ExitCode()
	}
	ts.Check(err)
	return 0
}

func hook(ts *testscript.TestScript, _ bool, args []string) {
	var config struct {
		Repos []struct{ Hooks []struct{ ID string } }
	}
	var hooks []struct{ ID, Entry string }
	readYAML(ts, args[0], &config)
	readYAML(ts, filepath.Join(ts.Getenv("TOP"), ".pre-commit-hooks.yaml"), &hooks)
	for _, h := range hooks {
		if h.ID == config.Repos[0].Hooks[0].ID {
			ts.Check(os.MkdirAll(ts.MkAbs(".git/hooks"), 0o700))
			ts.Check(os.WriteFile(ts.MkAbs(".git/hooks/pre-commit"), []byte("#!/bin/sh\n"+h.Entry+"\n"), 0o700))
			return
		}
	}
	ts.Fatalf("%s names a hook that is not shipped", args[0])
}

// offlineGoEnv writes the settings that let a script, which has no home directory, use this test's Go caches.
func offlineGoEnv(t *testing.T) string {
	t.Helper()
	out, err := exec.CommandContext(t.Context(), "go", "env", "GOCACHE", "GOMODCACHE").Output()
	if err != nil {
		t.Fatal(err)
	}
	build, modules, _ := strings.Cut(strings.TrimSpace(string(out)), "\n")
	name := filepath.Join(t.TempDir(), "env")
	if err := os.WriteFile(name, fmt.Appendf(nil, "GOCACHE=%s\nGOMODCACHE=%s\nGOPROXY=off\n", build, modules), 0o600); err != nil {
		t.Fatal(err)
	}
	return name
}

func TestTheDocsShowTheShippedRecipes(t *testing.T) {
	page, err := os.ReadFile("../../docs/ci.md")
	if err != nil {
		t.Fatal(err)
	}
	names, _ := filepath.Glob("../../docs/ci/*.yml")
	if len(names) == 0 {
		t.Fatal("there are no recipes")
	}
	for _, name := range names {
		text, err := os.ReadFile(name)
		if err != nil || !strings.Contains(string(page), "```yaml\n"+string(text)+"```") {
			t.Errorf("docs/ci.md does not show %s (%v)", name, err)
		}
	}
}
