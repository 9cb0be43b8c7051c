package gate

import (
	"bytes"
	"os"
	"strings"
	"testing"

	"github.com/saturnish/saturnish/internal/report/finding"
)

func version1(tb testing.TB) string {
	tb.Helper()
	data, err := os.ReadFile("testdata/baseline-v1.json")
	if err != nil {
		tb.Fatal(err)
	}
	return string(data)
}

func version1Check(tree files) Check {
	tree["win.c"] = "#include <windows.h>\n"
	c := failing(check(tree), "win.c")
	c.Report.Incomplete = []finding.Incomplete{{File: "a.c", Function: "huge", Digest: "5eed"}}
	return c
}

// Users have files like this one committed. It must never be regenerated.
func TestVersion1StillOpens(t *testing.T) {
	b, err := parseBaseline("v1.json", version1(t))
	if err != nil {
		t.Fatal(err)
	}
	// Only the stored site can recognise the first of these.
	v := Judge(version1Check(files{"a.c": edit(load, "got < 0", "got < 1") + steps}), policy(b))
	if v.Status != Pass || v.Comparison.Known != 2 || len(v.Incomplete) != 0 {
		t.Errorf("verdict %+v, %+v; want a pass with 2 known", v, v.Comparison)
	}

	// The same code still gets the same fingerprints and sites, in any order.
	for _, src := range []string{load + steps, "\n" + steps + load} {
		if got, err := Record(version1Check(files{"a.c": src}), Policy{}).Encode(); err != nil || string(got) != version1(t) {
			t.Errorf("written today as:\n%s(%v)", got, err)
		}
	}
}

func TestBadBaselines(t *testing.T) {
	good := version1(t)
	for text, want := range map[string]string{
		"":                                 "the file is empty",
		good[:100]:                         "b.json:7: not a valid baseline: unexpected end",
		good + "}":                         "after top-level value",
		"[]":                               "unexpected array",
		"null":                             `no "version"`,
		`{"version": 1}`:                   `no "findings"`,
		`{"version": "1"}`:                 `unexpected string for "version"`,
		"{\n<<<<<<< HEAD\n":                "b.json:2: not a valid baseline: it holds an unresolved merge conflict",
		`{"version": 2, "findings": 0}`:    "upgrade saturnish",
		`{"version": 1, "findings": [{}]}`: "finding 1 lacks",
		`{"version": 1, "findings": [], "stats": {}}`: "the report of a check",
		edit(good, `"site": "`, `"site": "00000000`):  "is not a site",
	} {
		if _, err := parseBaseline("b.json", text); err == nil || !strings.Contains(err.Error(), want) || !strings.HasPrefix(err.Error(), "b.json") {
			t.Errorf("%.40q: error %v; want %q", text, err, want)
		}
	}
}

// A baseline that opens can be used, and survives being written again.
func FuzzBaseline(f *testing.F) {
	f.Add(version1(f))
	now := check(files{"a.c": load + steps})
	f.Fuzz(func(t *testing.T, text string) {
		b, err := parseBaseline("b.json", text)
		if err != nil {
			return
		}
		if v := Judge(now, policy(b)); v.Comparison.Known > len(b.file.Findings) {
			t.Errorf("%d records vouch for %d findings", len(b.file.Findings), v.Comparison.Known)
		}
		first, err := b.Encode()
		if err != nil {
			t.Fatal(err)
		}
		if b, err = parseBaseline("b.json", string(first)); err != nil {
			t.Fatal(err)
		}
		if second, err := b.Encode(); err != nil || !bytes.Equal(first, second) {
			t.Errorf("written as %s, then as %s (%v)", first, second, err)
		}
	})
}
