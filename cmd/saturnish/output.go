package main

import (
	"context"
	"os"
	"runtime"
	"sync"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"

	"github.com/saturnish/saturnish/internal/report"
	"github.com/saturnish/saturnish/internal/report/outfile"
)

// A destination is where a command's result goes.
type destination struct{ name, top string }

// destination checks, before the work starts, that the result will have a place.
func (w *workspace) destination(name string) (destination, error) {
	d := destination{name, w.top}
	if d.isStdout() {
		return d, nil
	}
	return d, outfile.Check(name, w.top)
}

func (d destination) isStdout() bool { return d.name == "" || d.name == "-" }

// write writes nothing after an interrupt.
func (d destination) write(ctx context.Context, result []byte) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	if !d.isStdout() {
		return outfile.Write(d.name, d.top, result)
	}
	_, err := os.Stdout.Write(result)
	return err
}

// terminalOf returns the zero Terminal for a file or a pipe.
func terminalOf(f *os.File) report.Terminal {
	width, _, err := term.GetSize(int(f.Fd()))
	if err != nil {
		return report.Terminal{}
	}
	// The old console of Windows prints escape sequences instead of obeying them.
	plain := os.Getenv("TERM") == "dumb" || runtime.GOOS == "windows" && os.Getenv("WT_SESSION") == ""
	return report.Terminal{Width: width, Colour: !plain && os.Getenv("NO_COLOR") == ""}
}

const (
	showProgressAfter = 300 * time.Millisecond // a quick run should not flicker
	redrawEvery       = 100 * time.Millisecond
)

// progress shows a bar for each phase on standard error, if that is a terminal.
type progress struct {
	mu           sync.Mutex // an interrupted analysis may still report
	on           bool
	start        time.Time
	label, phase string
	bar          *progressbar.ProgressBar
}

func newProgress(label string) *progress {
	on := terminalOf(os.Stderr).Width > 0 && os.Getenv("TERM") != "dumb"
	return &progress{on: on, start: time.Now(), label: report.Printable(label)}
}

// update ignores errors, as close does: a bar that cannot be drawn loses nothing.
func (p *progress) update(phase string, done, total int) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if !p.on || total <= 0 || time.Since(p.start) < showProgressAfter {
		return
	}
	if phase != p.phase {
		p.clear()
		p.phase, p.bar = phase, progressbar.NewOptions(total,
			progressbar.OptionSetWriter(os.Stderr),
			progressbar.OptionSetDescription(p.label+phase),
			progressbar.OptionSetWidth(20),
			progressbar.OptionShowCount(),
			progressbar.OptionSetPredictTime(false),
			progressbar.OptionSetElapsedTime(false),
			progressbar.OptionThrottle(redrawEvery),
			progressbar.OptionClearOnFinish())
	}
	_ = p.bar.Set(done)
}

// pause clears the bar until the next update.
func (p *progress) pause() {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.clear()
	p.phase = ""
}

func (p *progress) close() {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.clear()
	p.on = false
}

func (p *progress) clear() {
	if p.bar != nil {
		_ = p.bar.Clear()
	}
}
