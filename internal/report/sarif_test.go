package report

import (
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/owenrumney/go-sarif/v3/pkg/report/v210/sarif"
	"github.com/xeipuuv/gojsonschema"

	"github.com/saturnish/saturnish/internal/gate"
	"github.com/saturnish/saturnish/internal/report/finding"
)

// oasisSchema returns the standard's schema. go-sarif carries it, but would apply
// it only to its own rewriting of a log, so it is read from that module's source.
func oasisSchema(t *testing.T) string {
	t.Helper()
	dir, err := exec.CommandContext(t.Context(), "go", "list", "-f", "{{.Dir}}", reflect.TypeFor[sarif.Run]().PkgPath()).Output()
	if err != nil {
		t.Fatal(err)
	}
	source, err := os.ReadFile(filepath.Join(strings.TrimSpace(string(dir)), "schema.go"))
	if err != nil {
		t.Fatal(err)
	}
	_, schema, _ := strings.Cut(string(source), "`")
	return strings.TrimSuffix(strings.TrimSpace(schema), "`")
}

// validSARIF checks a log against the schema, and returns its run as another
// implementation reads it.
func validSARIF(t *testing.T, text string) *sarif.Run {
	t.Helper()
	result, err := gojsonschema.Validate(gojsonschema.NewStringLoader(oasisSchema(t)), gojsonschema.NewStringLoader(text))
	if err != nil {
		t.Fatal(err)
	}
	if !result.Valid() {
		t.Fatal(result.Errors())
	}
	log, err := sarif.FromString(text)
	if err != nil {
		t.Fatal(err)
	}
	return log.Runs[0]
}

func TestSARIF(t *testing.T) {
	v, o := sample()
	o.FromTop = "my app#é"
	v.Findings[1].Message, v.Findings[1].Confidence = "t[i](0) {0}", finding.High
	run := validSARIF(t, render(t, "sarif", v, o))

	rule, first, second := run.Tool.Driver.Rules[0], run.Results[0], run.Results[1]
	where := first.Locations[0].PhysicalLocation
	flow := first.CodeFlows[0].ThreadFlows[0].Locations
	for _, pair := range [][2]string{
		{*rule.FullDescription.Text, "One paragraph."},
		{*rule.Help.Markdown, "One paragraph.\n\nAnother.\n\nExample:\n\n    {\n        f();\n    }\n\nFix: Free it."},
		{*where.ArtifactLocation.URI, "my%20app%23%C3%A9/src/conf.c"},
		{first.PartialFingerprints["saturnish/v1"], "9c41d0e2b7a3f658"},
		{first.PartialFingerprints["primaryLocationLineHash"], "9c41d0e2b7a3f658:1"},
		{first.Level + " " + second.Level, "error warning"},
		{*flow[1].Location.Message.Text, "allocated here"},
		{*second.Message.Text, `t\[i\](0) {{0}}`},
	} {
		if pair[0] != pair[1] {
			t.Errorf("got %q; want %q", pair[0], pair[1])
		}
	}
	r := where.Region
	got := []int{*r.StartLine, *r.StartColumn, *r.EndLine, *r.EndColumn, len(flow), *flow[1].NestingLevel, second.RuleIndex}
	if want := []int{7, 3, 7, 13, 4, 1, 1}; !slices.Equal(got, want) {
		t.Errorf("region, steps, nesting and rule index %v; want %v", got, want)
	}

	if run := validSARIF(t, render(t, "sarif", &gate.Verdict{}, o)); run.Results == nil {
		t.Error("no list of results, which means that the tool did not run")
	}
	v, o = hostileSample()
	if run := validSARIF(t, render(t, "sarif", v, o)); len(run.Invocations[0].ToolExecutionNotifications) != 2 {
		t.Error("the failure and the incomplete function are not both notified")
	}
}
