package report

import (
	"bytes"
	"encoding/json"
	"fmt"
	"slices"

	"github.com/saturnish/saturnish/internal/gate"
	"github.com/saturnish/saturnish/internal/report/finding"
)

// jsonVersion changes only if a field goes or changes its meaning.
const jsonVersion = 1

type jsonReport struct {
	Version    int                  `json:"version"`
	Findings   []finding.Finding    `json:"findings"`
	Failures   []jsonFailure        `json:"failures"`
	Incomplete []finding.Incomplete `json:"incomplete"`
	Notices    []gate.Notice        `json:"notices"`
	Comparison *gate.Comparison     `json:"comparison,omitempty"`
	Stats      finding.Stats        `json:"stats"`
}

// A file that was read in part is among the failures, since scripts take an empty
// list to mean that every file was analysed.
type jsonFailure struct {
	finding.Failure
	PartlyRead bool `json:"partly_read,omitempty"`
}

func writeJSON(out *bytes.Buffer, v *gate.Verdict, _ Options) error {
	findings := slices.Clone(v.Findings)
	for i := range findings {
		findings[i].Trace = orEmpty(findings[i].Trace)
	}
	var failures []jsonFailure
	for i, f := range slices.Concat(v.Failures, v.PartlyRead) {
		failures = append(failures, jsonFailure{f, i >= len(v.Failures)})
	}
	return encode(out, jsonReport{
		jsonVersion, orEmpty(findings), orEmpty(failures), orEmpty(v.Incomplete), orEmpty(v.Notices), v.Comparison, v.Stats,
	})
}

// orEmpty makes a nil list encode as [], not null.
func orEmpty[T any](list []T) []T {
	if list == nil {
		return []T{}
	}
	return list
}

// encode writes JSON that is safe to print. JSON itself allows some control
// characters raw, and "##[", but they can only be in strings, where an escape
// means the same.
func encode[T any](out *bytes.Buffer, document T) error {
	var raw bytes.Buffer
	enc := json.NewEncoder(&raw)
	enc.SetEscapeHTML(false)
	enc.SetIndent("", "  ")
	if err := enc.Encode(document); err != nil {
		return err
	}
	previous := ' '
	for _, r := range raw.String() {
		if r > '~' && isControl(r) || r == '#' && previous == '#' {
			fmt.Fprintf(out, `\u%04x`, r)
		} else {
			out.WriteRune(r)
		}
		previous = r
	}
	return nil
}
