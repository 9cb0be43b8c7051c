package mend

import (
	"bytes"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/rogpeppe/go-internal/diff"

	"github.com/saturnish/saturnish/internal/report/outfile"
)

// Diff returns a change as git would print it, for the file at a path with "/".
func (c Change) Diff(path string) []byte {
	before, after := quoted("a/"+path), quoted("b/"+path)
	end := ""
	if strings.Contains(path, " ") {
		end = "\t"
	}
	// The library's own three lines of header come first.
	hunks := bytes.SplitAfterN(diff.Diff("", c.Before, "", c.After), []byte("\n"), 4)[3]
	return append(fmt.Appendf(nil, "diff --git %s %s\n--- %[1]s%[3]s\n+++ %[2]s%[3]s\n", before, after, end), hunks...)
}

// quoted writes a path as git does one with unusual bytes.
func quoted(path string) string {
	var out strings.Builder
	for _, c := range []byte(path) {
		switch {
		case c == '"' || c == '\\':
			out.WriteString("\\" + string(c))
		case c < ' ' || c > '~':
			fmt.Fprintf(&out, "\\%03o", c)
		default:
			out.WriteByte(c)
		}
	}
	if out.Len() == len(path) {
		return path
	}
	return `"` + out.String() + `"`
}

// Write replaces the files below root. It starts only if all of them are as they were read, since the patches were proven together.
func Write(root string, changes []Change) error {
	for _, c := range changes {
		if err := outfile.CheckUnchanged(root, filepath.FromSlash(c.File), c.Before); err != nil {
			return fmt.Errorf("%w; nothing was written", err)
		}
	}
	for i, c := range changes {
		if err := outfile.Update(root, filepath.FromSlash(c.File), c.Before, c.After); err != nil {
			for _, done := range slices.Backward(changes[:i]) {
				err = errors.Join(err, outfile.Update(root, filepath.FromSlash(done.File), done.After, done.Before))
			}
			return err
		}
	}
	return nil
}
