package driver

import (
	"fmt"
	"strings"
	"testing"

	"github.com/saturnish/saturnish/internal/ctest"
)

// layered returns a program with wide contracts: each function fills a member of one large struct,
// and calls the two before it, directly and through a table.
func layered(functions int) ctest.Files {
	const members = 40
	var text strings.Builder
	text.WriteString("void *malloc(unsigned long), free(void *);\nstruct box { char *p, *q; };\nstruct job {")
	for i := range members {
		fmt.Fprintf(&text, " char *m%d;", i)
	}
	text.WriteString(" };\nint f0(struct job *j, char *s) { return 0; }\nint f1(struct job *j, char *s) { return 0; }\n")
	for i := 2; i < functions; i++ {
		fmt.Fprintf(&text, `static int (*const steps%[1]d[])(struct job *, char *) = {f%[3]d, f%[4]d};
int f%[1]d(struct job *j, char *s) {
	struct box b = {malloc(8), s};
	if (!b.p) return -1;
	if (f%[3]d(j, b.q) < 0 || steps%[1]d[*s](j, b.p) < 0) { free(b.p); return -1; }
	free(j->m%[2]d);
	j->m%[2]d = b.p;
	return 0;
}
`, i, i%members, i-1, i-2)
	}
	return ctest.Files{"a.c": text.String()}
}

func BenchmarkOwnership(b *testing.B) {
	ctest.HideCompiler(b)
	a, err := Load(b.Context(), ctest.Project(b, layered(300).Write(b, b.TempDir())), Options{Library: ctest.Library(b, nil), Jobs: 1})
	if err != nil || a.Partial() {
		b.Fatal(err, a)
	}
	b.ReportAllocs()
	for b.Loop() {
		a.ownership = nil
		if _, err := a.Ownership(b.Context()); err != nil {
			b.Fatal(err)
		}
	}
}
