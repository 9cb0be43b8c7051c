package checkers_test

import (
	"fmt"
	"math/rand/v2"
)

// An indexing is a generated program that indexes arrays. In its probed text each array is only its length.
type indexing struct {
	generated
	arrays []array
}

type array struct{ plain, probed, length string }

func generateIndexing(seed uint64) *indexing {
	g := &indexing{generated: generated{random: rand.New(rand.NewPCG(seed, 1))}}
	g.line("void *malloc(unsigned long), *memset(void *, int, unsigned long), abort(void), free(void *);", "")
	last := g.pick("<", "<", "<=")
	g.line("static void fill(int *p, int n) {", "static void fill#(long p, int n) {")
	g.same("for (int i = 0; i " + last + " n; i++)")
	g.line("p[i] = 1; }", "at(p, i, 1, @); }")
	g.line("static int *make(int n) { int *p = malloc(n * sizeof *p); if (!p) abort(); return p; }", "")
	g.line("int entry(unsigned a, unsigned b) {", "static int entry#(unsigned a, unsigned b) {")
	g.same("a &= 3, b &= 3; int n = " + g.pick("(a * 4 + b) & 15", "a * 4 + b", "a + 2") + ", k = " + g.pick("b", "n - 1", "a ? n : 3", "n / 2") + ";")
	for i := range 1 + g.random.IntN(3) {
		g.declare(fmt.Sprint("v", i))
	}
	for range 1 + g.random.IntN(3) {
		g.use()
	}
	g.same("return 0; }")
	return g
}

func (g *indexing) declare(name string) {
	a := array{name, name, fmt.Sprint(2 + g.random.IntN(13))}
	plain := "int " + name + "[" + a.length + "];"
	switch kind := g.random.IntN(6); {
	case kind == 0:
		a.length = g.pick("n + 1", "n + 2", "2 * n + 1")
		plain = "int " + name + "[" + a.length + "];"
	case kind == 1:
		a.length = g.pick(a.length, "n + 1", "b + 4")
		plain = "int *" + name + " = make(" + a.length + ");"
	case kind == 2:
		a.plain, plain = name+".m", "struct { int m["+a.length+"], rest[64]; } "+name+";"
	case kind == 3 && len(g.arrays) > 1:
		test, x, y := g.pick("a == 1", "n > 7", "b & 1"), g.arrays[0], g.arrays[1]
		g.line("int *"+name+" = "+test+" ? "+x.plain+" : "+y.plain+";", "long "+name+" = "+test+" ? "+x.probed+" : "+y.probed+";")
		g.arrays = append(g.arrays, array{name, name, g.pick(x.length, y.length)})
		return
	}
	g.line(plain, "long "+name+" = "+a.length+";")
	g.arrays = append(g.arrays, a)
}

// near returns a number that is mostly the array's length, and sometimes a little or far off.
func (g *indexing) near(a array) string {
	return "(" + g.pick(a.length, a.length, a.length, a.length+" - 1", a.length+" + 1", "n", "k", "12", "100") + ")"
}

func (g *indexing) store(a array, index string) {
	g.line(a.plain+"["+index+"] = 1;", "at("+a.probed+", "+index+", 1, @);")
}

func (g *indexing) use() {
	a := g.arrays[g.random.IntN(len(g.arrays))]
	g.same(g.pick("{", "{", "if (b != 2) {", "if (n < 9) {", "if (k > 0) {"))
	below := g.pick(" < ", " < ", " <= ")
	switch g.random.IntN(10) {
	case 0:
		g.store(a, g.near(a)+" - 1")
	case 1:
		index := g.pick("n", "k", "(n + k)")
		g.same("if (" + index + g.pick(below, below, " >= ", " == ") + g.near(a) + ")")
		g.store(a, index)
	case 2:
		count := g.near(a)
		g.same("if (" + count + " > 0)")
		g.line("memset("+a.plain+", 0, "+count+" * sizeof(int));", "at("+a.probed+", 0, "+count+", @);")
	case 3:
		count := g.near(a)
		g.line("fill("+a.plain+", "+count+");", "CALL(@, fill#("+a.probed+", "+count+"));")
	case 4:
		g.same("int left = " + g.near(a) + ", j = 0; while (" + g.pick("left-- > 0", "--left > 0") + ")")
		g.store(a, "j++")
	case 5:
		g.same("for (int i = " + g.near(a) + " - 1; i " + g.pick(">", ">=") + " 0; i--)")
		g.store(a, g.pick("i", "i", "i - 1"))
	case 6:
		g.same("for (int i = 0; i " + below + g.near(a) + "; i++) for (int j = 0; j " + g.pick("< i", "<= i", "< 2", "< k") + "; j++)")
		g.store(a, g.pick("j", "i + j", "i - j"))
	default:
		g.loop(a, below)
	}
	g.same("}")
}

func (g *indexing) loop(a array, below string) {
	g.same("int i, j = 0; for (i = " + g.pick("0", "0", "1") + "; i" + below + g.near(a) + "; " + g.pick("i++", "i++", "i += 2", "i++, j++") + ") {")
	extra := func() {
		g.same(g.pick("", "", "", "if (i == k) break;", "if (i >= "+g.near(a)+") continue;", "if (i & 1) continue;", "if (b == 1) return 0;", "if (i != n) j++;"))
	}
	behind := g.chance(25)
	if extra(); !behind {
		g.store(a, g.pick("i", "i", "i", "j", "i + 1", "i - 1", "2 * i"))
	}
	extra()
	if g.same("}"); behind {
		g.store(a, g.pick("i", "j"))
	}
}
