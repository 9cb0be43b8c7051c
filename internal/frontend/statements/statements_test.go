package statements

import (
	"strings"
	"testing"
)

func spell(tokens []string, statements []Statement) string {
	var all []string
	for _, s := range statements {
		all = append(all, strings.Join(tokens[s.First:s.End], " "))
	}
	return strings.Join(all, " | ")
}

// Each case is the expected result, with | between the statements.
func TestSplitAndFragments(t *testing.T) {
	for _, test := range []struct{ statements, fragments string }{
		{"{ | if ( f ( a ) ) | b ; | else | { | c ; | } | }", ""},
		{"for ( ; ; ) | do | x = a ? b : c ; | while ( x ) | ;", ""},
		{"switch ( x ) | { | case A + 1 : | default : | out : | break ; | }", ""},
		{"EACH ( i = 0 ) | { | f ( ) ; | }", ""},
		{"int a [ ] = { 1 , 2 } ;", "int a [ ] = | { | 1 , 2 | } | ;"},
		{"x += ( T ) { 1 } . n ;", "x += ( T ) | { | 1 | } | . n ;"},
		{"f ( ( { if ( a ) b ; else c ; } ) ) ;", "f ( ( | { | if ( a ) | b ; | else | c ; | } | ) ) ;"},
		{"#if | a ; | #endif", "#if a ; | #endif"},
		{"{ | f ( a ; }", "{ | f ( a ; | }"},
	} {
		tokens := strings.Fields(strings.ReplaceAll(test.statements, "|", ""))
		if got := spell(tokens, Split(tokens)); got != test.statements {
			t.Errorf("statements %s; want %s", got, test.statements)
		}
		if test.fragments == "" {
			test.fragments = test.statements
		}
		if got := spell(tokens, Fragments(tokens)); got != test.fragments {
			t.Errorf("fragments %s; want %s", got, test.fragments)
		}
	}
}
