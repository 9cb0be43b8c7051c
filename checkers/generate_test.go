package checkers_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
)

// A generated program has two texts with the same lines: plain C for the analysis, and
// one for testdata/oracle/runtime.h to run. In the latter @ is the line and # the program.
type generated struct {
	plain, probed []string
	random        *rand.Rand

	helpers     int // defined so far, each callable from the later ones
	allocations int // weighted by the rounds of loops, to bound the failure patterns
	called      [maxHelpers]bool
	pointers    []string
	inEntry     bool
	loops       int
	statements  int
}

const (
	maxHelpers     = 2
	maxAllocations = 9
)

func generate(seed uint64) *generated {
	g := &generated{random: rand.New(rand.NewPCG(seed, 0))}
	g.line("#include <stdlib.h>", "")
	g.line("struct box { int *item; };", "")
	for range g.random.IntN(maxHelpers + 1) {
		g.helper()
	}
	g.entry()
	return g
}

func (g *generated) line(plain, probed string) {
	g.plain = append(g.plain, plain)
	g.probed = append(g.probed, strings.ReplaceAll(probed, "@", fmt.Sprint(len(g.plain))))
}

// assigned returns the probed form of a pointer that is about to be set.
func assigned(p string) string {
	if p == "s->item" {
		return "drop(s->item, @), s->item"
	}
	return p
}

func (g *generated) same(text string) { g.line(text, text) }

func (g *generated) pick(choices ...string) string { return choices[g.random.IntN(len(choices))] }

func (g *generated) chance(percent int) bool { return g.random.IntN(100) < percent }

// helper has an argument, an out-parameter, a struct and a result that may all carry blocks.
func (g *generated) helper() {
	head := "static int *helper%s%d(int *q, int **out, struct box *s, unsigned a, unsigned b) {"
	g.line(fmt.Sprintf(head, "", g.helpers), fmt.Sprintf(head, "#_", g.helpers)+" int first = nblocks;")
	g.line("int *p = NULL;", "int *p = marker(@, 0);")
	g.pointers, g.statements = []string{"p", "p", "q", "*out", "s->item"}, 5
	g.block(1)
	g.leave()
	g.same("}")
	g.helpers++
}

func (g *generated) entry() {
	g.line("int entry(unsigned a, unsigned b) {", "static int entry#(unsigned a, unsigned b) {")
	g.same("a &= 3, b &= 3;")
	g.line("int x = 0, *p = NULL, *q = &x, *r = NULL, *u;", "int x = 0, *p = marker(@, 0), *q = &x, *r = marker(@, 0), *u = marker(@, 1);")
	if g.chance(30) {
		g.line("struct box *s = malloc(sizeof *s); if (!s) abort();", "struct box *s = allocate(@, 0);")
	} else {
		g.same("struct box box, *s = &box;")
	}
	g.line("s->item = NULL;", "s->item = marker(@, 0);")
	g.pointers, g.statements, g.inEntry = []string{"p", "p", "q", "r", "s->item"}, 10, true
	g.block(2)
	// Running says nothing about a function that is never called.
	for callee := range g.helpers {
		if !g.called[callee] {
			g.call(callee, g.pick(g.pointers...))
		}
	}
	for _, p := range []string{"p", "r", "s->item"} {
		if g.chance(70) {
			g.free(p)
		}
	}
	if strings.Contains(strings.Join(g.plain, ""), "sizeof *s") && g.chance(70) {
		g.free("s")
	}
	g.leave()
	g.same("}")
}

func (g *generated) leave() {
	if g.inEntry {
		g.line("return 0;", "{ leave(0, @, 0, 0, 0); return 0; }")
	} else if p := g.pick("p", "p", "q", "NULL"); p == "NULL" {
		g.line("return NULL;", "{ leave(first, @, 0, *out, s->item); return marker(@, 0); }")
	} else {
		g.line("return "+p+";", "{ leave(first, @, "+p+", *out, s->item); return "+p+"; }")
	}
}

func (g *generated) free(p string) { g.line("free("+p+");", "release("+p+", @);") }

func (g *generated) block(depth int) {
	for n := 1 + g.random.IntN(2+2*depth); n > 0 && g.statements > 0; n-- {
		g.statements--
		g.statement(depth)
	}
}

// afford reports whether one more statement may allocate so often.
func (g *generated) afford(times int) bool {
	if g.loops > 0 {
		times *= 3
	}
	if g.allocations+times > maxAllocations {
		return false
	}
	g.allocations += times
	return true
}

func (g *generated) statement(depth int) {
	p := g.pick(g.pointers...)
	switch kind := g.random.IntN(20); {
	case kind < 4 && g.afford(1):
		g.line(p+" = malloc(sizeof(int));", assigned(p)+" = allocate(@, 1);")
	case kind < 6:
		g.free(p)
	case kind < 7:
		g.line(p+" = NULL;", assigned(p)+" = marker(@, 0);")
	case kind < 9:
		copied := " = " + g.pick(g.pointers...) + ";"
		g.line(p+copied, assigned(p)+copied)
	case kind < 10:
		g.line("*"+p+" = 1;", "use("+p+", @);")
	case kind < 11:
		g.line("if ("+p+" != NULL) *"+p+" = 1;", "if (!is_null("+p+")) use("+p+", @);")
	case kind < 12 && g.inEntry:
		g.unset()
	case kind < 15 && g.helpers > 0 && g.afford(g.helperAllocations()):
		g.call(g.random.IntN(g.helpers), p)
	case kind < 16 && depth > 0 && g.loops == 0:
		g.same("for (unsigned i = 0; i < " + g.pick("(a & 3)", "(b & 3)", "2") + "; i++) {")
		g.loops++
		g.block(depth - 1)
		g.loops--
		g.same("}")
	case depth > 0:
		g.conditional(p, depth)
	}
}

func (g *generated) helperAllocations() int {
	text := strings.Join(g.plain, "\n")
	helpers, _, _ := strings.Cut(text, "int entry")
	return strings.Count(helpers, "malloc") * (1 + 2*strings.Count(helpers, "for ("))
}

// unset uses a variable that is never tested or copied, since that would be undefined already.
func (g *generated) unset() {
	switch g.random.IntN(3) {
	case 0:
		g.line("*u = 1;", "use(u, @);")
	default:
		g.same("u = &x;")
	}
}

func (g *generated) call(callee int, p string) {
	out := "out"
	if g.inEntry {
		out = g.pick("&p", "&r")
	}
	g.called[callee] = true
	arguments := fmt.Sprintf("%d(%s, %s, s, %s, %s)", callee, g.pick(g.pointers...), out, g.pick("a", "b", "1"), g.pick("b", "0"))
	g.line(p+" = helper"+arguments+";", "{ int *result; CALL(@, result = helper#_"+arguments+"); "+assigned(p)+" = result; }")
}

func (g *generated) conditional(p string, depth int) {
	switch g.random.IntN(4) {
	case 0:
		g.line("if ("+p+" == NULL) {", "if (is_null("+p+")) {")
	case 1:
		g.line("if ("+p+") {", "if (!is_null("+p+")) {")
	default:
		g.same("if (" + g.pick("a == 1", "a < b", "b & 2", "a + b > 3", "a != b", "a * 2 == b", "!b") + ") {")
	}
	g.block(depth - 1)
	switch {
	case g.loops > 0 && g.chance(30):
		g.same(g.pick("break;", "continue;"))
	case g.chance(25):
		g.leave()
	case g.chance(30):
		g.same("} else {")
		g.block(depth - 1)
	}
	g.same("}")
}
