package cpp_test

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/saturnish/saturnish/internal/frontend/cpp"
)

var headers = map[string]string{
	"one/next.h":    "first\n#include_next <next.h>\n",
	"two/next.h":    "second\n#if __has_include_next(<next.h>)\nthird\n#endif\n",
	"one/once.h":    "#pragma once\nonce\n",
	"one/guarded.h": "#ifndef GUARD\n#define GUARD\nguarded\n#endif\n",
	"one/it's.h":    "odd\n",
}

func write(t *testing.T, dir, name, text string) string {
	t.Helper()
	path := filepath.Join(dir, name)
	if err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o755), os.WriteFile(path, []byte(text), 0o644)); err != nil {
		t.Fatal(err)
	}
	return path
}

// preprocess returns the tokens of source, spaced apart.
func preprocess(ctx context.Context, t *testing.T, dir, source string) (string, error) {
	t.Helper()
	var lib cpp.Library
	search := lib.Search(nil, []cpp.Dir{{Path: filepath.Join(dir, "one")}, {Path: filepath.Join(dir, "two")}})
	out, err := lib.Run(ctx, &cpp.Config{Root: dir, Search: search}, write(t, dir, "a.c", source))
	if err != nil {
		return "", err
	}
	words := make([]string, len(out.Tokens))
	for i, tok := range out.Tokens {
		words[i] = tok.Sym.String()
	}
	return strings.Join(words, " "), nil
}

// Each expectation is also put to the host's compiler, if there is one.
func TestExpansion(t *testing.T) {
	dir := t.TempDir()
	for name, text := range headers {
		write(t, dir, name, text)
	}
	for name, c := range map[string]struct{ source, want string }{
		"self reference":   {"#define a a b\n#define b a\na b", "a a a b"},
		"painted for good": {"#define f(x) x f\n#define id(x) x\nid(f(1))(2)", "1 f ( 2 )"},
		"late parenthesis": {"#define f(x) <x>\n#define g f\ng\n(1) f + f", "< 1 > f + f"},
		"rescan past end":  {"#define f(a) a*g\n#define g(a) f(a)\nf(2)(9)", "2 * 9 * g"},
		"deferred":         {"#define E()\n#define A() 1\n#define D(m) m E()\n#define X(x) x\nD(A)() X(D(A)())", "A ( ) 1"},
		"stringize":        {"#define s(x) #x\n#define t(x) s(x)\n#define N 1\ns( a  +\n\"\\n\" '\"') s() s(N) t(-N N)", `"a + \"\\n\" '\"'" "" "N" "-1 1"`},
		"paste":            {"#define c(a,b,d) a##b##d\n#define xy 1\n#define x 2\nc(x,y,) c(,,) c(,x,) c(<,,<) c(1,e,+) c(L,,'a') c(p q,r,s t)", "1 2 << 1e+ L'a' p qrs t"},
		"paste in object":  {"#define h # ## #\n#define o a ## b\n#define s(x) #x\n#define t(x) s(x)\no t(h)", `ab "##"`},
		"variadic":         {"#define v(a, ...) [a|__VA_ARGS__]\n#define n(r...) [r]\nv(1) v(1,2,(3,4)) n() n(1,2)", "[ 1 | ] [ 1 | 2 , ( 3 , 4 ) ] [ ] [ 1 , 2 ]"},
		"dropped comma":    {"#define p(f, ...) (f, ##__VA_ARGS__)\n#define q(...) (0, ##__VA_ARGS__)\np(1) p(1,) p(1,2) q()", "( 1 ) ( 1 , ) ( 1 , 2 ) ( 0 )"},
		"va_opt":           {"#define N\n#define o(a, ...) a __VA_OPT__(+ (a) __VA_ARGS__)\no(1) o(1,N) o(1,2)", "1 1 1 + ( 1 ) 2"},
		"directive inside": {"#define f(a,b) b a\nf(1,\n#if 0\n2\n#else\n3\n#endif\n)", "3 1"},
		"spliced":          {"#def\\\nine lo\\\nng 1\nlong // a \\\n b\n/\\\n* c */ __LINE__", "1 7"},
		"skipped text":     {"#if 0\nit's \"open\n#bogus\n#if 1/0\n#endif\n#elif 1\nyes\n#elif 1/0\n#else\n#endif", "yes"},
		"conditions":       {"#define D defined(D)\n#if D && -1 < 0 && -1 > 0u && (2 || 1/0) && (0 ? 1 : 3) == 7 % 4 && 'a' == 97 && ~0 >> 1 < 0 && !unknown\nyes\n#endif", "yes"},
		"includes":         {"#include <next.h>\n#include <once.h>\n#include \"one/once.h\"\n#define G <guarded.h>\n#include G\n#include G\n#include <it's.h>", "first second once guarded odd"},
		"pushed macro":     {"#define a 1\n_Pragma(\"push_macro(\\\"a\\\")\")\n#undef a\na\n#pragma pop_macro(\"a\")\na", "a 1"},
		"counters":         {"#define twice(x) x x\ntwice(__COUNTER__) __COUNTER__\n#line 9 \"b.c\"\n__LINE__ __FILE__", `0 0 1 9 "b.c"`},
	} {
		t.Run(name, func(t *testing.T) {
			if got, err := preprocess(t.Context(), t, dir, c.source); got != c.want {
				t.Errorf("got %s (%v)\nwant %s", got, err, c.want)
			}
			cmd := exec.CommandContext(t.Context(), "cc", "-E", "-P", "-w", "-Ione", "-Itwo", "a.c")
			cmd.Dir = dir
			if reference, err := cmd.Output(); err == nil {
				if got, _ := preprocess(t.Context(), t, dir, string(reference)); got != c.want {
					t.Errorf("the compiler gives %s", got)
				}
			}
		})
	}
}

func TestFaults(t *testing.T) {
	for source, want := range map[string]string{
		"#define f(a) a\n\nf(1,2)":    ":3: macro f takes 1 arguments, but is given 2",
		"#define f(a) a\nf(1":         ":2: the arguments of macro f are not closed",
		"#define c(a,b) a##b\nc(+,x)": ":2: pasting + and x in macro c does not give a token",
		"#define f(a,) a":             ":1: malformed #define",
		"#if 1/0\n#endif":             ":1: division by zero in #if",
		"#if 1 +\n#endif":             ":1: the condition of #if ends too soon",
		"#if f(1)\n#endif":            ":1: unexpected ( in #if",
		"#if __has_include(\n#endif":  ":1: the operand of __has_include is not closed",
		"\n#endif":                    ":2: #endif without #if",
		"#include nothing":            `:1: #include expects "FILE" or <FILE>`,
		"#bogus <a.h>":                ":1: unknown directive #bogus",
	} {
		if _, err := preprocess(t.Context(), t, t.TempDir(), source); err == nil || !strings.HasSuffix(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", source, err, want)
		}
	}
}

func TestCancellation(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := preprocess(ctx, t, t.TempDir(), "#define a 1\na"); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

// There are more pairs than are remembered, and each comes twice.
func TestManyPastings(t *testing.T) {
	source, want := []string{"#define cat(a, b) a##b\n"}, []string{}
	for i := range 40_000 {
		left, right := fmt.Sprint("a", i%200), fmt.Sprint(i/200%100)
		source, want = append(source, "cat("+left+","+right+")"), append(want, left+right)
	}
	if got, err := preprocess(t.Context(), t, t.TempDir(), strings.Join(source, " ")); err != nil || got != strings.Join(want, " ") {
		t.Errorf("the pasted names differ; the error is %v", err)
	}
}
