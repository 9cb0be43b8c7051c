package gate

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"slices"
	"strings"

	"github.com/saturnish/saturnish/internal/project/textfile"
	"github.com/saturnish/saturnish/internal/report/finding"
)

const (
	baselineVersion = 1         // the newest format that this build reads, and the one it writes
	maxBaselineSize = 256 << 20 // more than half a million findings
)

// A Baseline is what a check found, and what it could not see, at some earlier time.
type Baseline struct {
	Label string // how messages name it: a path or a revision
	file  baselineFile
	// sameAnalysis is set if this very build made the records. A file may come from an
	// earlier release, which worded and doubted its findings differently.
	sameAnalysis bool
	// bodies has the code itself, for a revision, and findings all that the records leave out.
	bodies   *bodyIndex
	findings []finding.Finding
}

// baselineFile is the stored form. It holds no line numbers, so that it changes
// only where the code near a finding does.
type baselineFile struct {
	Version int `json:"version"`
	// Tool is the version of saturnish that wrote it, and Checkers are those that ran. The first release wrote neither.
	Tool       string       `json:"saturnish,omitempty"`
	Checkers   []string     `json:"checkers,omitempty"`
	Findings   []record     `json:"findings"`
	Failures   []unanalysed `json:"failures"`
	Incomplete []unanalysed `json:"incomplete"`
	// Unlisted is as in [Check]. It is nil if there was no compile database.
	Unlisted []string `json:"unlisted,omitzero"`
}

type record struct {
	File        string             `json:"file"`
	Function    string             `json:"function"`
	Checker     string             `json:"checker"`
	Confidence  finding.Confidence `json:"confidence"`
	Doubt       string             `json:"doubt,omitempty"` // its name, for low confidence; the first release wrote none
	Fingerprint string             `json:"fingerprint"`
	Subject     string             `json:"subject"`
	Origin      string             `json:"origin"`
	Sink        string             `json:"sink"`
	Context     string             `json:"context"`
	Site        site               `json:"site"`
	Ways        []recordedWay      `json:"ways,omitempty"`
}

// unanalysed is a file or function that was not analysed, and the digest of its code.
type unanalysed struct {
	File     string `json:"file"`
	Function string `json:"function,omitempty"`
	Digest   string `json:"digest"`
	Partly   bool   `json:"partly,omitempty"` // the file was read without some of its headers
}

// newBaseline records findings, and what the report's check could not analyse.
func newBaseline(findings []finding.Finding, report *finding.Report, o *bodyIndex) *Baseline {
	file := baselineFile{Version: baselineVersion, Findings: []record{}, Failures: []unanalysed{}, Incomplete: []unanalysed{}}
	for _, f := range findings {
		id := f.Identity
		file.Findings = append(file.Findings, record{
			File: f.File, Function: f.Function, Checker: f.Checker, Confidence: f.Confidence, Doubt: doubtName(f),
			Fingerprint: f.Fingerprint, Subject: id.Subject, Origin: id.Origin, Sink: id.Sink, Context: id.Context,
			Site: siteAt(o.at(f.File, f.Line, f.Column)), Ways: recordWays(&f, o),
		})
	}
	for _, f := range report.Failures {
		file.Failures = append(file.Failures, unanalysed{File: f.File, Digest: fileDigest(o.sources(f.File))})
	}
	for _, f := range report.PartlyRead {
		file.Failures = append(file.Failures, unanalysed{File: f.File, Digest: fileDigest(o.sources(f.File)), Partly: true})
	}
	for _, in := range report.Incomplete {
		file.Incomplete = append(file.Incomplete, unanalysed{File: in.File, Function: in.Function, Digest: functionDigest(in, o)})
	}
	slices.SortFunc(file.Findings, func(a, b record) int {
		return cmp.Or(cmp.Compare(a.File, b.File), cmp.Compare(a.Function, b.Function),
			cmp.Compare(a.Checker, b.Checker), cmp.Compare(a.Fingerprint, b.Fingerprint))
	})
	slices.SortFunc(file.Incomplete, func(a, b unanalysed) int {
		return cmp.Or(cmp.Compare(a.File, b.File), cmp.Compare(a.Function, b.Function), cmp.Compare(a.Digest, b.Digest))
	})
	return &Baseline{file: file}
}

// doubtName is never empty for low confidence, which tells such a record from one of the first release.
func doubtName(f finding.Finding) string {
	if f.Confidence != finding.Low {
		return ""
	}
	name, _, _ := strings.Cut(f.Doubt, ":")
	return cmp.Or(name, "unstated")
}

