package project

import (
	"strings"
	"testing"
)

func TestWhichCommandsCompileC(t *testing.T) {
	const no, other = "no compilation", "not C"
	for _, c := range []struct{ command, output, want string }{
		{"cc -DA a.c -o app", "app", "cc /src -DA"},
		{"env CCACHE_DIR=/c/cc ccache /opt/arm-none-eabi-gcc-12.exe -c a.c", "", "arm-none-eabi-gcc-12 /src"},
		{"cmake -E __run_co_compile --tidy=x -- gcc -DA -c a.c", "a.o", "gcc /src -DA"},
		{": && cc -DB -c b.c && cd sub && cc -I. -c ../a.c && :", "", "cc /src/sub -I/src/sub"},
		{"sh -c 'cc -DA -c a.c'", "", "cc /src -DA"},
		{"python3 wrap.py gcc -DA -c a.c", "a.out1", "gcc /src -DA"},
		{"rare -DA a.c", "", " /src -DA"},
		{"rare a.c", "a.obj", " /src"},
		{"cc a.c -Xlinker -E", "", "cc /src"},
		{"g++ -x c -c a.c", "", "g++ /src"},
		{"g++ -x c -x none -c a.c", "", other},
		{"ccache /usr/bin/clang++-17 -c a.c", "", other},
		{"zig c++ -c a.c", "a.o", other},
		{"clang --driver-mode=g++ -c a.c", "", other},
		{"", "all", no},
		{"cp a.c b.c", "", no},
		{"gzip -c a.c", "a.c.gz", no},
		{"python3 gen.py --cc gcc -DA a.c", "a.h", no},
		{"cc -MM a.c", "a.d", no},
		{"cc -E a.c -o a.i", "a.i", no},
		{"clang-scan-deps-17 -format=p1689 -- clang -c a.c -o a.o", "", no},
	} {
		e := entry{Directory: "/src", File: "/src/a.c", Command: c.command, Output: c.output}
		found, err := e.compilation(func(path string) string { return path })
		got := no
		switch {
		case err != nil:
			t.Fatal(err)
		case found == nil:
		case !found.readsAsC(e.File):
			got = other
		default:
			flags := Flags(found.args, func(name string) string { return absolute(found.dir, name) })
			got = strings.Join(append([]string{found.compiler, found.dir}, flags...), " ")
		}
		if got != c.want {
			t.Errorf("%s: got %q; want %q", c.command, got, c.want)
		}
	}
}
