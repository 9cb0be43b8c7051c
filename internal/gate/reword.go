package gate

import (
	"slices"
	"strings"

	"github.com/saturnish/saturnish/internal/frontend/lexer"
)

// A later release may describe the same bug differently. This file says which
// differences are only that.

const (
	nullDeref     = "null-deref"
	uncheckedNull = "unchecked-null"
)

// bugKind is the same for checkers that a finding can pass between. The two for
// NULL differ only in whether it comes from a call that failed.
func bugKind(checker string) string {
	if checker == uncheckedNull {
		return nullDeref
	}
	return checker
}

// reworded reports whether now is the bug of old with another subject. It must be in
// unchanged code, since an edit may have fixed one pointer and broken another.
func reworded(old, now *entry) bool {
	if old.function != now.function || !old.record.Site.equal(siteAt(now.body, now.at)) {
		return false
	}
	before, after := words(code(old.id.Subject)), words(code(now.id.Subject))
	return startsOrEnds(before, after) || startsOrEnds(after, before) || namedByAlias(old, now)
}

// words returns the names in an expression: "c", "tls" for "(*c).tls".
func words(tokens []lexer.Token) []string {
	var all []string
	for _, t := range tokens {
		if t.Kind == lexer.Word {
			all = append(all, t.Text)
		}
	}
	return all
}

// startsOrEnds reports whether part starts or ends path, as "c" and "tls" do "c->tls".
func startsOrEnds(path, part []string) bool {
	return len(part) <= len(path) && (slices.Equal(path[:len(part)], part) || slices.Equal(path[len(path)-len(part):], part))
}

// namedByAlias reports whether old's subject is a variable that only came to point at
// the block. Such a name says little about which block is meant:
//
//	char *line = strdup(text);
//	char *colon = strchr(line, ':');
//	return 0; // "colon" and "line" name one leak
func namedByAlias(old, now *entry) bool {
	subject, origin := strings.TrimSpace(old.id.Subject), strings.TrimSpace(old.id.Origin)
	if now.body == nil || old.id.Origin != now.id.Origin || len(code(subject)) != 1 || !now.body.words[origin] {
		return false
	}
	for i := range now.body.statements {
		if names := words(now.body.tokensOf(i)); slices.Contains(names, origin) && slices.Contains(names, subject) {
			return false
		}
	}
	return true
}
