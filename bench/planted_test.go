package main

import (
	"context"
	"fmt"
	"io"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/saturnish/saturnish/internal/ctest"
	"github.com/saturnish/saturnish/internal/report/finding"
)

func TestReleasesAreFoundWithTheirHolders(t *testing.T) {
	const source = `struct s { char *name; void (*free)(void *); };
void s_free(struct s *);
void end(struct s *s, char **out) {
	char *a = pick(cache, 1), *b;
	if (a) free(a);
	xmlFree((void *)b);
	free(s->name);
	s_free(s);
	free(*out);
	free(cache);
	for (char *c = next(); c; c = next())
		free(c);
	freeze(s); /* free(s); */
	n = free_count(s);
	free_slot(s)->n = f(1);
	if (dropped) { free(s);
}
int main(void) { free(cache); }
void last(void) { free(a); }`
	kept := map[int]bool{}
	for i, line := range strings.Split(source, "\n") {
		kept[i+1] = !strings.Contains(line, "dropped")
	}
	var got []string
	for _, c := range findReleases(source, kept) {
		got = append(got, fmt.Sprintf("%d %s %s %s", c.line, c.function, source[c.start:c.end], c.holder))
	}
	want := []string{
		"5 end free(a) local", "6 end xmlFree((void *)b) local", "7 end free(s->name) member", "8 end s_free(s) parameter",
		"9 end free(*out) parameter", "10 end free(cache) global", "12 end free(c) local", "19 last free(a) global",
	}
	if !slices.Equal(got, want) {
		t.Errorf("got  %q\nwant %q", got, want)
	}
}

func TestKeptLinesAreThoseOfTheMainFile(t *testing.T) {
	got := keptLines("# 0 \"a.c\"\n# 1 \"a.h\" 1\nint h;\n# 2 \"a.c\" 2\nint a;\n\nint b;\n# 20 \"a.c\"\nint c;\n")
	if want := (map[int]bool{2: true, 4: true, 20: true}); !maps.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestOnlyANewLeakCountsAsNoticed(t *testing.T) {
	one := func(checker, function string) check {
		return check{findings: []finding.Finding{{Checker: checker, Function: function}}, kinds: kinds{checker: 1}}
	}
	got := []bool{
		leaksMore(check{}, one("resource-leak", "f")), leaksMore(one("leak", "f"), one("leak", "g")), leaksMore(check{}, check{kinds: kinds{"leak": 1}}),
		leaksMore(one("leak", "f"), one("leak", "f")), leaksMore(check{}, one("null-deref", "f")), leaksMore(one("leak", "f"), check{}),
	}
	if !slices.Equal(got, []bool{true, true, true, false, false, false}) {
		t.Errorf("got %v", got)
	}
}

func TestAnInterruptedTrialRestoresItsFile(t *testing.T) {
	const source = "int a;"
	b := &bench{out: io.Discard, scratch: t.TempDir(), timeout: time.Minute}
	r, err := b.newReplay(ctest.Files{"a.c": source}.Write(t, t.TempDir()))
	if err != nil {
		t.Fatal(err)
	}
	r.unedited[view{tool: "saturnish"}] = check{} // so that the interrupt comes after the edit
	ctx, interrupt := context.WithCancel(t.Context())
	interrupt()
	path := filepath.Join(r.copied.Root, "a.c")
	_, _, err = r.compare(ctx, tool{name: "saturnish", program: "saturnish"}, path, "int b;")
	wantError(t, err, "canceled")
	if got, err := os.ReadFile(path); string(got) != source {
		t.Errorf("got %q, %v", got, err)
	}
}
