package confirm_test

import (
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/saturnish/saturnish/checkers"
	"github.com/saturnish/saturnish/internal/ctest"
	"github.com/saturnish/saturnish/internal/driver"
	"github.com/saturnish/saturnish/internal/engine/confirm"
	"github.com/saturnish/saturnish/internal/engine/history"
	"github.com/saturnish/saturnish/internal/report/finding"
)

func check(t *testing.T, source string) []finding.Finding {
	t.Helper()
	ctest.HideCompiler(t)
	p := ctest.Project(t, ctest.Files{"a.c": source}.Write(t, t.TempDir()))
	r, err := driver.Check(t.Context(), p, driver.Options{Checkers: checkers.All(), Library: ctest.Library(t, nil), Unroll: 3})
	if err != nil || len(r.Failures)+len(r.Incomplete) > 0 {
		t.Fatalf("not analysed: %v %+v", err, r)
	}
	return r.Findings
}

func TestEachRuleDoubtsItsExample(t *testing.T) {
	for _, rule := range confirm.Rules {
		t.Run(rule.Name, func(t *testing.T) {
			found := check(t, rule.Example)
			if len(found) != 1 || found[0].Confidence != finding.Low || found[0].Doubt != rule.Name+": "+rule.Reason {
				t.Errorf("findings: %+v", found)
			}
		})
	}
}

func TestTheManualListsEveryDoubt(t *testing.T) {
	manual, err := os.ReadFile("../../../docs/confirmation.md")
	if err != nil {
		t.Fatal(err)
	}
	var rows []string
	for _, rule := range confirm.Rules {
		rows = append(rows, "| `"+rule.Name+"` | "+rule.Reason+" |")
	}
	for reason := range history.Reason(len(history.Tally{}.Sites)) {
		rows = append(rows, "| `"+reason.String()+"` | "+reason.Explain()+" |")
	}
	for _, row := range rows {
		if !strings.Contains(string(manual), row) {
			t.Errorf("the manual lacks: %s", row)
		}
	}
}

func notes(f finding.Finding) []string {
	var notes []string
	for _, step := range f.Trace {
		notes = append(notes, step.Note)
	}
	return notes
}

func TestATraceShowsTheAllocationThatFails(t *testing.T) {
	found := check(t, `void *malloc(unsigned long), free(void *);
struct pair { int *left, *right; };
static int *cell(void) { return malloc(4); }
static int fill(struct pair *p) { return (p->right = cell()) ? 0 : -1; }
int build(struct pair *p) {
	int *left = cell();
	if (fill(p) < 0)
		return -1;
	p->left = left;
	return 0;
}`)
	want := []string{
		"cell() hands back what it allocates", "malloc() allocates",
		"an allocation fails in fill()", "an allocation fails in cell()", "malloc() fails and returns NULL",
		"taking the branch where fill(p) < 0", "the last reference to 'left' is lost",
	}
	if len(found) != 1 || !slices.Equal(notes(found[0]), want) {
		t.Errorf("findings: %+v", found)
	}
}

func TestATraceShowsTheCallThatHandsOver(t *testing.T) {
	found := check(t, `void *malloc(unsigned long), free(void *);
struct box { char *item; };
static void put(struct box *b, char *item) { b->item = item; }
void pack(struct box *b) {
	put(b, malloc(4));
	b->item = 0;
}`)
	if len(found) != 1 || !slices.Contains(notes(found[0]), "put() hands it to a new holder") {
		t.Errorf("findings: %+v", found)
	}
}
