package gate

import "testing"

func TestBodiesAreSharedOnlyWhileTheTextIsTheSame(t *testing.T) {
	const before, after = "int f(void) { return 1; }\nint g(void) { return 2; }\n", "\nint f(void) { return 1; }\n"
	base := newBodyIndex(func(string) string { return before })
	now := newBodyIndex(func(file string) string { return map[string]string{"same.c": before, "edited.c": after}[file] })
	now.base = base
	if base.of("same.c")[1] != now.of("same.c")[1] {
		t.Error("an unchanged file was read again")
	}
	if old, edited := base.of("edited.c"), now.of("edited.c"); len(old) != 2 || len(edited) != 1 || edited[0].tokens[0].Line != 2 {
		t.Error("an edited file has the functions of the base")
	}
}
