package bounds

import (
	"fmt"
	"strings"

	"github.com/saturnish/saturnish/guards"
	"github.com/saturnish/saturnish/internal/engine/history"
	"github.com/saturnish/saturnish/internal/engine/memory"
	"github.com/saturnish/saturnish/internal/report/finding"
)

// describe words a shape. Unknowns that the source has no name for get letters.
func (r *reader) describe(s shape, a *memory.Access, before bool) finding.Extent {
	names, letters := map[guards.Term]string{}, "NMKJXYZ"
	words := func(s sum) finding.Quantity {
		var text strings.Builder
		for _, negative := range [2]bool{false, true} {
			for _, each := range s.addends {
				if names[each.unknown] == "" {
					if names[each.unknown] = r.nameOf(each.unknown); names[each.unknown] == "" {
						names[each.unknown], letters = letters[:1], letters[1:]+letters[:1]
					}
				}
				if each.factor < 0 == negative {
					text.WriteString(signed(each.factor, " * "+names[each.unknown]))
				}
			}
		}
		if s.constant != 0 || s.isConstant() {
			text.WriteString(signed(s.constant, ""))
		}
		all := strings.ReplaceAll(text.String(), " 1 * ", " ")
		if rest, negative := strings.CutPrefix(all, " - "); negative {
			all = "-" + rest
		}
		return finding.Quantity{Text: strings.TrimPrefix(all, " + "), Value: s.constant, Fixed: s.isConstant()}
	}
	return finding.Extent{Size: words(s.size), Offset: words(s.offset), Width: words(s.width), Before: before, Write: a.Write}
}

func signed(n int64, suffix string) string {
	if n < 0 {
		return fmt.Sprint(" - ", -n, suffix)
	}
	return fmt.Sprint(" + ", n, suffix)
}

func (r *reader) nameOf(unknown guards.Term) string {
	if s := r.measured(unknown); s != nil && s.Text != "" {
		if s.Unit > 1 {
			return "wcslen(" + s.Text + ")"
		}
		return "strlen(" + s.Text + ")"
	}
	if n := r.b.Term(unknown); n.Op == guards.Var && n.Label != 0 {
		switch c := r.m.Cells[n.Label]; {
		case c.Kind == memory.Param:
			return c.Var.Name
		case c.Kind == memory.Loaded && c.Parent.Kind == memory.Param:
			if part, ok := r.m.TypeOf(c.Parent).ScalarAt(c.Off); ok {
				return history.Behind(c.Parent.Var.Name, part.Path)
			}
		}
	}
	return ""
}
