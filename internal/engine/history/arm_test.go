package history_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/saturnish/saturnish/internal/ctest"
	"github.com/saturnish/saturnish/internal/engine/history"
	"github.com/saturnish/saturnish/internal/ir"
)

const prelude = `#include <stddef.h>
struct conn { int fd, ready; struct conn *next; };
int g();
#define IS_OPEN(c) ((c)->fd >= 0 && (c)->ready)
#define IS_IDLE(c) !(c)->ready
#define TRY(x) do { int rc_ = (x); if (rc_ < 0) return; } while (0)
#define NEED(x) if ((x) == NULL) return
#define BY_STATE(c) switch ((c)->ready) { case 1: g(); }
#define ASSERT(x)
`

// arms lists the words for every arm of the tests in a body, with "|" between those of one test.
func arms(t *testing.T, body string, word func(*ir.Instr, int) string) []string {
	t.Helper()
	p := ctest.Files{"a.c": prelude + "void f(struct conn *c, int n) {\n" + body + "\n}"}.Link(t)
	var tests []string
	for _, b := range p.Funcs[0].Body().Blocks {
		if len(b.Succs) < 2 {
			continue
		}
		var words []string
		for arm := range b.Succs {
			words = append(words, word(&b.Instrs[len(b.Instrs)-1], arm))
		}
		tests = append(tests, strings.Join(words, "|"))
	}
	return tests
}

func TestCondition(t *testing.T) {
	long := strings.Repeat("c->next, ", 20)
	for body, want := range map[string][]string{
		"if (g(c, 2) == -30) g();":                              {"g(c, 2) == -30|g(c, 2) != -30"},
		`if ((n = g(c, "a long (text", c->next->fd)) < 0) g();`: {"(n = g(…)) < 0|(n = g(…)) >= 0"},
		"if (g(" + long + "n) == 0) g();":                       {"g(…) == 0|g(…) != 0"},
		"switch (g(" + long + "n)) { case 1: g(); }":            {"g(…) == 1|g(…) != 1"},
		"if (IS_OPEN(c)) g();":                                  {"|!IS_OPEN(c)", "IS_OPEN(c)|!IS_OPEN(c)"},
		"if (!IS_OPEN(c) || n) g();":                            {"|!IS_OPEN(c)", "IS_OPEN(c)|!IS_OPEN(c)", "n|!n"},
		"if (IS_IDLE(c)) g();":                                  {"!IS_IDLE(c)|IS_IDLE(c)"},
		"NEED(c->next);":                                        {"c->next == NULL|c->next != NULL"},
		"TRY(g());":                                             {"|"},
		"BY_STATE(c);":                                          {"|"},
		"ASSERT(n > 0);":                                        {"|"},
	} {
		if got := arms(t, body, history.Condition); !slices.Equal(got, want) {
			t.Errorf("%s\n got %q\nwant %q", body, got, want)
		}
	}
}

func TestExactConditionLeavesOutPartsOfAMacro(t *testing.T) {
	got := arms(t, "if (IS_OPEN(c) && IS_IDLE(c)) g();", func(in *ir.Instr, arm int) string {
		taken, _ := history.ExactCondition(in, arm)
		return taken
	})
	if want := []string{"|", "|", "!IS_IDLE(c)|IS_IDLE(c)"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestArmTextKeepsTheMacrosOwnWords(t *testing.T) {
	got := arms(t, "if (IS_OPEN(c)) TRY(g());", history.ArmText)
	if want := []string{"c->fd >= 0|c->fd < 0", "c->ready|!c->ready", "rc_ < 0|rc_ >= 0"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}
