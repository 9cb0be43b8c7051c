package checkers_test

import (
	"flag"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/saturnish/saturnish/internal/report/finding"
)

var (
	oracleLibraries = flag.Int("oracle.libraries", 60, "how many libraries TestOracleOnLibraries generates")
	oracleKeep      = flag.String("oracle.keep", "", "a `directory` in which to keep those libraries")
)

// libraryFloor is the percentage of mistakes that must be found.
const libraryFloor = 80

// A tally counts the planted mistakes of one kind by where they were reported at high confidence.
type tally struct{ planted, found, elsewhere int }

// TestOracleOnLibraries checks random libraries without their drivers, each correct and with
// one mistake. Running the drivers shows which is which. A correct library must have no
// finding of high confidence, and enough mistakes must have one in their own function.
func TestOracleOnLibraries(t *testing.T) {
	t.Parallel()
	const batch = 50
	tallies := map[mistake]*tally{}
	for first, end := *oracleFirst, *oracleFirst+*oracleLibraries; first < end; first += batch {
		libraries := map[int]*library{} // the wrong one by its seed, and the correct one by ^seed
		for seed := first; seed < min(first+batch, end); seed++ {
			libraries[^seed], libraries[seed] = generateLibraries(uint64(seed))
		}
		truths := runLibraries(t, libraries)
		for seed := first; seed < min(first+batch, end); seed++ {
			correct, wrong := libraries[^seed], libraries[seed]
			if faults := truths[^seed]; len(faults) > 0 {
				t.Errorf("seed %d: the generator is wrong: its correct library has the fault %+v", seed, faults[0])
				continue
			}
			for _, f := range confidentFindings(t, correct, fmt.Sprintf("%d-correct.c", seed)) {
				t.Errorf("seed %d: false alarm in %s at line %d: %s\n%s", seed, f.Function, f.Line, describe(f), numbered(strings.Split(correct.source(), "\n")))
			}
			if len(truths[seed]) == 0 { // rarely, the driver's order of calls hides the mistake
				t.Logf("seed %d: not counted: no run shows the %s in %s", seed, wrong.planted.kind, wrong.faulty)
				continue
			}
			if tallies[wrong.planted.kind] == nil {
				tallies[wrong.planted.kind] = &tally{}
			}
			tallies[wrong.planted.kind].judge(t, seed, wrong, truths[seed])
		}
	}
	var all tally
	for _, kind := range slices.Sorted(maps.Keys(tallies)) {
		n := tallies[kind]
		t.Logf("%-20s %3d of %3d found, and %d only in another function", kind, n.found, n.planted, n.elsewhere)
		all.planted, all.found = all.planted+n.planted, all.found+n.found
	}
	t.Logf("%-20s %3d of %3d found", "all", all.found, all.planted)
	if all.found == 0 || 100*all.found < libraryFloor*all.planted {
		t.Errorf("fewer than %d%% of the mistakes are found", libraryFloor)
	}
}

// judge counts a library with a mistake. A finding counts only if running it shows a fault of that kind.
func (n *tally) judge(t *testing.T, seed int, l *library, truths []truth) {
	t.Helper()
	var here, elsewhere bool
	for _, f := range confidentFindings(t, l, fmt.Sprintf("%d-wrong.c", seed)) {
		switch {
		case !slices.ContainsFunc(truths, func(x truth) bool { return harmOf(x.kind) == harmOf(kindOf(f)) }):
			t.Errorf("seed %d: no run shows the %s in %s at line %d: %s\n%s", seed, f.Checker, f.Function, f.Line, describe(f), numbered(strings.Split(l.source(), "\n")))
		case f.Function == l.faulty:
			here = true
		default:
			elsewhere = true
			t.Logf("seed %d: %s in %s is reported in %s: %s", seed, l.planted.kind, l.faulty, f.Function, describe(f))
		}
	}
	n.planted++
	if here {
		n.found++
		return
	}
	if elsewhere {
		n.elsewhere++
	}
	t.Logf("seed %d: missed: %s in %s", seed, l.planted.kind, l.faulty)
}

// harmOf joins the two faults that a pointer to a released block can lead to.
func harmOf(kind string) string {
	if kind == "double-free" {
		return "use-after-free"
	}
	return kind
}

func runLibraries(t *testing.T, libraries map[int]*library) map[int][]truth {
	t.Helper()
	var source, calls strings.Builder
	source.WriteString("#include \"library.h\"\n")
	for number, l := range libraries {
		prefix := fmt.Sprintf("lib%x_", uint32(number))
		source.WriteString(strings.ReplaceAll(l.probed(), "lib_", prefix))
		fmt.Fprintf(&calls, "explore(%d, %slife);\n", number, prefix)
	}
	return execute(t, source.String(), calls.String())
}

func confidentFindings(t *testing.T, l *library, name string) []finding.Finding {
	t.Helper()
	dir := *oracleKeep
	if dir == "" {
		dir = t.TempDir()
	}
	path := filepath.Join(dir, name)
	if err := os.WriteFile(path, []byte(l.source()), 0o600); err != nil {
		t.Fatal(err)
	}
	_, findings := check(t, path)
	return slices.DeleteFunc(findings, func(f finding.Finding) bool { return f.Confidence != finding.High })
}
