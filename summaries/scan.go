package summaries

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/saturnish/saturnish/guards"
	"github.com/saturnish/saturnish/internal/engine/history"
	"github.com/saturnish/saturnish/internal/engine/memory"
	"github.com/saturnish/saturnish/internal/engine/models"
)

// A conversion is one of those that scanf counts in its result.
type conversion struct {
	arg       int // counted from 0, after the format
	allocates bool
	room      uint64 // the characters that a string of limited width may take, with its NUL; else 0
}

// conversionSyntax captures a conversion's position, flags, width, modifiers and specifier. A set may start with its closing bracket.
var conversionSyntax = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`%(?:([1-9][0-9]?)\$)?([*'I]*)([0-9]*)([mhlLqjzt]*)(\[\^?\]?[^\]]*\]|.)`)
})

// conversions lists those of a format in the order in which they are made.
func conversions(format string) (found []conversion) {
	next := 0
	for _, parts := range conversionSyntax().FindAllStringSubmatch(format, -1) {
		position, flags, modifiers, specifier := parts[1], parts[2], parts[4], parts[5][0]
		if specifier == '%' || strings.Contains(flags, "*") {
			continue
		}
		if n, err := strconv.Atoi(position); err == nil {
			next = n - 1
		}
		var room uint64
		if width, err := strconv.ParseUint(parts[3], 10, 32); err == nil && (specifier == 's' || specifier == '[') {
			room = width + 1
		}
		if specifier != 'n' {
			found = append(found, conversion{next, strings.Contains(modifiers, "m") && strings.IndexByte("sSc[C", specifier) >= 0, room})
		}
		next++
	}
	return found
}

// scan sets the arguments after a format of scanf. One for %ms gets a new block if the result counts its conversion.
func (x *interpreter) scan(format int) {
	args := x.Args[format+1:]
	var allocated map[int]guards.Guard
	if text, _ := x.m.Literal(x.Args[format].Value); strings.Contains(text, "m") {
		allocated = x.convert(conversions(text))
	}
	for i, arg := range args {
		if made, ok := allocated[i]; ok && arg.Pointer {
			x.m.Forget(arg.Value, memory.Bytes(int64(x.m.PtrBits/8)), made.Not(), x.m.Approximate(history.RawBytes))
			x.storeBlock(arg.Value, models.Memory, made)
		} else if arg.Pointer {
			x.overwrite(arg.Value, memory.Bytes(arg.Extent))
		}
	}
}

// convert chooses how many conversions succeed, if any of them allocates, and makes that the result.
// It returns where each that allocates is made, by its argument.
func (x *interpreter) convert(list []conversion) map[int]guards.Guard {
	if !slices.ContainsFunc(list, func(c conversion) bool { return c.allocates }) {
		return nil
	}
	allocated, made := map[int]guards.Guard{}, guards.True
	if x.ResultBits != 0 {
		x.result = x.b.Ite(x.m.NewChoice(), x.b.Const(x.ResultBits, 0), x.b.Const(x.ResultBits, ^uint64(0)))
	}
	for i, c := range list {
		if made = x.b.And(made, x.m.NewChoice()); c.allocates {
			allocated[c.arg] = made
		}
		if x.ResultBits != 0 {
			x.result = x.b.Ite(made, x.b.Const(x.ResultBits, uint64(i+1)), x.result)
		}
	}
	return allocated
}
