package config

import (
	"bytes"
	"iter"
	"slices"

	"github.com/pelletier/go-toml/v2/unstable"
)

// A place is where a key, or one string in a key's list, is written.
type place struct {
	key  string // at the top level
	item string // the key within a table, or the string within a list
	line int
}

// places yields the places of a file in order. Decoding forgets them.
func places(text []byte) iter.Seq[place] {
	return func(yield func(place) bool) {
		var p unstable.Parser
		var table []string
		line, offset := 1, uint32(0)
		emit := func(path []string, at unstable.Range) bool {
			if at.Offset > offset {
				line, offset = line+bytes.Count(text[offset:at.Offset], []byte("\n")), at.Offset
			}
			path = append(slices.Clip(path), "")
			return yield(place{path[0], path[1], line})
		}
		for p.Reset(text); p.NextExpression(); {
			e := p.Expression()
			var path []string
			if e.Kind == unstable.KeyValue {
				path = append(path, table...)
			}
			var at unstable.Range
			for key := e.Key(); key.Next(); {
				path, at = append(path, string(key.Node().Data)), key.Node().Raw
			}
			if !emit(path, at) {
				return
			}
			if e.Kind != unstable.KeyValue {
				table = path
				continue
			}
			for items := e.Value().Children(); items.Next(); {
				if item := items.Node(); item.Kind == unstable.String && !emit(append(path, string(item.Data)), item.Raw) {
					return
				}
			}
		}
	}
}

// lineOf returns the line of an item or, failing that, of its key.
func lineOf(text []byte, key, item string) int {
	line := 1
	for p := range places(text) {
		if p.key == key && p.item == item {
			return p.line
		}
		if p.key == key && p.item == "" {
			line = p.line
		}
	}
	return line
}

// placeAt returns the last place that starts at or before a line.
func placeAt(text []byte, line int) place {
	var last place
	for p := range places(text) {
		if p.line > line {
			break
		}
		last = p
	}
	return last
}
