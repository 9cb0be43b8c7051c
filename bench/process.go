package main

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"time"
)

// A cost is what processes took, with their children.
type cost struct {
	cpu, wall time.Duration
	peak      int64 // bytes resident in the largest process; 0 if the system does not say
}

func (c *cost) add(d cost) {
	c.cpu, c.wall, c.peak = c.cpu+d.cpu, c.wall+d.wall, max(c.peak, d.peak)
}

func megabytes(n int64) string {
	if n == 0 {
		return "unknown"
	}
	return fmt.Sprintf("%d MB", n>>20)
}

// A process is a program that has run.
type process struct {
	cost
	stdout, stderr string
}

// execute runs a program in dir. An exit status above worst is an error.
func (b *bench) execute(ctx context.Context, dir string, worst int, program string, args ...string) (process, error) {
	ctx, cancel := context.WithTimeoutCause(ctx, b.timeout, fmt.Errorf("no answer in %v", b.timeout))
	defer cancel()
	var stdout, stderr bytes.Buffer
	cmd := exec.CommandContext(ctx, program, args...)
	cmd.Dir, cmd.Stdout, cmd.Stderr = dir, &stdout, &stderr
	cmd.Env = append(os.Environ(), "LC_ALL=C", "SATURNISH_CACHE="+filepath.Join(b.scratch, "cache"))
	cmd.WaitDelay = time.Second // a killed compiler driver may leave a child holding the pipes
	start := time.Now()
	err := cmd.Run()
	if ctx.Err() != nil {
		return process{}, fmt.Errorf("%s: %w", program, context.Cause(ctx))
	}
	if exit, ok := errors.AsType[*exec.ExitError](err); err != nil && (!ok || !exit.Exited() || exit.ExitCode() > worst) {
		return process{}, fmt.Errorf("%s: %w: %s", program, err, complaint(stderr.String()))
	}
	state := cmd.ProcessState
	return process{cost{state.UserTime() + state.SystemTime(), time.Since(start), peakMemory(state)}, stdout.String(), stderr.String()}, nil
}

// complaint picks the line of a failed program's output that most likely says why.
func complaint(stderr string) string {
	for line := range strings.Lines(stderr) {
		if strings.Contains(line, "error:") {
			return strings.TrimSpace(line)
		}
	}
	first, _, _ := strings.Cut(stderr, "\n")
	return first
}
