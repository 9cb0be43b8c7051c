package summaries_test

import (
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/saturnish/saturnish/checkers"
	"github.com/saturnish/saturnish/internal/ctest"
	"github.com/saturnish/saturnish/internal/driver"
	"github.com/saturnish/saturnish/summaries"
)

func TestWhichModelStandsForAFunction(t *testing.T) {
	p := ctest.Files{"a.c": `void *malloc(unsigned long), *kmalloc(unsigned long, int), free(void *), other(void);
char *strdup(const char *s) { return 0; }
void own(void) { free(malloc(1)); kmalloc(1, 0); other(); }`}.Link(t)
	for _, c := range []struct {
		function      string
		presets       []string
		users, wanted string
	}{
		{function: "free", wanted: "releases 1"},
		{function: "free", users: "harmless", wanted: "harmless"},
		{function: "strdup"}, // the program's own
		{function: "strdup", users: "allocates", wanted: "allocates"},
		{function: "other"},
		{function: "kmalloc"},
		{function: "kmalloc", presets: []string{"linux"}, users: "harmless", wanted: "harmless"},
	} {
		models := map[string]string{}
		if c.users != "" {
			models[c.function] = c.users
		}
		library, err := summaries.NewLibrary(c.presets, models)
		if err != nil {
			t.Fatal(err)
		}
		if model, description := library.Model(p.Lookup(c.function)); description != c.wanted || (model == nil) != (c.wanted == "") {
			t.Errorf("%+v: got %q", c, description)
		}
	}
}

func TestOnlyAPointerThatIsDefinedElsewhereHasAModel(t *testing.T) {
	const header, user = "extern void (*xmlFree)(void *);", "#include \"libxml/globals.h\"\nvoid drop(void *p) { xmlFree(p); }"
	for definition, want := range map[string]string{"": "releases 1", "void (*xmlFree)(void *);": ""} {
		p := ctest.Files{"libxml/globals.h": header, "a.c": user, "b.c": definition}.Link(t)
		if _, got := ctest.Library(t, nil).Model(p.Lookup("xmlFree")); got != want {
			t.Errorf("with %q: got %q, want %q", definition, got, want)
		}
	}
}

func TestAUsersModelOverridesABody(t *testing.T) {
	p := ctest.Project(t, ctest.Files{"a.c": `static char pool[64];
void *take(void) { return pool; }
void give(void *p) {}
void loses(void) { take(); }
void returns(void) { give(take()); }`}.Write(t, t.TempDir()))
	for _, models := range []map[string]string{nil, {"take": "allocates", "give": "releases 1"}} {
		r, err := driver.Check(t.Context(), p, driver.Options{Checkers: checkers.All(), Library: ctest.Library(t, models), Unroll: 3})
		if err != nil {
			t.Fatal(err)
		}
		leaks := len(r.Findings) == 1 && r.Findings[0].Checker == "leak" && r.Findings[0].Function == "loses"
		if models == nil && len(r.Findings) > 0 || models != nil && !leaks {
			t.Errorf("with the models %v: %+v", models, r.Findings)
		}
	}
}

func TestALibraryNamesWhatIsWrong(t *testing.T) {
	if _, err := summaries.NewLibrary(nil, map[string]string{"get": "allocates", "put": "frees 1"}); err == nil || !strings.HasPrefix(err.Error(), "model of put: ") {
		t.Errorf("a bad model gave %v", err)
	}
	if _, err := summaries.NewLibrary([]string{"linus"}, nil); err == nil || !strings.Contains(err.Error(), `unknown preset "linus"`) || !strings.Contains(err.Error(), "linux") {
		t.Errorf("a bad preset gave %v", err)
	}
}

func TestTheManualsModelsAreValid(t *testing.T) {
	manual, err := os.ReadFile("../docs/models.md")
	if err != nil {
		t.Fatal(err)
	}
	examples := regexp.MustCompile(`(?m)^\w+ = "(.*)"$`).FindAllSubmatch(manual, -1)
	if len(examples) == 0 {
		t.Fatal("no examples")
	}
	for _, example := range examples {
		if err := summaries.CheckModel(string(example[1])); err != nil {
			t.Error(err)
		}
	}
}
