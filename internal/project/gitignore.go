package project

import (
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/bmatcuk/doublestar/v4"
)

const maxIgnoreSize = 1 << 20

// An ignoreRule is one line of a .gitignore. The files are read here because git
// itself runs programs that a repository's configuration names.
type ignoreRule struct {
	dir     string // where the file stands
	glob    string
	negated bool
	dirOnly bool
}

type ignoreRules []ignoreRule

// inheritedRules returns the rules of the directories above root in its repository.
func inheritedRules(root string) ignoreRules {
	var above []string
	for dir := root; ; {
		if _, err := os.Lstat(filepath.Join(dir, ".git")); err == nil {
			break
		}
		if dir == filepath.Dir(dir) {
			return nil
		}
		dir = filepath.Dir(dir)
		above = append(above, dir)
	}
	var rules ignoreRules
	for _, dir := range slices.Backward(above) {
		if rules.ignore(dir, true) {
			return nil
		}
		rules = rules.enter(dir)
	}
	if rules.ignore(root, true) {
		return nil // the user asked for an ignored directory by name
	}
	return rules
}

// ignoredBelow reports whether git ignores a file in or below root.
func ignoredBelow(root, file string) bool {
	rel, ok := Within(root, file)
	if !ok {
		return false
	}
	rules, path := inheritedRules(root), root
	for name := range strings.SplitSeq(rel, "/") {
		rules, path = rules.enter(path), filepath.Join(path, name)
		if rules.ignore(path, path != file) {
			return true
		}
	}
	return false
}

// enter returns the rules that hold inside dir.
func (rules ignoreRules) enter(dir string) ignoreRules {
	text, err := readText(filepath.Join(dir, ".gitignore"), maxIgnoreSize)
	if err != nil {
		return rules
	}
	return rules.with(dir, string(text))
}

// with adds the rules in the text of a file that stands in dir.
func (rules ignoreRules) with(dir, text string) ignoreRules {
	rules = slices.Clip(rules)
	braces := strings.NewReplacer("{", `\{`, "}", `\}`)
	for line := range strings.Lines(text) {
		line = strings.TrimRight(line, " \n")
		if line == "" || line[0] == '#' {
			continue
		}
		if strings.HasSuffix(line, `\`) {
			line += " "
		}
		rule := ignoreRule{dir: dir}
		line, rule.negated = strings.CutPrefix(line, "!")
		line, rule.dirOnly = strings.CutSuffix(line, "/")
		if !strings.Contains(line, "/") {
			line = "**/" + line
		}
		if strings.HasSuffix(line, "/**") {
			line += "/*" // what is inside, not the directory itself
		}
		if rule.glob = braces.Replace(strings.TrimPrefix(line, "/")); doublestar.ValidatePattern(rule.glob) {
			rules = append(rules, rule)
		}
	}
	return rules
}

// ignore reports whether the last rule that matches path excludes it.
func (rules ignoreRules) ignore(path string, isDir bool) bool {
	rule := rules.last(path, isDir)
	return rule != nil && !rule.negated
}

func (rules ignoreRules) last(path string, isDir bool) *ignoreRule {
	for i, rule := range slices.Backward(rules) {
		rel := filepath.ToSlash(strings.TrimLeft(path[len(rule.dir):], `/\`))
		if (isDir || !rule.dirOnly) && doublestar.MatchUnvalidated(rule.glob, rel) {
			return &rules[i]
		}
	}
	return nil
}

// Selects returns the test for the files that the patterns of a sparse checkout choose.
// They are written as in a .gitignore. The innermost name of a path that one matches decides.
func Selects(patterns string) func(file string) bool {
	rules := ignoreRules{}.with("", patterns)
	return func(file string) bool {
		for name := file; name != "."; name = path.Dir(name) {
			if rule := rules.last(name, name != file); rule != nil {
				return !rule.negated
			}
		}
		return false
	}
}
