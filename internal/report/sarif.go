package report

import (
	"bytes"
	"fmt"
	"net/url"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/saturnish/saturnish/internal/gate"
	"github.com/saturnish/saturnish/internal/report/finding"
)

const (
	sarifSchema = "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json"
	homePage    = "https://github.com/saturnish/saturnish"

	maxDescription = 1024 // GitHub's limit, in characters
)

// The part of SARIF 2.1.0 that saturnish writes. Types are named as in the standard.
type (
	sarifLog struct {
		Schema  string     `json:"$schema"`
		Version string     `json:"version"`
		Runs    []sarifRun `json:"runs"`
	}
	sarifRun struct {
		Tool struct {
			Driver toolComponent `json:"driver"`
		} `json:"tool"`
		Invocations []invocation `json:"invocations"`
		ColumnKind  string       `json:"columnKind"`
		Results     []result     `json:"results"`
	}
	toolComponent struct {
		Name           string                `json:"name"`
		Version        string                `json:"version"`
		InformationURI string                `json:"informationUri"`
		Rules          []reportingDescriptor `json:"rules"`
	}
	reportingDescriptor struct {
		ID               string  `json:"id"`
		ShortDescription message `json:"shortDescription"`
		FullDescription  message `json:"fullDescription"`
		Help             message `json:"help"`
		Properties       struct {
			Tags []string `json:"tags"`
		} `json:"properties"`
	}
	invocation struct {
		ExecutionSuccessful bool           `json:"executionSuccessful"`
		Notifications       []notification `json:"toolExecutionNotifications,omitempty"`
	}
	notification struct {
		Level     string          `json:"level"`
		Message   message         `json:"message"`
		Locations []sarifLocation `json:"locations"`
	}
	result struct {
		RuleID              string            `json:"ruleId"`
		RuleIndex           int               `json:"ruleIndex"`
		Level               string            `json:"level"`
		Message             message           `json:"message"`
		Locations           []sarifLocation   `json:"locations"`
		PartialFingerprints map[string]string `json:"partialFingerprints"`
		CodeFlows           []codeFlow        `json:"codeFlows"`
		Fixes               []sarifFix        `json:"fixes,omitempty"`
		Properties          resultProperties  `json:"properties,omitzero"`
	}
	sarifFix struct {
		Description message          `json:"description"`
		Changes     []artifactChange `json:"artifactChanges"`
	}
	artifactChange struct {
		Artifact     artifactLocation `json:"artifactLocation"`
		Replacements []replacement    `json:"replacements"`
	}
	replacement struct {
		Deleted  region `json:"deletedRegion"`
		Inserted struct {
			Text string `json:"text"`
		} `json:"insertedContent"`
	}
	artifactLocation struct {
		URI       string `json:"uri"`
		URIBaseID string `json:"uriBaseId,omitempty"`
	}
	resultProperties struct {
		Doubt string `json:"doubt"`
	}
	codeFlow struct {
		ThreadFlows []threadFlow `json:"threadFlows"`
	}
	threadFlow struct {
		Locations []threadFlowLocation `json:"locations"`
	}
	threadFlowLocation struct {
		Location     sarifLocation `json:"location"`
		NestingLevel int           `json:"nestingLevel"`
	}
	sarifLocation struct {
		Physical struct {
			Artifact artifactLocation `json:"artifactLocation"`
			Region   region           `json:"region,omitzero"`
		} `json:"physicalLocation"`
		Logical []logicalLocation `json:"logicalLocations,omitempty"`
		Message message           `json:"message,omitzero"`
	}
	region struct {
		StartLine   int `json:"startLine"`
		StartColumn int `json:"startColumn"`
		EndLine     int `json:"endLine"`
		EndColumn   int `json:"endColumn"` // the first that is not in the region
	}
	logicalLocation struct {
		Name string `json:"name"`
		Kind string `json:"kind"`
	}
	message struct {
		Text     string `json:"text"`
		Markdown string `json:"markdown,omitempty"`
	}
)

type sarifWriter struct {
	Options
	source *lines
}

