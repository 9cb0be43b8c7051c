package gate

import (
	"slices"
	"strings"
	"testing"

	"github.com/saturnish/saturnish/internal/report/finding"
)

const load = `int load(const char *path, int n)
{
	char *buf = malloc(n);
	if (!buf)
		return -1;
	int got = fill(path, buf, n);
	if (got < 0)
		@buf return -1;
	consume(buf, got);
	log_done(path);
	free(buf);
	return 0;
}
`

// Every exit of steps has the same identity.
const steps = `int steps(int n)
{
	int err;
	char *buf = malloc(n);
	if (!buf)
		return -1;
	err = first(buf);
	if (err) { @buf return -1; } // 1
	err = second(buf);
	if (err) { free(buf); return -1; } // 2
	err = third(buf);
	if (err) { free(buf); return -1; } // 3
	free(buf);
	return 0;
}
`

const pair = `int pair(int n)
{
	char *a = malloc(n);
	char *b = malloc(n);
	if (mix(a, b)) {
		free(b);
		@a return -1;
	}
	free(a);
	free(b);
	return 0;
}
`

func TestWhatIsNew(t *testing.T) {
	const (
		exit  = "\tif (got < 0)\n\t\t@buf return -1;\n"
		mends = "\tif (got < 0) {\n\t\tfree(buf);\n\t\treturn -1;\n\t}\n"
		other = "\tif (n > 9)\n\t\t@!buf return -1;\n"
		sound = "\tif (n > 9) {\n\t\tfree(buf);\n\t\treturn -1;\n\t}\n"
	)
	mended, copied := edit(load, exit, mends), edit(load, "@", "@!")
	one := func(text string) files { return files{"a.c": text} }
	for _, test := range []struct {
		name, before string
		after        files // "@!" marks what must be new
		fixed        int
	}{
		{"nothing", load, one(load), 0},
		{"shifted lines", load, one("#include <stdio.h>\n\n/* { */\n" + load), 0},
		{"reformatted", load, one(edit(load, "\n{", " {", "if (got < 0)\n\t\t@buf return -1;", "if(got<0) { @buf return - 1; }")), 0},
		{"renamed file", load, files{"lib/b.c": load}, 0},
		{"moved to another file", load, files{"a.c": "int f(void) { return -1; }\n", "b.c": load}, 0},
		{"renamed function", load, one(edit(load, "load(", "read_file(")), 0},
		{"renamed behind a wrapper", load, one(edit(load, "load(", "load_n(") + "int load(const char *path)\n{\n\treturn load_n(path, 9);\n}\n"), 0},
		{"renamed pointer", load, one(edit(load, "buf", "data")), 0},
		{"renamed everything", load, files{"b.c": edit(load, "buf", "data", "got", "size", "path", "name", "load(", "slurp(")}, 0},
		{"another allocator", load, one(edit(load, "malloc(n)", "calloc(1, n)")), 0},
		{"another error code", load, one(edit(load, "@buf return -1", "@buf return -EIO")), 0},
		{"edited condition", load, one(edit(load, "got < 0", "got <= 0 || got > n")), 0},
		{"edited condition and code", load, one(edit(load, exit, "\tif (got <= 0)\n\t\t@buf return got;\n")), 0},
		{"logging at the exit", load, one(edit(load, exit, "\tif (got < 0) {\n\t\twarn(path);\n\t\tcount++;\n\t\t@buf return -1;\n\t}\n")), 0},
		{"all around rewritten", load, one(edit(load, "fill(", "read_into(", "consume(", "parse(", "log_done(", "trace(", "(!buf)", "(buf == NULL)")), 0},
		{"sound exit before", load, one(edit(load, exit, sound+exit)), 0},
		{"sound exit after", load, one(edit(load, exit, exit+sound)), 0},
		{"edited beside a sound exit", edit(load, exit, sound+exit+sound), one(edit(load, exit, sound+exit+sound, "got < 0", "got < 1")), 0},
		{"fixed", load, one(mended), 1},
		{"deleted", load, one(""), 1},

		{"second exit before", load, one(edit(load, exit, other+exit)), 0},
		{"second exit after", load, one(edit(load, exit, exit+other)), 0},
		{"fixed, and another before", load, one(edit(load, exit, other+mends)), 1},
		{"fixed, and another after", load, one(edit(load, exit, mends+other)), 1},
		{"fixed by goto, and another", load, one(edit(load, exit, "\tif (got < 0)\n\t\tgoto out;\n"+other, "\tfree(", "out:\n\tfree(")), 1},
		{"removed, and another elsewhere", load, one(edit(load, exit, "", "\tfree(buf);", "\tflush();\n\tsync();\n"+other+"\tfree(buf);")), 1},
		{"copied above", load, one(edit(copied, "load(", "load2(") + load), 0},
		{"copied to an earlier file", load, files{"0.c": copied, "a.c": load}, 0},
		{"copied, then fixed", load, one(mended + edit(copied, "load(", "load2(")), 1},
		{"copied to a file, then fixed", load, files{"a.c": mended, "b.c": copied}, 1},
		{"replaced by an unrelated function", load, one(edit(steps, "@", "@!")), 1},
		{"fixed one pointer, broke the other", pair, one(edit(pair, "free(b);\n\t\t@a", "free(a);\n\t\t@!b")), 1},
		{"second pointer at the same exit", pair, one(edit(pair, "free(b);\n\t\t@a", "@!b @a")), 0},

		{"twin after", steps, one(edit(steps, "free(buf); return -1; } // 2", "@!buf return -1; }")), 0},
		{"twin before", steps, one(edit(steps, "\terr = first", "\terr = zeroth(buf);\n\tif (err) { @!buf return -1; }\n\terr = first")), 0},
		{"sound twin before", steps, one(edit(steps, "\terr = first", "\terr = zeroth(buf);\n\tif (err) { free(buf); return -1; }\n\terr = first")), 0},
		{"sound twin after", steps, one(edit(steps, "// 1", "\n\terr = extra(buf);\n\tif (err) { free(buf); return -1; }")), 0},
		{"twin's call renamed", steps, one(edit(steps, "first(", "begin(")), 0},
		{"fixed one twin, broke the next", steps, one(edit(steps, "@buf", "free(buf);", "free(buf); return -1; } // 2", "@!buf return -1; }")), 1},
		{"fixed one twin, broke the last", steps, one(edit(steps, "@buf", "free(buf);", "free(buf); return -1; } // 3", "@!buf return -1; }")), 1},
	} {
		t.Run(test.name, func(t *testing.T) {
			after, want := marked(test.after)
			v := Judge(after, policy(stored(t, check(one(test.before)))))
			if got := places(v.Findings); !slices.Equal(got, want) {
				t.Errorf("new: %v; want %v", got, want)
			}
			if v.Comparison.Fixed != test.fixed {
				t.Errorf("fixed: %d; want %d", v.Comparison.Fixed, test.fixed)
			}
			if (v.Status == Fail) != (len(want) > 0) {
				t.Errorf("status %d with %d new findings", v.Status, len(want))
			}
		})
	}
}

