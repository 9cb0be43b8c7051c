package models

import (
	"cmp"
	"maps"
	"slices"
)

// minSharedPrefix is how much of their names shows that two functions belong together.
const minSharedPrefix = 3

// Releaser returns the function of a built-in table that releases a block of some family from one of that table's allocators, or "".
// Among several it takes the one whose name is most like the allocator's, and then the shortest.
func Releaser(allocator, family string) string {
	i := slices.IndexFunc(builtin(), func(t *Table) bool { return t.Models[allocator] != "" || t.Variables[allocator] != "" })
	if i < 0 {
		return ""
	}
	described := maps.Clone(builtin()[i].Models)
	maps.Copy(described, builtin()[i].Variables)
	var releasers []string
	for name, description := range described {
		if m, err := Parse(description); err == nil && m.Arity == 1 && len(m.Tests) == 0 && slices.ContainsFunc(m.Clauses, func(c Clause) bool {
			return (c.Verb == Releases || c.Verb == CleansUp || c.Verb == Destroys || c.Verb == DropsReference) && cmp.Or(c.Family, Memory) == family
		}) {
			releasers = append(releasers, name)
		}
	}
	if len(releasers) == 0 {
		return ""
	}
	likeness := func(name string) (n int) {
		for n < min(len(name), len(allocator)) && name[n] == allocator[n] {
			n++
		}
		if n < minSharedPrefix || builtin()[i].System {
			return 0
		}
		return n
	}
	return slices.MinFunc(releasers, func(a, b string) int { return cmp.Or(likeness(b)-likeness(a), len(a)-len(b), cmp.Compare(a, b)) })
}

// ReadsErrno reports whether a name of the C library gives errno, or prints what it says.
func ReadsErrno(name string) bool {
	return slices.Contains([]string{"errno", "__errno_location", "__errno", "__error", "_errno", "perror", "err", "warn", "verr", "vwarn"}, name)
}
