package gate

import (
	"testing"

	"github.com/saturnish/saturnish/internal/report/finding"
)

// described returns the check of a source with one finding, as some release might describe it.
func described(src, checker, subject, origin string) Check {
	c := check(files{"a.c": src})
	f := &c.Report.Findings[0]
	f.Checker, f.Identity.Subject, f.Identity.Origin = checker, subject, origin
	return c
}

func TestRewordingIsNotNew(t *testing.T) {
	const src = `int parse(struct conn *c)
{
	char *line = strdup(c->text);
	char *spare = strdup(c->text);
	char *colon = strchr(line, ':');
	use(c->tls, c->log, spare);
	if (!colon)
		@line return -1;
	return 0;
}
`
	type description struct{ checker, subject, origin string }
	for _, test := range []struct {
		name     string
		was, is  description
		old      bool // in unchanged code, against a file
		anywhere bool // also beside an edit, and against a revision
	}{
		{"reclassified", description{nullDeref, "line", "strdup"}, description{uncheckedNull, "line", "strdup"}, true, true},
		{"reclassified back", description{uncheckedNull, "line", "strdup"}, description{nullDeref, "line", ""}, true, true},
		{"another origin", description{"leak", "line", "xstrdup"}, description{"leak", "line", "strdup"}, true, true},
		{"named at last", description{nullDeref, "", "init"}, description{uncheckedNull, "c->tls", "malloc"}, true, false},
		{"with its member", description{"leak", "c", "init"}, description{"leak", "c->tls", "init"}, true, false},
		{"with its holder", description{"leak", "tls", "init"}, description{"leak", "c->tls", "init"}, true, false},
		{"by its own name", description{"leak", "colon", "strdup"}, description{"leak", "line", "strdup"}, true, false},

		{"another kind of bug", description{"leak", "line", "strdup"}, description{nullDeref, "line", "strdup"}, false, false},
		{"another member", description{"leak", "c->log", "strdup"}, description{"leak", "c->tls", "strdup"}, false, false},
		{"another block", description{"leak", "spare", "strdup"}, description{"leak", "line", "strdup"}, false, false},
	} {
		t.Run(test.name, func(t *testing.T) {
			base := stored(t, described(src, test.was.checker, test.was.subject, test.was.origin))
			isOld := func(src string) bool {
				return len(Judge(described(src, test.is.checker, test.is.subject, test.is.origin), policy(base)).Findings) == 0
			}
			if got := isOld("\n" + src); got != test.old {
				t.Errorf("in unchanged code, old: %v", got)
			}
			if got := isOld(edit(src, "use(", "consume(")); got != test.anywhere {
				t.Errorf("beside an edit, old: %v", got)
			}
			base.sameAnalysis = true
			if got := isOld(src); got != test.anywhere {
				t.Errorf("against a revision, old: %v", got)
			}
		})
	}
}

func TestRewordedFindingVouchesForOneOnly(t *testing.T) {
	base := stored(t, described(load, "leak", "", "malloc"))
	v := Judge(check(files{"a.c": edit(load, "@buf", "@buf @path")}), policy(base))
	if len(v.Findings) != 1 || v.Comparison.Known != 1 {
		t.Errorf("%d new, %+v; want one new and one known", len(v.Findings), v.Comparison)
	}
}

// Exits that look alike must not make an untouched one seem to have moved.
func TestRewordedConditionAmongTwins(t *testing.T) {
	const step = "\terr = step(buf);\n\tif (err)\n\t\treturn -1;\n"
	src := "int run(void)\n{\n" + step + step + edit(step, "return", "@buf return") + step + step + "}\n"
	now := check(files{"a.c": src})
	now.Report.Findings[0].Identity.Context = "err != 0"
	if v := Judge(now, policy(stored(t, check(files{"a.c": src})))); len(v.Findings) != 0 {
		t.Errorf("new: %v", places(v.Findings))
	}
}

func TestConfirmedSinceTheFirstRelease(t *testing.T) {
	base := stored(t, check(files{"a.c": load}))
	base.file.Findings[0].Confidence = finding.Low // and no doubt, as that release wrote it
	if v := Judge(check(files{"a.c": load}), policy(base)); v.Status != Pass || v.Comparison.Known != 1 {
		t.Errorf("in unchanged code: %+v", v)
	}
	if v := Judge(check(files{"a.c": edit(load, "fill(", "refill(")}), policy(base)); v.Status != Fail {
		t.Errorf("beside an edit: %+v", v)
	}
}

func TestIgnoreCommentOutlivesReclassification(t *testing.T) {
	for _, test := range []struct {
		comment, checker string
		covers           bool
	}{
		{nullDeref, uncheckedNull, true},
		{uncheckedNull, nullDeref, false},
	} {
		src := edit(load, "@buf return -1;", "@buf return *buf; // saturnish:ignore "+test.comment+" -- why")
		v := Judge(described(src, test.checker, "buf", "malloc"), policy(nil))
		if (v.Ignored == 1) != test.covers || (len(v.Notices) == 0) != test.covers {
			t.Errorf("ignore %s on %s: %d ignored, notices %v", test.comment, test.checker, v.Ignored, v.Notices)
		}
	}
}
