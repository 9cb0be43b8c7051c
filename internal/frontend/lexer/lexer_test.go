package lexer

import (
	"fmt"
	"strings"
	"testing"
)

func spellings(l *Lexer) string {
	var all []string
	for l.Next() {
		all = append(all, l.Text)
	}
	return strings.Join(all, "|")
}

func TestModes(t *testing.T) {
	for _, test := range []struct{ src, joined, asSaved, pieces string }{
		{"p->n<<=1e+5", "p|->|n|<<=|1e+5", "p|->|n|<<=|1e+5", "p|-|>|n|<|<|=|1e|+|5"},
		{`L"a\"" .5 1'0`, `L"a\""|.5|1'0`, `L"a\""|.5|1'0`, `L|"a\""|.|5|1'0`},
		{"a\\u00e9 <:", "a\\u00e9|<:", "a\\u00e9|<:", "a|\\|u00e9|<|:"},
		{"ab\\\ncd", "abcd", "ab|cd", "ab|cd"},
		{"// a\\\nb\nc", "// ab|c", "// a\\\nb|c", "// a\\\nb|c"},
		{"\"a\\\nb\"", `"ab"`, "\"a\\\nb\"", "\"a\\\nb\""},
		{"5' tall\nx", "5|' tall|x", "5|' tall|x", "5'|tall|x"},
		{"a\x01/* b", "a|\x01|/* b", "a|/* b", "a|/* b"},
	} {
		got := [...]string{spellings(Joined([]byte(test.src))), spellings(AsSaved(test.src)), spellings(Pieces(test.src))}
		if want := [...]string{test.joined, test.asSaved, test.pieces}; got != want {
			t.Errorf("%q: got %q; want %q", test.src, got, want)
		}
	}
}

func TestPositionsAndLines(t *testing.T) {
	const src = "é /* a comment that is long, and that goes\non over two lines: é */ b\n /**/ #if \\\n c\nd"
	const want = "é 1:1 start; b 2:25; # 3:7 start directive; if 3:8 directive; c 4:2 directive; d 5:1 start"
	latin1 := strings.NewReplacer("é", "\xa9", "\n", "\r\n")
	for name, l := range map[string]*Lexer{
		"joined": Joined([]byte(src)), "as saved": AsSaved(src), "pieces": Pieces(src), "Latin-1 with CRLF": AsSaved(latin1.Replace(src)),
	} {
		var got []string
		for l.Next() {
			text := fmt.Sprintf("%s %d:%d", strings.ToValidUTF8(l.Text, "é"), l.Line, l.Col)
			if l.LineStart {
				text += " start"
			}
			if l.Directive {
				text += " directive"
			}
			if !l.IsComment() {
				got = append(got, text)
			}
		}
		if got := strings.Join(got, "; "); got != want {
			t.Errorf("%s: got %s", name, got)
		}
	}
}

// The tokens of saved text are slices of it, in order, with only space between them.
func FuzzAsSaved(f *testing.F) {
	f.Add("#if 0\nit's \"a\\\r\nb\" /* c */ L'\\")
	f.Fuzz(func(t *testing.T, src string) {
		for _, l := range []*Lexer{AsSaved(src), Pieces(src)} {
			isSpace := func(gap string) bool {
				return !strings.ContainsFunc(gap, func(r rune) bool { return r > ' ' && r != '\\' })
			}
			end := 0
			for l.Next() {
				if l.Text == "" || !isSpace(src[end:l.Offset]) || !strings.HasPrefix(src[l.Offset:], l.Text) {
					t.Fatalf("after offset %d comes %+v", end, l.Token)
				}
				end = l.Offset + len(l.Text)
			}
			if !isSpace(src[end:]) {
				t.Errorf("%q is left over", src[end:])
			}
		}
	})
}
