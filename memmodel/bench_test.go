package memmodel_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/saturnish/saturnish/checkers"
	"github.com/saturnish/saturnish/internal/ctest"
	"github.com/saturnish/saturnish/memmodel"
)

// BenchmarkFunction takes a long function, with branches, loops and early exits, through each stage in turn.
func BenchmarkFunction(b *testing.B) {
	var body strings.Builder
	for i := range 30 {
		fmt.Fprintf(&body, `if (in[%d] > 0) {
	if (!(buf = malloc(16))) goto out;
	for (struct node *n = list; n; n = n->next)
		if (n->key == %[1]d) { *buf = 1; n->count++; break; }
	if (list->count > 9) goto out;
	free(buf);
	buf = 0;
}
`, i)
	}
	p := ctest.Files{"a.c": `void *malloc(unsigned long), free(void *);
struct node { int key, count; struct node *next; };
int f(struct node *list, int *in) { char *buf = 0;` + body.String() + "return 0; out: free(buf); return -1; }"}.Link(b)
	env, f := ctest.Env(b, p), p.Lookup("f")
	var executor memmodel.Executor
	stage := func(name string, then func(*memmodel.Run)) {
		b.Run(name, func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				run, err := executor.Execute(env, f)
				if err != nil {
					b.Fatal(err)
				}
				then(run)
			}
		})
	}
	stage("execute", func(*memmodel.Run) {})
	stage("execute and summarise", func(run *memmodel.Run) { executor.Finish(run) })
	stage("execute and check", func(run *memmodel.Run) {
		for _, c := range checkers.All() {
			c.Run(&checkers.Pass{Run: run, Report: func(checkers.Finding) {}})
		}
	})
}
