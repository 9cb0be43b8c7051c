package frontend_test

import (
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"sync"
	"testing"

	"github.com/saturnish/saturnish/internal/cache"
	"github.com/saturnish/saturnish/internal/frontend"
	"github.com/saturnish/saturnish/internal/ir"
	"github.com/saturnish/saturnish/internal/project"
)

var cachedProject = files{
	"src/a.c":     "#include \"value.h\"\n#if __has_include(\"extra.h\")\nint extra;\n#endif\nconst char *f(void) { return __FILE__ + VALUE + FORCED; }\n",
	"inc/value.h": "#define VALUE 1\n",
	"forced.h":    "#define FORCED 0\n",
}

func cachedFile(root string, flags ...string) project.File {
	return fileIn(root, "src/a.c", append(flags, "-I"+filepath.Join(root, "first"), "-I"+filepath.Join(root, "inc"), "-include"+filepath.Join(root, "forced.h"))...)
}

func openStore(t *testing.T) *cache.Store {
	t.Helper()
	store, err := cache.Open(t.TempDir())
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = store.Close() })
	return store
}

// loadCached returns the key of the unit, and whether the cache already had it. The unit must be
// the same as without a cache.
func loadCached(t *testing.T, store *cache.Store, root string, flags ...string) (key cache.Key, hit bool) {
	t.Helper()
	file := cachedFile(root, flags...)
	l := newLoader(t, frontend.Options{Root: root, Cache: store})
	_, hit = l.Digest(file)
	got, err := l.Load(t.Context(), file)
	want, _ := newLoader(t, frontend.Options{Root: root}).Load(t.Context(), file)
	if err != nil || !reflect.DeepEqual(got, want) {
		t.Fatalf("got %v and\n%s\nwant\n%s", err, got, want)
	}
	key, ok := l.Digest(file)
	if !ok {
		t.Fatal("the unit was not kept")
	}
	return key, hit
}

func TestCacheFollowsContent(t *testing.T) {
	store := openStore(t)
	original, _ := loadCached(t, store, cachedProject.write(t, t.TempDir()))
	for name, c := range map[string]struct {
		change files
		flags  []string
		hit    bool
	}{
		"another checkout":  {hit: true},
		"unrelated file":    {change: files{"inc/other.h": ""}, hit: true},
		"source":            {change: files{"src/a.c": "int x;"}},
		"header":            {change: files{"inc/value.h": "#define VALUE 2\n"}},
		"forced header":     {change: files{"forced.h": "#define FORCED 2\n"}},
		"shadow beside":     {change: files{"src/value.h": "#define VALUE 3\n"}},
		"shadow in new dir": {change: files{"first/value.h": "#define VALUE 4\n"}},
		"header now exists": {change: files{"inc/extra.h": ""}},
		"flag":              {flags: []string{"-DX"}},
		"dialect":           {flags: []string{"-funsigned-char"}},
	} {
		t.Run(name, func(t *testing.T) {
			loadCached(t, store, cachedProject.write(t, t.TempDir()))
			root := c.change.write(t, cachedProject.write(t, t.TempDir()))
			if key, hit := loadCached(t, store, root, c.flags...); hit != c.hit || (key == original) != c.hit {
				t.Errorf("hit is %v and the same key is %v, want %v", hit, key == original, c.hit)
			}
		})
	}
}

func TestCacheKeepsTwoVersionsOfAHeader(t *testing.T) {
	store, base := openStore(t), cachedProject.write(t, t.TempDir())
	head := files{"inc/value.h": "#include <stddef.h>\n#define VALUE 2\n"}.write(t, cachedProject.write(t, t.TempDir()))
	for i, root := range []string{base, head, base, head} {
		if _, hit := loadCached(t, store, root); hit != (i >= 2) {
			t.Errorf("load %d: hit is %v", i, hit)
		}
	}
}

func TestCacheNoticesARemovedHeaderAndMendsDamage(t *testing.T) {
	store, root := openStore(t), cachedProject.write(t, t.TempDir())
	key, _ := loadCached(t, store, root)
	store.Put(key, []byte("not a unit"))
	loadCached(t, store, root)
	if data, _ := store.Get(key); string(data) == "not a unit" {
		t.Error("the damaged entry is still there")
	}
	if err := os.Remove(filepath.Join(root, "inc/value.h")); err != nil {
		t.Fatal(err)
	}
	for range 2 { // the second is from the cache
		u, err := newLoader(t, frontend.Options{Root: root, Cache: store}).Load(t.Context(), cachedFile(root))
		if err != nil {
			t.Fatal(err)
		}
		wantContains(t, u.Missing, "value.h not found")
	}
}

func TestConcurrentLoadsAgree(t *testing.T) {
	root, _ := filepath.Abs("testdata/run")
	names := []string{"arithmetic.c", "control.c", "initializers.c", "layout.c"}
	l := newLoader(t, frontend.Options{Root: root})
	var wg sync.WaitGroup
	for i := range 2 * len(names) {
		name := names[i%len(names)]
		want := load(t, root, name)
		if decoded, err := ir.Decode(ir.Encode(want)); err != nil || !reflect.DeepEqual(decoded, want) {
			t.Errorf("%s does not survive encoding: %v", name, err)
		}
		wg.Go(func() {
			if got, err := l.Load(t.Context(), fileIn(root, name)); err != nil || !reflect.DeepEqual(got, want) {
				t.Errorf("%s differs: %v", name, err)
			}
		})
	}
	wg.Wait()
}

func TestFunctionDigest(t *testing.T) {
	const types = "#include <assert.h>\nstruct far { int n; }; struct s { int a, b; struct far *far; }; int g(), h();\n"
	const f = "int f(struct s *p) {\n\tstatic int n;\n\tassert(p);\n\treturn g(p->far, \"x\", p->a + n);\n}\n"
	digest := func(source string) [32]byte {
		u := loadSource(t, source)
		return ir.Digest(u, function(t, u, "f"))
	}
	want := digest(types + f)
	if digest(types+"\nlong other(struct far *q) { return h(\"y\") + q->n; }\n\n"+f) != want {
		t.Error("the digest depends on the rest of the file")
	}
	for _, edit := range [][2]string{{"g(p", "h(p"}, {`"x"`, `"z"`}, {"p->a", "p->b"}, {"+ n", "- n"}, {"\treturn", "\n\treturn"}, {"a, b", "a, c"}} {
		if digest(strings.Replace(types+f, edit[0], edit[1], 1)) == want {
			t.Errorf("the digest misses %q", edit)
		}
	}
}
