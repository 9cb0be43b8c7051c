// Package config reads saturnish.toml.
//
// The file comes with the repository under check, which is not trusted, so it can
// say what to analyse and how, and has no way to name a program or an output.
// Everything in it is checked when it is read: a misspelt key that was passed over
// would quietly weaken the gate.
package config

import (
	"bytes"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/bmatcuk/doublestar/v4"
	"github.com/pelletier/go-toml/v2"

	"github.com/saturnish/saturnish/internal/gate/git"
	"github.com/saturnish/saturnish/internal/project"
	"github.com/saturnish/saturnish/internal/project/textfile"
)

// Name is the name of the file.
const Name = "saturnish.toml"

const (
	version = 1 // the newest format that this build reads
	maxSize = 16 << 20
)

// A Config is the contents of the file. The zero Config is that of a project without one.
type Config struct {
	Version int               `toml:"version"`
	Exclude []string          `toml:"exclude"` // after Load, relative to the project's root
	Hide    []string          `toml:"hide"`    // likewise
	Flags   []string          `toml:"flags"`   // after Load, with absolute paths
	Enable  []string          `toml:"enable"`
	Disable []string          `toml:"disable"`
	Presets []string          `toml:"presets"`
	Models  map[string]string `toml:"models"`
}

// keys gives the form of each key's value, for messages.
var keys = map[string]string{
	"version": "a number",
	"exclude": `a list of strings, such as ["vendor"]`,
	"hide":    `a list of strings, such as ["tests"]`,
	"flags":   `a list of strings, such as ["-Iinclude"]`,
	"enable":  `a list of strings, such as ["leak"]`,
	"disable": `a list of strings, such as ["leak"]`,
	"presets": `a list of strings, such as ["linux"]`,
	"models":  `a table of strings, such as pool_get = "allocates"`,
}

// A Vocabulary checks the values whose meaning belongs to other packages.
type Vocabulary struct {
	Checker func(name string) error
	Preset  func(name string) error
	Model   func(description string) error
}

// Load returns the configuration of the project at root: the file there or, inside
// a git working tree, the nearest one above it.
func Load(root string, v Vocabulary) (*Config, error) {
	top, inRepository := git.Top(root)
	for dir := root; ; dir = filepath.Dir(dir) {
		name := filepath.Join(dir, Name)
		if _, err := os.Lstat(name); !errors.Is(err, fs.ErrNotExist) {
			return load(name, root, v)
		}
		if !inRepository || dir == top {
			return &Config{}, nil
		}
	}
}

func load(name, root string, v Vocabulary) (*Config, error) {
	text, err := textfile.Read(name, maxSize)
	if err == nil {
		text, err = textfile.Decode(text)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	c, problem := parse(text, v)
	if problem != nil {
		return nil, fmt.Errorf("%s:%d: %s", name, problem.line, problem.message)
	}
	dir := filepath.Dir(name)
	c.Flags = anchorFlags(c.Flags, dir)
	if below, _ := project.Within(dir, root); below != "." {
		dirs := strings.Split(below, "/")
		c.Exclude, c.Hide = seenFrom(c.Exclude, dirs), seenFrom(c.Hide, dirs)
	}
	return c, nil
}

// A problem is the first thing wrong with a file.
type problem struct {
	line    int
	message string
}

func parse(text []byte, v Vocabulary) (*Config, *problem) {
	// The version comes first: a newer format may have keys that are unknown here.
	var head struct {
		Version int `toml:"version"`
	}
	if toml.Unmarshal(text, &head) == nil && head.Version > version {
		return nil, &problem{lineOf(text, "version", ""), fmt.Sprintf(
			"this file has version %d, and this saturnish reads up to version %d; upgrade saturnish", head.Version, version)}
	}
	c := &Config{}
	if err := toml.NewDecoder(bytes.NewReader(text)).DisallowUnknownFields().Decode(c); err != nil {
		return nil, describe(err, text)
	}
	for _, list := range []struct {
		key    string
		values []string
		check  func(string) error
	}{
		{"exclude", c.Exclude, CheckGlob},
		{"hide", c.Hide, CheckGlob},
		{"enable", c.Enable, v.Checker},
		{"disable", c.Disable, v.Checker},
		{"presets", c.Presets, v.Preset},
	} {
		for _, value := range list.values {
			if err := list.check(value); err != nil {
				return nil, &problem{lineOf(text, list.key, value), list.key + ": " + err.Error()}
			}
		}
	}
	if flag := uselessFlag(c.Flags); flag != "" {
		return nil, &problem{lineOf(text, "flags", flag), fmt.Sprintf(
			"flags: %q is not a flag for preprocessing or dialect, such as -I, -D or -std=; give one word to a string", flag)}
	}
	for _, function := range slices.Sorted(maps.Keys(c.Models)) {
		if err := v.Model(c.Models[function]); err != nil {
			message := fmt.Sprintf("the model of %s: %v", function, err)
			return nil, &problem{lineOf(text, "models", function), message}
		}
	}
	return c, nil
}

func describe(err error, text []byte) *problem {
	if unknown, ok := errors.AsType[*toml.StrictMissingError](err); ok {
		first := unknown.Errors[0]
		line, _ := first.Position()
		return &problem{line, fmt.Sprintf("unknown key %q; the keys are %s",
			strings.Join(first.Key(), "."), strings.Join(slices.Sorted(maps.Keys(keys)), ", "))}
	}
	p := &problem{1, strings.TrimPrefix(err.Error(), "toml: ")}
	if decode, ok := errors.AsType[*toml.DecodeError](err); ok {
		p.line, _ = decode.Position()
	}
	// In a file that is sound TOML, the trouble is a value's type.
	var sound struct{}
	if at := placeAt(text, p.line); toml.Unmarshal(text, &sound) == nil && keys[at.key] != "" {
		p.message = at.key + " must be " + keys[at.key]
		if at.key == "models" && keys[at.item] != "" {
			p.message = at.item + " must come before [models], or it is taken for a function"
		}
	}
	return p
}

// CheckGlob says what is wrong with a glob, if anything.
func CheckGlob(glob string) error {
	if !doublestar.ValidatePattern(glob) {
		return fmt.Errorf("%q is not a valid glob", glob)
	}
	return nil
}