func TestFunctionThatAMacroDefines(t *testing.T) {
	const src = "int table(\n);\n@buf GENERATE(table);\n"
	base := stored(t, check(files{"a.c": src}))
	if v := Judge(check(files{"b.c": "\n" + src}), policy(base)); len(v.Findings) != 0 {
		t.Errorf("moved, it is new: %v", places(v.Findings))
	}
	if v := Judge(check(files{"a.c": src, "b.c": src}), policy(base)); !slices.Equal(places(v.Findings), []string{"b.c:3"}) {
		t.Errorf("copied, these are new: %v", places(v.Findings))
	}
}

func TestFingerprints(t *testing.T) {
	prints := func(tree files) []string {
		var all []string
		for _, f := range Judge(check(tree), policy(nil)).Findings {
			all = append(all, f.Fingerprint)
		}
		return all
	}
	want := prints(files{"a.c": load})
	changed := "\n\n" + edit(load, "got < 0", "got/* short */<0", "consume(buf, got);", "")
	if got := prints(files{"lib/b.c": changed}); !slices.Equal(got, want) {
		t.Errorf("after a move and an edit elsewhere: %v; want %v", got, want)
	}
	if got := prints(files{"a.c": load, "b.c": load}); got[0] != want[0] || got[1] == want[0] {
		t.Errorf("with a copy: %v; want %v and another", got, want)
	}
}

func TestFindBodies(t *testing.T) {
	const src = `#define OPEN {
extern "C" {
int declared(void);
static const char *s = "{", c = '{'; /* { */ // {
int split(void)
#if A
{ int a;
#else
{ int b;
#endif
}
int old(a, b) int a; int b; { return 0; }
EXPORT(int) wrapped(void) { for (;;) { } }
}
`
	var got []string
	for _, b := range findBodies(code(src)) {
		got = append(got, strings.Join(b.names, "+"))
	}
	if want := []string{"split", "", "old", "EXPORT+wrapped"}; !slices.Equal(got, want) {
		t.Errorf("functions %q; want %q", got, want)
	}
}

func TestCanonicalJoinsSplitStrings(t *testing.T) {
	if a, b := canonical(`f("a b c")`), canonical("f(\"a \"\n  \"b c\")"); a != b {
		t.Errorf("%q differs from %q", a, b)
	}
	if a, b := canonical(`f("a b")`), canonical(`f("ab")`); a == b {
		t.Errorf("the space in a string is lost: %q", a)
	}
}

func TestOfTwoAlikeFindingsTheDoubtedOneKeepsItsRecord(t *testing.T) {
	twice := func(first, second finding.Confidence) Check {
		c := check(files{"a.c": load})
		c.Report.Findings = append(c.Report.Findings, c.Report.Findings[0])
		c.Report.Findings[0].Confidence, c.Report.Findings[1].Confidence = first, second
		return c
	}
	for _, order := range [][2]finding.Confidence{{finding.High, finding.Low}, {finding.Low, finding.High}} {
		b := stored(t, twice(finding.High, finding.Low))
		if v := Judge(twice(order[0], order[1]), policy(b)); len(v.Findings) > 0 {
			t.Errorf("in the order %v, a finding is new", order)
		}
	}
}

func TestAPartialWayMayTurnOutToHaveAFork(t *testing.T) {
	origin := finding.Fork{Line: 3, Column: 14}
	with := func(way finding.Way) Check {
		c := check(files{"a.c": load})
		c.Report.Findings[0].Ways = []finding.Way{way}
		return c
	}
	b := stored(t, with(finding.Way{Forks: []finding.Fork{origin}, Partial: true}))
	for fork, want := range map[finding.Fork]int{{Line: 7, Column: 6, Arm: "got < 0"}: 0, {Line: 10, Column: 2, Arm: "!path"}: 1} {
		if v := Judge(with(finding.Way{Forks: []finding.Fork{origin, fork}}), policy(b)); len(v.Findings) != want {
			t.Errorf("a way through %v gives %d new findings; want %d", fork, len(v.Findings), want)
		}
	}
}