func writeSARIF(out *bytes.Buffer, v *gate.Verdict, o Options) error {
	w := sarifWriter{o, newLines(o.Sources)}
	run := sarifRun{ColumnKind: "unicodeCodePoints", Results: []result{}}
	run.Tool.Driver = toolComponent{"saturnish", o.Version, homePage, []reportingDescriptor{}}
	for _, r := range o.Rules {
		run.Tool.Driver.Rules = append(run.Tool.Driver.Rules, describeRule(r))
	}
	for _, f := range v.Findings {
		run.Results = append(run.Results, w.result(f, v.FailsOn(f)))
	}
	// An error would mean that the whole run failed, and void its results.
	call := invocation{ExecutionSuccessful: !v.SawNothing()}
	for _, warning := range warnings(v) {
		where := []sarifLocation{w.location(warning.File, warning.Line, 1)}
		call.Notifications = append(call.Notifications, notification{"warning", plainMessage(warning.Text()), where})
	}
	run.Invocations = []invocation{call}
	return encode(out, sarifLog{sarifSchema, "2.1.0", []sarifRun{run}})
}

func describeRule(r Rule) reportingDescriptor {
	doc, fix := paragraphs(r.Doc), strings.Join(paragraphs(r.Fix), "\n\n")
	help := fmt.Sprintf("%s\n\nExample:\n\n%s\n\nFix: %s", strings.Join(doc, "\n\n"), indented(r.Example), fix)
	d := reportingDescriptor{
		ID:               r.Name,
		ShortDescription: plainMessage(r.Summary),
		FullDescription:  plainMessage(truncate(doc[0], maxDescription)),
		// Viewers show help as it is, and doubled braces would spoil the example.
		Help: message{help, help},
	}
	d.Properties.Tags = append([]string{"correctness"}, r.weaknesses("external/cwe/cwe-%d")...)
	return d
}

func (w sarifWriter) result(f finding.Finding, fails bool) result {
	where := w.location(f.File, f.Line, f.Column)
	where.Logical = []logicalLocation{{f.Function, "function"}}
	var flow threadFlow
	for _, s := range steps(f) {
		step := w.location(s.File, s.Line, s.Column)
		step.Message = plainMessage(s.Note)
		flow.Locations = append(flow.Locations, threadFlowLocation{step, s.Depth})
	}
	level := "warning"
	if fails {
		level = "error"
	}
	return result{
		RuleID:              f.Checker,
		RuleIndex:           slices.IndexFunc(w.Rules, func(r Rule) bool { return r.Name == f.Checker }),
		Level:               level,
		Message:             plainMessage(problem(f)),
		Locations:           []sarifLocation{where},
		PartialFingerprints: fingerprints(f),
		CodeFlows:           []codeFlow{{[]threadFlow{flow}}},
		Fixes:               w.fixes(f),
		Properties:          resultProperties{f.Doubt},
	}
}

func (w sarifWriter) fixes(f finding.Finding) []sarifFix {
	if len(f.Fix) == 0 {
		return nil
	}
	change := artifactChange{Artifact: w.location(f.Fix[0].File, 0, 0).Physical.Artifact}
	for _, e := range f.Fix {
		r := replacement{Deleted: region{e.Line, e.Column, e.EndLine, e.EndColumn}}
		r.Inserted.Text = e.Text
		change.Replacements = append(change.Replacements, r)
	}
	return []sarifFix{{plainMessage(f.FixNote), []artifactChange{change}}}
}

// fingerprints also gives the one key that GitHub reads, in its form of hash and occurrence.
// Left to itself, upload-sarif would hash the text from the finding's line on, which at a
// closing brace is the next function.
func fingerprints(f finding.Finding) map[string]string {
	return map[string]string{"saturnish/v1": f.Fingerprint, "primaryLocationLineHash": f.Fingerprint + ":1"}
}

// location spans from the column to the end of its line.
func (w sarifWriter) location(file string, line, column int) sarifLocation {
	var l sarifLocation
	uri := url.URL{Path: joinRelative(w.FromTop, file)}
	if isAbsolute(file) {
		uri.Scheme, uri.Path = "file", "/"+strings.TrimPrefix(file, "/")
	} else {
		l.Physical.Artifact.URIBaseID = "%SRCROOT%"
	}
	l.Physical.Artifact.URI = uri.String()
	if line > 0 {
		text, _ := w.source.at(file, line)
		column = max(column, 1)
		l.Physical.Region = region{line, column, line, max(column, utf8.RuneCountInString(text)) + 1}
	}
	return l
}

// plainMessage keeps text from being read as a placeholder, "{0}", or as a link, which
// is what C's "table[i](x)" looks like.
func plainMessage(text string) message {
	escapes := []string{"{", "{{", "}", "}}"}
	if strings.Contains(text, "](") {
		escapes = append(escapes, `\`, `\\`, "[", `\[`, "]", `\]`)
	}
	return message{Text: strings.NewReplacer(escapes...).Replace(escapeControls(text))}
}
