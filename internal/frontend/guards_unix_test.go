//go:build unix

package frontend_test

import (
	"context"
	"errors"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/saturnish/saturnish/internal/frontend"
)

func TestCompilerSeesNothingOfTheProject(t *testing.T) {
	needCompiler(t)
	cc, _ := exec.LookPath("cc")
	tools := t.TempDir()
	log := filepath.Join(tools, "log")
	files{"spy": "#!/bin/sh\necho \"$PWD $*\" >>'" + log + "'\ntee -a '" + log + "' | '" + cc + "' \"$@\"\n"}.write(t, tools)
	root := files{"a.c": `#if __has_attribute(cold) && !__has_attribute(_Pragma("secret"))
int f(void) { return SECRET; }
#endif`}.write(t, t.TempDir())
	file := fileIn(root, "a.c", "-std=gnu11", "-DSECRET=1", "-I"+root, "--sysroot="+root, "-fplugin=secret.so", "-B"+root,
		"-specs=secret", "-wrapper", "-MFsecret", "-osecret", "@secret", "-Wp,-MD,secret", "-march=../secret", "-std=c99 -osecret")
	u, err := newLoader(t, frontend.Options{Root: root, CC: filepath.Join(tools, "spy")}).Load(t.Context(), file)
	if err != nil || len(u.Funcs) != 1 {
		t.Fatalf("got %v and %v", u, err)
	}
	seen, _ := os.ReadFile(log)
	wantContains(t, string(seen), "-std=gnu11", "__has_attribute(cold)")
	if text := strings.ToLower(string(seen)); strings.Contains(text, "secret") || strings.Contains(string(seen), root) {
		t.Errorf("the compiler saw:\n%s", seen)
	}
}

func TestIncludingAPipeIsRefused(t *testing.T) {
	root := files{"a.c": "#include \"pipe\"\n"}.write(t, t.TempDir())
	if err := syscall.Mkfifo(filepath.Join(root, "pipe"), 0o600); err != nil {
		t.Fatal(err)
	}
	_, err := tryLoad(t, root, "a.c")
	wantContains(t, asError(t, err).Reason, "pipe is not a regular file")
}

func TestCancellationKillsTheCompilerAndItsChildren(t *testing.T) {
	root := t.TempDir()
	pipe := filepath.Join(root, "pipe")
	if err := syscall.Mkfifo(pipe, 0o600); err != nil {
		t.Fatal(err)
	}
	files{"a.c": "", "slow": "#!/bin/sh\nsleep 600 >'" + pipe + "' &\nwait\n"}.write(t, root)
	l := newLoader(t, frontend.Options{Root: root, CC: filepath.Join(root, "slow")})
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	done := make(chan error)
	go func() {
		_, err := l.Load(ctx, fileIn(root, "a.c"))
		done <- err
	}()
	child, err := os.Open(pipe) // returns once the compiler's child has the other end
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = child.Close() }()
	cancel()
	if err := <-done; !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
	if _, err := io.ReadAll(child); err != nil { // returns once it has died
		t.Error(err)
	}
}

func TestBadCompiler(t *testing.T) {
	root := files{"a.c": "", "broken": "#!/bin/sh\necho 'broken: error: no licence' >&2\nexit 1\n"}.write(t, t.TempDir())
	if _, err := frontend.New(frontend.Options{Root: root, CC: "no-such-compiler"}); err == nil {
		t.Error("a compiler that does not exist was accepted")
	}
	_, err := newLoader(t, frontend.Options{Root: root, CC: filepath.Join(root, "broken")}).Load(t.Context(), fileIn(root, "a.c", "-m32"))
	wantContains(t, asError(t, err).Reason, "broken failed", "no licence")
}

func TestHeadersBehindSymbolicLinks(t *testing.T) {
	root := files{
		"a.c":              "#include \"link/once.h\"\n#include \"real/deep/once.h\"\nint n = UP + __COUNTER__;",
		"real/deep/once.h": "#pragma once\n#include \"../up.h\"\nint first = __COUNTER__;",
		"real/up.h":        "#define UP 40\n",
	}.write(t, t.TempDir())
	if err := os.Symlink("real/deep", filepath.Join(root, "link")); err != nil {
		t.Fatal(err)
	}
	wantContains(t, load(t, root, "a.c").String(), "@n, 4 bytes, +0: 41")
}
