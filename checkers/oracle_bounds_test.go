package checkers_test

import (
	"flag"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/saturnish/saturnish/internal/ctest"
	"github.com/saturnish/saturnish/internal/report/finding"
)

var oracleIndexing = flag.Int("oracle.indexing", 200, "how many programs TestOracleOnBounds generates")

// TestOracleOnBounds runs random programs with arrays and counted loops on every input. Each finding must be a fault.
// Not each fault has a finding, since an index that merely can get too large is no evidence.
func TestOracleOnBounds(t *testing.T) {
	const batch = 100
	var faulty, found atomic.Int64
	t.Cleanup(func() { // once the batches have ended
		if t.Logf("%d programs have a fault, and %d of them a finding", faulty.Load(), found.Load()); 2*found.Load() <= faulty.Load() {
			t.Error("too few are found")
		}
	})
	for first := *oracleFirst; first < *oracleFirst+*oracleIndexing; first += batch {
		t.Run(strconv.Itoa(first), func(t *testing.T) {
			t.Parallel()
			programs := map[int]*generated{}
			for seed := first; seed < first+batch; seed++ {
				programs[seed] = &generateIndexing(uint64(seed)).generated
			}
			truths := runAll(t, programs)
			for seed, g := range programs {
				_, findings := check(t, ctest.Files{"program.c": strings.Join(g.plain, "\n")}.Write(t, t.TempDir()))
				findings = slices.DeleteFunc(findings, func(f finding.Finding) bool { return f.Checker != "out-of-bounds" || f.Confidence != finding.High })
				faulty.Add(int64(min(len(truths[seed]), 1)))
				found.Add(int64(min(len(findings), 1)))
				for _, f := range findings {
					if !slices.ContainsFunc(truths[seed], func(x truth) bool { return x.at[0] == f.Line }) {
						t.Error(fmt.Sprintf("seed %d: false alarm at line %d: %s\n", seed, f.Line, describe(f)) + numbered(g.plain))
					}
				}
			}
		})
	}
}
