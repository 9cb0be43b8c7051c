package models

import (
	"embed"
	"fmt"
	"strings"

	"github.com/pelletier/go-toml/v2"
)

//go:embed tables/*.toml
var tables embed.FS

// Standard names the table of libc and POSIX. The others are presets.
const Standard = "libc"

// Table returns a built-in table, which maps the name of a function to its description.
func Table(name string) (map[string]string, error) {
	data, err := tables.ReadFile("tables/" + name + ".toml")
	if err != nil {
		return nil, fmt.Errorf("unknown preset %q; there is %s", name, strings.Join(presetNames(), ", "))
	}
	var file struct{ Models map[string]string }
	if err := toml.Unmarshal(data, &file); err != nil {
		return nil, fmt.Errorf("preset %s: %w", name, err)
	}
	return file.Models, nil
}

func presetNames() []string {
	entries, _ := tables.ReadDir("tables") // embedded, so it is there
	var names []string
	for _, e := range entries {
		if name := strings.TrimSuffix(e.Name(), ".toml"); name != Standard {
			names = append(names, name)
		}
	}
	return names
}
