package checkers_test

import (
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/saturnish/saturnish/internal/report/finding"
)

var (
	oraclePrograms = flag.Int("oracle.programs", 150, "how many programs TestOracle generates")
	oracleFirst    = flag.Int("oracle.first", 0, "the seed of the first program or library")
)

// A truth is a fault that running a program has shown.
type truth struct {
	kind       string
	a, b       int
	at, origin []int // the lines of the calls on the way, and last the line itself
}

// TestOracle runs random programs on every input, and compares their faults with the
// findings. Each finding must be a fault, with the inputs that it names; each fault must
// have a finding, at its place or for its cause.
func TestOracle(t *testing.T) {
	const batch = 50
	var seeds []int
	for seed := range *oraclePrograms {
		seeds = append(seeds, *oracleFirst+seed)
	}
	var faults, confident atomic.Int64
	t.Cleanup(func() { // once the batches have ended
		t.Logf("%d faults, %d of them found at high confidence", faults.Load(), confident.Load())
		if faults.Load() == 0 || 100*confident.Load() < 98*faults.Load() {
			t.Error("too few faults are found at high confidence")
		}
	})
	for seeds := range slices.Chunk(seeds, batch) {
		t.Run(strconv.Itoa(seeds[0]), func(t *testing.T) {
			t.Parallel()
			all, high := compareSeeds(t, seeds)
			faults.Add(all)
			confident.Add(high)
		})
	}
}

// Each of these programs has a call that is certain to crash, with a fault before the crash or a loss behind it.
func TestOracleOnCrashingCalls(t *testing.T) {
	t.Parallel()
	if faults, _ := compareSeeds(t, []int{2058, 2142, 2345, 3293, 3682, 3960, 4350}); faults == 0 {
		t.Error("no program has a fault")
	}
}

// compareSeeds returns how many faults the programs have, whatever the input, and how many have a finding of high confidence.
func compareSeeds(t *testing.T, seeds []int) (faults, confident int64) {
	t.Helper()
	programs := map[int]*generated{}
	for _, seed := range seeds {
		programs[seed] = generate(uint64(seed))
	}
	truths := runAll(t, programs)
	for seed, g := range programs {
		path := filepath.Join(t.TempDir(), "program.c")
		if err := os.WriteFile(path, []byte(strings.Join(g.plain, "\n")), 0o600); err != nil {
			t.Fatal(err)
		}
		_, findings := check(t, path)
		if problem := compare(g, findings, truths[seed], truths[^seed]); problem != "" {
			t.Errorf("seed %d: %s\n%s", seed, problem, numbered(g.plain))
		}
		counted := map[string]bool{}
		for _, x := range truths[seed] {
			if key := fmt.Sprint(x.kind, x.at, x.origin); !counted[key] && memberFaults[x.kind] == "" {
				counted[key] = true
				faults++
				if slices.ContainsFunc(findings, func(f finding.Finding) bool { return f.Confidence == finding.High && covers(g, f, x) }) {
					confident++
				} else {
					t.Logf("seed %d: not at high confidence: %s", seed, key)
				}
			}
		}
	}
	return faults, confident
}

func numbered(lines []string) string {
	var out strings.Builder
	for i, line := range lines {
		fmt.Fprintf(&out, "%3d %s\n", i+1, line)
	}
	return out.String()
}

// runAll returns the faults of each program by its seed, and by ^seed those of its helpers when called on their own.
func runAll(t *testing.T, programs map[int]*generated) map[int][]truth {
	t.Helper()
	var source, calls strings.Builder
	source.WriteString("#include \"runtime.h\"\n")
	for seed, g := range programs {
		source.WriteString(strings.ReplaceAll(strings.Join(g.probed, "\n"), "#", strconv.Itoa(seed)) + "\n")
		fmt.Fprintf(&calls, "explore(%d, entry%d);\n", seed, seed)
		for i := range g.helpers {
			fmt.Fprintf(&calls, "alone = helper%d_%d, explore(%d, call_alone);\n", seed, i, ^seed)
		}
	}
	return execute(t, source.String(), calls.String())
}

// outputOf compiles a source with a main function that makes some calls, and runs it.
func outputOf(t *testing.T, source, calls string) string {
	t.Helper()
	binary := filepath.Join(t.TempDir(), "run")
	compile := exec.CommandContext(t.Context(), "cc", "-w", "-I../testdata/oracle", "-o", binary, "-xc", "-")
	compile.Stdin = strings.NewReader(source + "int main(void) {\n" + calls + "}\n")
	if out, err := compile.CombinedOutput(); err != nil {
		t.Fatalf("cc: %v\n%s", err, out)
	}
	out, err := exec.CommandContext(t.Context(), binary).Output()
	if err != nil {
		t.Fatal(err)
	}
	return string(out)
}

