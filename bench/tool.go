package main

import (
	"context"
	"encoding/json"
	"fmt"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"

	"github.com/saturnish/saturnish/internal/project"
	"github.com/saturnish/saturnish/internal/report/finding"
)

// A tool is saturnish, or a peer.
type tool struct {
	name, program string
	peer          *peer // nil for saturnish
}

// kinds counts findings by the name of saturnish's checker for them.
type kinds map[string]int

func (b *bench) findTools(ctx context.Context, names []string) ([]tool, error) {
	var tools []tool
	for _, name := range names {
		t := tool{name: name}
		switch name {
		case "gcc":
			t.program, t.peer = b.gcc, &gccAnalyzer
		case "clang":
			t.program, t.peer = b.clang, &clangAnalyzer
		case "saturnish":
			if t.program = b.binary; t.program != "" {
				break
			}
			if _, err := b.execute(ctx, "", 0, "go", "build", "-o", b.scratch, "github.com/saturnish/saturnish/cmd/saturnish"); err != nil {
				return nil, fmt.Errorf("building saturnish (run inside its module, or give -saturnish): %w", err)
			}
			t.program = filepath.Join(b.scratch, name)
		default:
			return nil, fmt.Errorf("unknown tool %q; the tools are saturnish, gcc and clang", name)
		}
		path, err := exec.LookPath(t.program)
		if err == nil {
			t.program, err = filepath.Abs(path)
		}
		if err != nil {
			return nil, fmt.Errorf("%w; name the program with -%s", err, name)
		}
		version, err := b.execute(ctx, "", 0, t.program, "--version")
		if err != nil {
			return nil, err
		}
		first, _, _ := strings.Cut(version.stdout, "\n")
		fmt.Fprintln(b.out, first)
		tools = append(tools, t)
	}
	return tools, nil
}

// A check is one run of saturnish.
type check struct {
	process
	findings []finding.Finding
	kinds    kinds
	stats    finding.Stats
}

// check runs saturnish. It fails if a file could not be read, whatever was found in the others.
func (b *bench) check(ctx context.Context, t tool, args ...string) (check, error) {
	const exitFindings = 1
	p, err := b.execute(ctx, b.scratch, exitFindings, t.program, slices.Concat([]string{"check", "--format", "json"}, args)...)
	if err != nil {
		return check{}, err
	}
	return readReport(p)
}

func readReport(p process) (check, error) {
	var report finding.Report
	if err := json.Unmarshal([]byte(p.stdout), &report); err != nil {
		return check{}, fmt.Errorf("saturnish's report: %w", err)
	}
	if len(report.Failures) > 0 {
		return check{}, fmt.Errorf("%s: %s", report.Failures[0].File, report.Failures[0].Reason)
	}
	c := check{p, report.Findings, kinds{}, report.Stats}
	for _, f := range report.Findings {
		c.kinds[f.Checker]++
	}
	return c, nil
}

// analyse returns what a tool finds in the files of one program. A peer sees one
// file at a time, so the support files, which are not under test, are no use to it.
func (b *bench) analyse(ctx context.Context, t tool, files, support, flags []string) (kinds, error) {
	if t.peer == nil {
		c, err := b.check(ctx, t, slices.Concat([]string{"--no-cache"}, files, support, []string{"--"}, flags)...)
		return c.kinds, err
	}
	found := kinds{}
	for _, path := range files {
		p, err := b.compile(ctx, t.program, t.peer.flags, project.File{Path: path, Dir: b.scratch, Flags: flags})
		if err != nil {
			return nil, err
		}
		t.peer.count(p.stderr, found)
	}
	return found, nil
}
