package main

import (
	"context"
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"github.com/saturnish/saturnish/internal/project"
)

// A timing is what one program took over a whole project.
type timing struct {
	name string
	cost
}

func (b *bench) speed(ctx context.Context, tools []tool, args []string) error {
	p, err := project.Find(project.Options{Paths: args})
	if err != nil {
		return err
	}
	optimised, err := b.compileAll(ctx, p, b.gcc, "-O2", "-w", "-S")
	if err != nil {
		return err
	}
	parsed, err := b.compileAll(ctx, p, b.gcc, "-fsyntax-only", "-w")
	if err != nil {
		return err
	}
	timings := []timing{{"gcc -O2", optimised}, {"gcc -fsyntax-only", parsed}}
	var details string
	for _, t := range tools {
		if t.peer != nil {
			c, err := b.compileAll(ctx, p, t.program, t.peer.flags...)
			if err != nil {
				return err
			}
			timings = append(timings, timing{t.name + " " + t.peer.flags[0], c})
			continue
		}
		c, err := b.timedCheck(ctx, t, p.Root)
		if err != nil {
			return err
		}
		if c.stats.Files != len(p.Files) {
			return fmt.Errorf("%s: saturnish checked %d files and gcc compiled %d; does saturnish.toml exclude some?", p.Root, c.stats.Files, len(p.Files))
		}
		split, err := phases(c.stderr)
		if err != nil {
			return err
		}
		timings = append(timings, timing{t.name, c.cost})
		details = fmt.Sprintf("\nsaturnish: %d functions, %d incomplete; wall time by phase: %s\n", c.stats.Functions, c.stats.FunctionsIncomplete, split)
	}

	table := b.table()
	fmt.Fprintf(table, "\n%d files\tCPU\tx gcc -O2\twall\tpeak memory\n", len(p.Files))
	for _, t := range timings {
		fmt.Fprintf(table, "%s\t%.2f s\t%.2f\t%.2f s\t%s\n", t.name, t.cpu.Seconds(), t.cpu.Seconds()/optimised.cpu.Seconds(), t.wall.Seconds(), megabytes(t.peak))
	}
	fmt.Fprint(table, details)
	return table.Flush()
}

func (b *bench) timedCheck(ctx context.Context, t tool, path string) (check, error) {
	return b.check(ctx, t, "--no-cache", "--stats", "--jobs", strconv.Itoa(b.jobs), path)
}

// compileAll stops at a file that fails, since a time for part of the work compares with nothing.
func (b *bench) compileAll(ctx context.Context, p *project.Project, program string, flags ...string) (total cost, err error) {
	for _, f := range p.Files {
		done, err := b.compile(ctx, program, flags, f)
		if err != nil {
			return total, fmt.Errorf("%s: %w", f.Path, err)
		}
		total.add(done.cost)
	}
	return total, nil
}

var phaseLine = regexp.MustCompile(`(?m)^time to ([a-z ]+?) +([\d.]+ s)$`)

// phases picks the split by phase out of what --stats prints.
func phases(stats string) (string, error) {
	var parts []string
	for _, phase := range phaseLine.FindAllStringSubmatch(stats, -1) {
		parts = append(parts, phase[1]+" "+phase[2])
	}
	if len(parts) == 0 {
		return "", errors.New("saturnish --stats gave no times")
	}
	return strings.Join(parts, ", "), nil
}
