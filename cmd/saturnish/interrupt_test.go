//go:build unix

package main

import (
	"errors"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"syscall"
	"testing"
)

func TestInterruptEndsChildrenAndLeavesNoReport(t *testing.T) {
	dir := t.TempDir()
	must := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	// This compiler never answers, and holds a pipe open while it lives.
	const compiler = `#!/bin/sh
exec sleep 600 3>"$(dirname "$0")/alive"
`
	alive, report := filepath.Join(dir, "alive"), filepath.Join(dir, "report")
	must(syscall.Mkfifo(alive, 0o600))
	must(os.WriteFile(filepath.Join(dir, "slow-cc"), []byte(compiler), 0o700))
	must(os.WriteFile(filepath.Join(dir, "slow.c"), []byte("#include <stdlib.h>\n"), 0o600))
	must(os.WriteFile(report, []byte("the last report"), 0o600))

	cmd := exec.CommandContext(t.Context(), "saturnish", "check", dir, "--no-cache", "--cc", filepath.Join(dir, "slow-cc"), "-o", report)
	must(cmd.Start())
	exited := make(chan error, 1)
	go func() {
		exited <- cmd.Wait()
		// If the compiler never started, this lets the test go on to fail.
		if w, err := os.OpenFile(alive, os.O_WRONLY|syscall.O_NONBLOCK, 0); err == nil {
			w.Close()
		}
	}()
	pipe, err := os.Open(alive) // returns when the compiler has started
	must(err)
	defer pipe.Close()
	must(cmd.Process.Signal(os.Interrupt))

	if exit, ok := errors.AsType[*exec.ExitError](<-exited); !ok || exit.ExitCode() != int(exitInterrupted) {
		t.Errorf("ended with %v; want status %d", exit, exitInterrupted)
	}
	_, err = io.Copy(io.Discard, pipe) // returns when the compiler has ended
	must(err)
	if text, err := os.ReadFile(report); err != nil || string(text) != "the last report" {
		t.Errorf("the report is now %q (%v)", text, err)
	}
}
