package project

import (
	"slices"
	"strings"
)

// macroFlags are flags among which are -D and -U.
type macroFlags []string

func macroOf(flag string) string {
	if !strings.HasPrefix(flag, "-D") && !strings.HasPrefix(flag, "-U") {
		return ""
	}
	name, _, _ := strings.Cut(flag[len("-D"):], "=")
	return name
}

// with adds a -D or -U in place of those for the same macro.
func (m macroFlags) with(flag string) macroFlags {
	return append(slices.DeleteFunc(m, func(old string) bool { return macroOf(old) == macroOf(flag) }), flag)
}

func (m macroFlags) defines(name string) bool {
	for _, flag := range slices.Backward(m) {
		if macroOf(flag) == name {
			return strings.HasPrefix(flag, "-D")
		}
	}
	return false
}
