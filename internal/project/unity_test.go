package project

import (
	"maps"
	"testing"
)

func TestUnityFiles(t *testing.T) {
	const relative = "#include \"../a.c\"\n#include <b.c>\n"
	parts, whole := []string{"./a.c -I./src -DDEBUG", "./src/b.c -I./src -DDEBUG"}, []string{"./out/all.c -I./src -DDEBUG"}
	for name, c := range map[string]struct {
		files map[string]string
		want  []string
	}{
		"absolute":           {map[string]string{"out/all.c": "// x\r\n#include<ROOT/out/../a.c>\r\n/* y\n*/ # include \"ROOT/src/b.c\""}, parts},
		"ignored by git":     {map[string]string{"out/all.c": relative, ".gitignore": "out/"}, parts},
		"made by a build":    {map[string]string{"out/all.c": relative, "out/CMakeCache.txt": ""}, parts},
		"including itself":   {map[string]string{"out/all.c": relative + `#include "all.c"`, ".gitignore": "all.c"}, parts},
		"written by hand":    {map[string]string{"out/all.c": relative}, whole},
		"built in place":     {map[string]string{"out/all.c": relative, "CMakeCache.txt": "", "CMakeLists.txt": ""}, whole},
		"with code":          {map[string]string{"out/all.c": "#include \"ROOT/a.c\"\nint x;\n"}, whole},
		"with a header":      {map[string]string{"out/all.c": "#include <stdio.h>\n#include \"ROOT/a.c\"\n"}, whole},
		"with only comments": {map[string]string{"out/all.c": "/* #include \"ROOT/a.c\" */", ".gitignore": "out/"}, whole},
		"with unique names": {
			map[string]string{"out/all.c": "#undef ID\n#define ID one\n#include \"ROOT/a.c\"\n#undef ID\n#define ID two\n#include \"ROOT/src/b.c\"\n"},
			[]string{parts[0] + " -DID=one", parts[1] + " -DID=two"},
		},
		"with configurations": {
			map[string]string{"out/all.c": "#if defined(X) || defined(DEBUG)\n#include \"ROOT/a.c\"\n#endif\n#if defined(X)\n#include \"ROOT/src/b.c\"\n#endif\n"},
			parts[:1],
		},
	} {
		t.Run(name, func(t *testing.T) {
			files := map[string]string{"a.c": "", "src/b.c": "", databaseName: `[{"directory": "ROOT", "file": "out/all.c", "command": "cc -Isrc -DDEBUG -c out/all.c"}]`}
			maps.Copy(files, c.files)
			root := makeTree(t, files)
			wantFiles(t, root, Options{Paths: []string{root}}, c.want...)
		})
	}
}

func TestUnityFileOfAnotherCheckout(t *testing.T) {
	root := makeTree(t, map[string]string{
		"a.c": "", "build/u.c": "#include \"/old/a.c\"\n#include \"/old/gone.c\"\n",
		"build/" + databaseName: `[{"directory": "/old/build", "file": "u.c", "command": "cc -c u.c"}]`,
	})
	if p := wantFiles(t, root, Options{Paths: []string{root}}, "./a.c"); p.Stale != 1 {
		t.Errorf("%d files are stale; want 1", p.Stale)
	}
}
