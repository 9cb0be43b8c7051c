package textfile

import "testing"

func TestShiftJISIsToldFromWesternText(t *testing.T) {
	for saved, want := range map[string]string{
		"\"\x95\\\";":                  `"表";`,
		"// \x89\xc2\x94\\\nx":         "// 可能\nx",
		"\"caf\xe9\\n\";":              `"café\n";`,
		"\"\x95\\n\"; // don\x92t":     "\"\u0095\\n\"; // don\u0092t",
		"\"\xe2\x80\x9cx\" // \xe9t\n": "\"“x\" // ét\n",
	} {
		if got, err := Decode([]byte(saved)); err != nil || string(got) != want {
			t.Errorf("%q: got %q, %v; want %q", saved, got, err, want)
		}
	}
}