// fileDigest is empty for a file that cannot be read, which is then never taken
// to be unchanged.
func fileDigest(src string) string {
	if src == "" {
		return ""
	}
	return digest(canonical(src))
}

// functionDigest prefers the source's text to the analysis's own digest, which may
// differ in the next build of saturnish, while a baseline stays.
func functionDigest(in finding.Incomplete, o *bodyIndex) string {
	bodies := o.named(in.File, in.Function)
	if len(bodies) == 0 {
		return in.Digest
	}
	text := []string{in.Function}
	for _, b := range bodies {
		for _, t := range b.tokens {
			text = append(text, t.Text)
		}
	}
	return digest(strings.Join(text, " "))
}

// firstCheckers are those that the first release ran unless it was told otherwise.
var firstCheckers = []string{"leak", nullDeref, uncheckedNull, "resource-leak", "use-after-free", "double-free", "invalid-free", "stack-escape", "uninit-pointer"}

// ran reports whether a checker was on when the baseline was recorded.
func (b *Baseline) ran(checker string) bool {
	if b.sameAnalysis || b.file.Checkers != nil {
		return b.sameAnalysis || slices.Contains(b.file.Checkers, checker)
	}
	return slices.Contains(firstCheckers, checker) || slices.ContainsFunc(b.file.Findings, func(r record) bool { return r.Checker == checker })
}

// Unlisted is as in the [Check] that was recorded. It is nil if that is not known.
func (b *Baseline) Unlisted() []string { return b.file.Unlisted }

func hasDigest(list []unanalysed, digest string) bool {
	return digest != "" && slices.ContainsFunc(list, func(u unanalysed) bool { return u.Digest == digest })
}

// Encode returns the contents of a baseline file.
func (b *Baseline) Encode() ([]byte, error) {
	var out bytes.Buffer
	enc := json.NewEncoder(&out)
	enc.SetEscapeHTML(false) // people review this file, and it is full of "->"
	enc.SetIndent("", "  ")
	err := enc.Encode(b.file)
	return out.Bytes(), err
}

// ReadBaseline reads a baseline file.
func ReadBaseline(name string) (*Baseline, error) {
	data, err := textfile.Read(name, maxBaselineSize)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("%s: no such baseline; 'saturnish baseline' records one", name)
	}
	if err == nil {
		data, err = textfile.Decode(data)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	return parseBaseline(name, string(data))
}

func parseBaseline(name, text string) (*Baseline, error) {
	// The version comes first: a newer format may give the other keys new meanings.
	var head struct {
		Version int `json:"version"`
	}
	if json.Unmarshal([]byte(text), &head) == nil && head.Version > baselineVersion {
		return nil, fmt.Errorf("%s: this baseline has version %d, and this saturnish reads up to version %d; upgrade saturnish",
			name, head.Version, baselineVersion)
	}
	b := &Baseline{Label: name}
	if line, err := b.file.decode(text); err != nil {
		if line > 0 {
			name = fmt.Sprintf("%s:%d", name, line)
		}
		return nil, fmt.Errorf("%s: not a valid baseline: %w; restore it, or delete it and run 'saturnish baseline'", name, err)
	}
	return b, nil
}

// decode returns the line of the error too, where one is known.
func (file *baselineFile) decode(text string) (line int, err error) {
	lineAt := func(offset int64) int { return 1 + strings.Count(text[:min(int(offset), len(text))], "\n") }
	if strings.TrimSpace(text) == "" {
		return 0, errors.New("the file is empty")
	}
	if i := strings.Index("\n"+text, "\n<<<<<<<"); i >= 0 {
		return lineAt(int64(i)), errors.New("it holds an unresolved merge conflict")
	}
	if err := json.Unmarshal([]byte(text), file); err != nil {
		if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
			return lineAt(syntax.Offset), err
		}
		if mismatch, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
			return lineAt(mismatch.Offset), fmt.Errorf("unexpected %s for %q", mismatch.Value, cmp.Or(mismatch.Field, "the whole file"))
		}
		return 0, err
	}
	if file.Version < 1 {
		return 0, errors.New(`it has no "version"`)
	}
	if file.Findings == nil {
		return 0, errors.New(`it has no "findings"`)
	}
	for i, r := range file.Findings {
		if r.Checker == "" || r.File == "" || r.Fingerprint == "" {
			return 0, fmt.Errorf(`finding %d lacks its "checker", "file" or "fingerprint"`, i+1)
		}
	}
	// A JSON report has the same top-level keys, and would match nothing.
	var report struct {
		Stats json.RawMessage `json:"stats"`
	}
	if json.Unmarshal([]byte(text), &report) == nil && report.Stats != nil {
		return 0, errors.New("it is the report of a check")
	}
	return 0, nil
}
