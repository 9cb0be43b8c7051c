package history

import "strings"

// Behind returns C for a part of what a pointer points to. The part is ".member", or empty for the whole.
func Behind(pointer, part string) string {
	member, isMember := strings.CutPrefix(part, ".")
	if object, isAddress := strings.CutPrefix(pointer, "&"); isAddress {
		return postfixable(object) + part
	}
	switch {
	case isMember:
		return postfixable(pointer) + "->" + member
	case part == "":
		return "*" + postfixable(pointer)
	}
	return "(*" + postfixable(pointer) + ")" + part
}

// postfixable returns an expression in a form that "->" can follow.
func postfixable(text string) string {
	if ops, _ := operators(text); len(ops) > 0 || strings.HasPrefix(text, "*") || strings.HasPrefix(text, "(") && unwrap(text) == text && !strings.Contains(text, ")->") {
		return "(" + text + ")"
	}
	return text
}

// Substitute puts an argument in the hole of an access path that Behind has built.
func Substitute(path, hole, argument string) string {
	before, after, found := strings.Cut(path, hole)
	if !found {
		return path
	}
	if member, ok := strings.CutPrefix(after, "->"); ok {
		return before + Behind(argument, "."+member)
	}
	if outer, ok := strings.CutSuffix(before, "(*"); ok && strings.HasPrefix(after, ")") {
		return outer + postfixable(Behind(argument, "")) + after[1:]
	}
	return strings.TrimSuffix(before, "*") + Behind(argument, "") + after
}
