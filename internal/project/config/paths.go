package config

import (
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/bmatcuk/doublestar/v4"

	"github.com/saturnish/saturnish/internal/project"
)

// uselessFlag returns the first word that would not reach the preprocessor, if any.
func uselessFlag(words []string) string {
	keeps := func(words ...string) bool { return len(project.Flags(words, filepath.Clean)) == 1 }
	for i := 0; i < len(words); i++ {
		switch word := words[i]; {
		case strings.Contains(word, " -") || strings.HasPrefix(word, "-I ") || strings.HasPrefix(word, "-D "):
			return word // several words in one string
		case keeps(word):
		case i+1 < len(words) && !keeps(words[i+1]) && keeps(word, words[i+1]):
			i++
		default:
			return word
		}
	}
	return ""
}

// anchorFlags makes the paths in flags start at dir, wherever saturnish is run from.
func anchorFlags(words []string, dir string) []string {
	anchor := func(name string) string {
		if filepath.IsAbs(name) {
			return name
		}
		return filepath.Join(dir, name)
	}
	flags := project.Flags(words, anchor)
	for i, flag := range flags {
		for _, option := range []string{"-include", "-imacros"} {
			// A name that is not there is for the include path to find.
			if name, ok := strings.CutPrefix(flag, option); ok {
				if _, err := os.Stat(anchor(name)); err == nil {
					flags[i] = option + anchor(name)
				}
			}
		}
	}
	return flags
}

// Excludes reports whether a glob matches a file, named from the project's root,
// or a directory above it.
func Excludes(globs []string, file string) bool {
	return !filepath.IsAbs(file) && slices.Contains(rebase(globs, strings.Split(file, "/")), everything)
}

const everything = "**"

// seenFrom is like rebase, but keeps what the globs say of files outside the lower
// directory, since its code may include headers from there.
func seenFrom(globs, below []string) []string {
	var all []string
	for up := range len(below) + 1 {
		for _, glob := range rebase(globs, below[:len(below)-up]) {
			all = append(all, strings.Repeat("/..", up)+"/"+strings.TrimPrefix(glob, "/"))
		}
	}
	return all
}

// rebase turns globs for a directory into globs for one below it, given as the
// names that lead there.
func rebase(globs, below []string) []string {
	var rebased []string
	var descend func(glob, below []string)
	descend = func(glob, below []string) {
		switch {
		case len(glob) == 0 || len(glob) == 1 && glob[0] == everything: // it matched a directory above
			rebased = append(rebased, everything)
		case len(below) == 0:
			rebased = append(rebased, "/"+strings.Join(glob, "/"))
		case glob[0] == "**":
			for len(glob) > 1 && glob[1] == "**" {
				glob = glob[1:]
			}
			descend(glob[1:], below)
			descend(glob, below[1:])
		default:
			if ok, _ := doublestar.Match(glob[0], below[0]); ok {
				descend(glob[1:], below[1:])
			}
		}
	}
	for _, glob := range globs {
		// As in project.Options, a glob without a slash matches at any depth.
		if glob = strings.TrimSuffix(glob, "/"); !strings.Contains(glob, "/") {
			glob = "**/" + glob
		}
		descend(strings.Split(strings.TrimPrefix(strings.TrimPrefix(glob, "./"), "/"), "/"), below)
	}
	return rebased
}