// execute runs the calls, and returns the faults by the number that each call gave to explore.
func execute(t *testing.T, source, calls string) map[int][]truth {
	t.Helper()
	truths := map[int][]truth{}
	for _, line := range slices.Compact(slices.Sorted(strings.Lines(outputOf(t, source, calls)))) {
		f := strings.Fields(line)
		seed := numbers(f[0])[0]
		truths[seed] = append(truths[seed], truth{f[1], numbers(f[2])[0], numbers(f[3])[0], numbers(f[4]), numbers(f[5])})
	}
	return truths
}

func numbers(list string) []int {
	var all []int
	for text := range strings.SplitSeq(list, ",") {
		n, _ := strconv.Atoi(text)
		all = append(all, n)
	}
	return all
}

func kindOf(f finding.Finding) string {
	if strings.Contains(f.Checker, "null") {
		return "null"
	}
	return f.Checker
}

var (
	namedInput   = regexp.MustCompile(`\b([ab]) = (\d+)`)
	namedSubject = regexp.MustCompile(`^'([^']+)'`)
)

// originOf returns the first line of the trace after the inputs.
func originOf(f finding.Finding) int {
	return f.Trace[slices.IndexFunc(f.Trace, func(s finding.Step) bool { return !strings.HasPrefix(s.Note, "called with") })].Line
}

// memberFaults are the faults that only findings about ownership describe, with the words of those. They need
// no finding: a program seldom shows that its member owns, and what comes of them is a fault of another kind.
var memberFaults = map[string]string{"dropped": "owns a block", "dangling": "still points to that block"}

// shows reports whether the fault is the one that the finding describes.
func shows(f finding.Finding, x truth) bool {
	if f.Function == "entry" && strings.HasPrefix(f.Trace[0].Note, "called with") {
		for _, input := range namedInput.FindAllStringSubmatch(f.Trace[0].Note, -1) {
			if numbers(input[2])[0]&3 != map[string]int{"a": x.a, "b": x.b}[input[1]] {
				return false
			}
		}
	}
	if words, ok := memberFaults[x.kind]; ok {
		return strings.Contains(f.Message, words) && x.at[len(x.at)-1] == f.Line
	}
	if x.kind == "leak" {
		return kindOf(f) == x.kind && slices.Contains(x.origin, originOf(f))
	}
	// A local that is freed twice shows only as two invalid frees.
	return (kindOf(f) == x.kind || f.Checker == "double-free" && x.kind == "invalid-free") && slices.Contains(x.at, f.Line)
}

// covers reports whether the finding stands for the fault. One finding stands for all
// the uses of a pointer that one mistake spoils.
func covers(g *generated, f finding.Finding, x truth) bool {
	switch subject := namedSubject.FindStringSubmatch(f.Message); {
	case kindOf(f) != x.kind:
		return false
	case slices.Contains(x.origin, originOf(f)):
		return true
	case x.kind == "leak":
		return false
	default:
		return slices.ContainsFunc(x.at, func(line int) bool {
			sameFunction := !slices.Contains(g.plain[min(line, f.Line):max(line, f.Line)], "int *p = NULL;") && (line > g.entryLine()) == (f.Line > g.entryLine())
			return line == f.Line || sameFunction && subject != nil && strings.Contains(g.plain[line-1], subject[1])
		})
	}
}

func (g *generated) entryLine() int {
	return slices.IndexFunc(g.plain, func(line string) bool { return strings.HasPrefix(line, "int entry") })
}

// inherent reports whether a helper has the finding's fault whatever its arguments are.
// That is a bug even if the program never comes to call it.
func inherent(f finding.Finding, alone []truth) bool {
	const allInputs = 16
	inputs := map[[2]int]bool{}
	for _, x := range alone {
		if shows(f, x) {
			inputs[[2]int{x.a, x.b}] = true
		}
	}
	return len(inputs) == allInputs
}

func compare(g *generated, findings []finding.Finding, truths, alone []truth) string {
	for _, f := range findings {
		if !inherent(f, alone) && !slices.ContainsFunc(truths, func(x truth) bool { return shows(f, x) }) {
			return fmt.Sprintf("false alarm at line %d (%s): %s %v", f.Line, f.Confidence, describe(f), f.Trace[0].Note)
		}
	}
	for _, x := range truths {
		if memberFaults[x.kind] == "" && !slices.ContainsFunc(findings, func(f finding.Finding) bool { return covers(g, f, x) }) {
			return fmt.Sprintf("missed %+v", x)
		}
	}
	return ""
}
