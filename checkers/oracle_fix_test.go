package checkers_test

import (
	"flag"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/saturnish/saturnish/internal/ctest"
	"github.com/saturnish/saturnish/internal/driver"
	"github.com/saturnish/saturnish/internal/mend"
)

var oraclePatched = flag.Int("oracle.patched", 100, "how many programs TestOracleOnPatches generates")

// TestOracleOnPatches runs random programs on every input, with and without their patches.
// Both must do the same and have the same faults, but that fewer blocks are lost.
func TestOracleOnPatches(t *testing.T) {
	const batch = 50
	var patched, saved atomic.Int64
	t.Cleanup(func() { // once the batches have ended
		if t.Logf("%d programs were patched, and lost fewer blocks in %d runs", patched.Load(), saved.Load()); saved.Load() == 0 {
			t.Error("no patch has saved a block")
		}
	})
	for first := *oracleFirst; first < *oracleFirst+*oraclePatched; first += batch {
		t.Run(strconv.Itoa(first), func(t *testing.T) {
			t.Parallel()
			before, after := map[int]string{}, map[int]string{}
			for seed := first; seed < first+batch; seed++ {
				text := strings.Join(generate(uint64(seed)).plain, "\n")
				if changes := patchesFor(t, text); len(changes) > 0 {
					before[seed], after[seed] = text, string(changes[0].After)
				}
			}
			patched.Add(int64(len(before)))
			was, is := conductOf(t, before), conductOf(t, after)
			for seed := range before {
				if !slices.EqualFunc(was[seed], is[seed], func(a, b conduct) bool {
					if b.lost < a.lost {
						saved.Add(1)
					}
					return a.steps == b.steps && b.lost <= a.lost
				}) {
					t.Errorf("seed %d: the patch changes what the program does\n%s", seed, mend.Change{Before: []byte(before[seed]), After: []byte(after[seed])}.Diff("program.c"))
				}
			}
		})
	}
}

func patchesFor(t *testing.T, text string) []mend.Change {
	t.Helper()
	p := ctest.Project(t, ctest.Files{"program.c": text}.Write(t, t.TempDir()))
	session := driver.NewSession(p, optionsFor(t, ""))
	defer session.Close()
	report, err := session.Check(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	changes, _, err := mend.New(p, session, report).Mend(t.Context(), report.Findings)
	if err != nil {
		t.Fatal(err)
	}
	return changes
}

// A conduct is what one run has done, and how many blocks it has left.
type conduct struct {
	steps string
	lost  int
}

var (
	plainStore = regexp.MustCompile(`\*(\*?[\w>-]+) = 1;`)
	plainName  = regexp.MustCompile(`\b(entry|helper\d)\b`)
)

// conductOf returns the runs of each program, as testdata/oracle/conduct.h prints them.
func conductOf(t *testing.T, programs map[int]string) map[int][]conduct {
	t.Helper()
	var source, calls strings.Builder
	source.WriteString("#include \"conduct.h\"\n")
	for seed, text := range programs {
		text = plainName.ReplaceAllString(plainStore.ReplaceAllString(text, "store($1);"), fmt.Sprintf("${1}_%d", seed))
		source.WriteString(strings.NewReplacer("s->", "((struct box *)use(s))->", "*u;", "*u = UNSET;", "struct box { int *item; };", "").Replace(text) + "\n")
		fmt.Fprintf(&calls, "explore(%d, entry_%[1]d);\n", seed)
	}
	runs := map[int][]conduct{}
	for line := range strings.Lines(outputOf(t, source.String(), calls.String())) {
		fields := strings.Fields(line)
		seed, last := numbers(fields[0])[0], len(fields)-1
		runs[seed] = append(runs[seed], conduct{strings.Join(fields[1:last], " "), numbers(fields[last])[0]})
	}
	return runs
}
