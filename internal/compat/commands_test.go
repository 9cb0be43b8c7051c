package compat

import (
	"encoding/json"
	"fmt"
	"regexp"
	"strings"
	"testing"
)

var (
	commandList = regexp.MustCompile(`(?s)\nAvailable Commands:\n(.*?)\n\n`)
	flagLine    = regexp.MustCompile(`(?m)^ +(?:(-\w), )?(--[\w-]+)( \S+)?  .*?( \(default [^:].*\))?$`)
)

func TestCommandsAndFlags(t *testing.T) {
	wantReleasedFacts(t, "flags.txt", describeCommand(t))
}

// describeCommand lists a command's flags and subcommands, from its help.
func describeCommand(t *testing.T, words ...string) []string {
	t.Helper()
	name := strings.Join(append([]string{"saturnish"}, words...), " ")
	help, status := saturnish(t, t.TempDir(), append(words, "--help")...)
	if status != 0 {
		t.Fatalf("%s --help: exit status %d", name, status)
	}
	facts := []string{name}
	_, flags, _ := strings.Cut(string(help), "\nFlags:\n")
	for _, m := range flagLine.FindAllStringSubmatch(flags, -1) {
		short, flag, value, byDefault := m[1], name+" "+m[2], m[3], m[4]
		if value != "" {
			flag += " VALUE"
		}
		facts = append(facts, flag, flag+byDefault)
		if short != "" {
			facts = append(facts, flag+" is also "+short)
		}
	}
	if list := commandList.FindSubmatch(help); list != nil {
		for line := range strings.Lines(string(list[1])) {
			facts = append(facts, describeCommand(t, append(words, strings.Fields(line)[0])...)...)
		}
	}
	return facts
}

// Each line of testdata/runs.txt is run in the project of testdata/project.txtar.
func TestExitCodesAndJSONFields(t *testing.T) {
	dir := unpack(t, "project.txtar")
	var facts []string
	for _, run := range readLines(t, "testdata/runs.txt") {
		out, status := saturnish(t, dir, strings.Fields(run)...)
		facts = append(facts, fmt.Sprintf("%s: exit %d", run, status))
		var document any
		if json.Unmarshal(out, &document) == nil {
			facts = append(facts, describeJSON(run+": $", document)...)
		}
	}
	wantReleasedFacts(t, "outputs.txt", facts)
}

// describeJSON lists the path and type of every value in a document, and the value of a version.
func describeJSON(path string, value any) []string {
	var facts []string
	switch value := value.(type) {
	case map[string]any:
		for key, member := range value {
			facts = append(facts, describeJSON(path+"."+key, member)...)
		}
	case []any:
		facts = append(facts, path+" list")
		for _, element := range value {
			facts = append(facts, describeJSON(path+"[]", element)...)
		}
	case float64:
		facts = append(facts, path+" number")
	default:
		facts = append(facts, fmt.Sprintf("%s %T", path, value))
	}
	if strings.HasSuffix(path, "$.version") {
		facts = append(facts, fmt.Sprint(path, " = ", value))
	}
	return facts
}
