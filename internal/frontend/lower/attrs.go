package lower

import (
	"slices"
	"strings"

	"github.com/saturnish/saturnish/internal/frontend/cpp"
	"github.com/saturnish/saturnish/internal/frontend/ctype"
	"github.com/saturnish/saturnish/internal/frontend/syntax"
)

func has(attrs []syntax.Attr, name string) bool {
	return slices.ContainsFunc(attrs, func(a syntax.Attr) bool { return a.Name == name })
}

// attrInteger evaluates an argument of an attribute.
func (l *lowerer) attrInteger(arg span) int64 {
	if tok := l.file.Tokens[arg.First]; arg.First == arg.Last && tok.Kind == cpp.Number {
		literal, _ := cpp.ParseInt(tok.Sym.String())
		return int64(literal.Value)
	}
	tree, e, err := l.file.ParseArgument(arg, l.isTypedef)
	check(err)
	saved := l.site
	defer func() { l.site = saved }()
	l.tree = tree
	return l.integer(e)
}

// alignment returns what attrs ask for, or 0.
func (l *lowerer) alignment(attrs []syntax.Attr) int64 {
	var align int64
	for _, a := range attrs {
		if a.Name == "aligned" && len(a.Args) == 0 {
			align = max(align, l.target.MaxAlign)
		} else if a.Name == "aligned" {
			align = max(align, l.attrInteger(a.Args[0]))
		}
	}
	return min(align, 1<<30)
}

// attributed applies the attributes that make a different type of a declaration's base.
func (l *lowerer) attributed(t *ctype.Type, attrs []syntax.Attr) *ctype.Type {
	if t == nil {
		l.failf(l.last, "an inferred type needs an initialiser")
	}
	for _, a := range attrs {
		if len(a.Args) != 1 || t.Kind != ctype.Int && t.Kind != ctype.Float {
			continue
		}
		switch a.Name {
		case "vector_size":
			t = ctype.VectorOf(t, min(max(l.attrInteger(a.Args[0]), 1), 1<<16))
		case "ext_vector_type", "neon_vector_type":
			t = ctype.VectorOf(t, min(max(l.attrInteger(a.Args[0]), 1), 1<<12)*t.Size())
		case "mode":
			word := int64(l.unit.PtrBits / 8)
			sizes := map[string]int64{"QI": 1, "byte": 1, "HI": 2, "SI": 4, "DI": 8, "TI": 16, "word": word, "pointer": word}
			if size := sizes[strings.Trim(l.sym(a.Args[0].First).String(), "_")]; size != 0 && t.Kind == ctype.Int {
				t = l.target.Sized(size, t.Signed).Qualified(t.Quals)
			}
		}
	}
	return t
}

// promises adds what the attributes of a function's declaration say.
func (l *lowerer) promises(e *entity, attrs []syntax.Attr) {
	p := &e.symbol.Attrs
	for _, a := range attrs {
		switch a.Name {
		case "noreturn", "_Noreturn", "analyzer_noreturn":
			p.NoReturn = true
		case "returns_nonnull":
			p.ReturnsNonNull = true
		case "pure", "const":
			p.Pure = true
		case "format":
			p.Format = p.Format || len(a.Args) > 0 && !strings.Contains(l.sym(a.Args[0].First).String(), "scanf")
		case "nonnull":
			p.NonNull |= l.parameterSet(e, a.Args)
			for i, param := range e.typ.Params {
				if len(a.Args) == 0 && param.Kind == ctype.Pointer {
					p.NonNull |= parameterBit(e, int64(i))
				}
			}
		case "gnu_inline":
			e.gnuInline = true
		default:
			if len(a.Args) > 0 {
				l.ownership(e, a)
			}
		}
	}
}

func (l *lowerer) ownership(e *entity, a syntax.Attr) {
	p := &e.symbol.Attrs
	family := strings.TrimPrefix(l.sym(a.Args[0].First).String(), "__builtin_")
	switch a.Name {
	case "ownership_returns":
		p.Allocates = family
	case "ownership_takes":
		p.Releases, p.Released = family, p.Released|l.parameterSet(e, a.Args[1:])
	case "ownership_holds":
		p.Held |= l.parameterSet(e, a.Args[1:])
	case "malloc":
		// One that returns a pointer is a reallocator, which releases only when it succeeds.
		o := l.lookup(cpp.Intern(family))
		if o != nil && (o.entity == nil || o.typ.Kind != ctype.Func || o.typ.Elem.Kind == ctype.Pointer) {
			return
		}
		if p.Allocates == "" {
			p.Allocates = family
		}
		if o != nil && o.entity.symbol.Attrs.Releases == "" {
			released := max(l.parameterSet(o.entity, a.Args[1:]), parameterBit(o.entity, 0))
			o.entity.symbol.Attrs.Releases, o.entity.symbol.Attrs.Released = family, released
		}
	}
}

// parameterSet converts the numbers of parameters, which start at 1, to a mask.
func (l *lowerer) parameterSet(e *entity, args []span) (set uint64) {
	for _, arg := range args {
		set |= parameterBit(e, l.attrInteger(arg)-1)
	}
	return set
}

func parameterBit(e *entity, n int64) uint64 {
	if e.typ.Elem.IsAggregate() {
		n++
	}
	return 1 << uint64(n)
}
