package query

import (
	"errors"
	"fmt"
	"slices"

	"github.com/saturnish/saturnish/guards"
	"github.com/saturnish/saturnish/internal/engine/memory"
	"github.com/saturnish/saturnish/internal/ir"
	"github.com/saturnish/saturnish/internal/query/pointsto"
)

// The answers to whether two pointers alias.
const (
	aliasNo   = "no"
	aliasMay  = "may"
	aliasMust = "must"
)

// Alias says whether two pointers point to the same place just before a line.
type Alias struct {
	Where
	Pointers [2]string `json:"pointers"`
	Answer   string    `json:"alias"`
	When     string    `json:"condition"`
	// Common lists the targets that each of the two has on some path, if not the same one.
	Common []string `json:"common_targets"`
}

// aliasOperand reads a pointer, or else takes the address of an lvalue.
func (p *Program) aliasOperand(text string, at *site, s scope) (expr, error) {
	e, err := p.parse(text, s)
	if err == nil && e.value().typ.Kind != ir.Pointer && e.inMemory {
		return e.address()
	}
	if err == nil && e.typ.Kind != ir.Pointer && e.root.Kind == ir.Register && len(e.steps) == 0 || errors.Is(err, errNoAddress) {
		return expr{text: e.text}, nil
	}
	return p.pointer(text, at, s)
}

// Alias compares two pointers. Two that are both NULL are no aliases. An lvalue that is no pointer stands for its address.
func (p *Program) Alias(file string, line int, a, b string) (*Alias, error) {
	at, err := p.site(file, line)
	if err != nil {
		return nil, err
	}
	s := p.scopeOf(at)
	x, errX := p.aliasOperand(a, at, s)
	y, errY := p.aliasOperand(b, at, s)
	if errX != nil {
		return nil, errX
	}
	if errY != nil {
		return nil, errY
	}
	var answer *Alias
	var whens []string
	reset := func() {
		answer, whens = &Alias{Where: at.where(), Pointers: [2]string{x.text, y.text}, Answer: aliasNo, Common: []string{}}, nil
	}
	inRegister := x.root.Kind == ir.None || y.root.Kind == ir.None
	_, err = p.execute(at.f, reset, func(w *watch, here point) {
		if here != at.point || !w.possible(w.path(), guards.True) {
			return
		}
		if answer.Reached = true; !inRegister {
			whens = append(whens, w.alias(x, y, answer))
			answer.note(w.assumptions())
		}
	})
	switch {
	case err != nil:
		return nil, err
	case inRegister && x.text == y.text:
		answer.Answer = aliasMust
	case !inRegister && answer.Reached:
		answer.conclude(whens, certainAlias(before(p.flow(at.f), at.point), x, y))
	}
	return answer, nil
}

// alias returns the condition under which x and y alias at this visit.
func (w *watch) alias(x, y expr, answer *Alias) string {
	b, path := w.m.B, w.path()
	same := guards.False
	theirs := w.choices(y.term(w), path, y.typ.Inner())
	for _, c := range w.choices(x.term(w), path, x.typ.Inner()) {
		shared := slices.ContainsFunc(theirs, func(d choice) bool { return d.Name == c.Name })
		if shared && c.cell.Cell != nil && c.Kind != kindUninit && c.Kind != kindUnknown && !slices.Contains(answer.Common, c.Name) {
			answer.Common = append(answer.Common, c.Name)
		}
	}
	for _, t := range w.m.AllTargets(x.term(w)) {
		for _, u := range w.m.AllTargets(y.term(w)) {
			same = b.Or(same, b.And(b.And(t.Guard, u.Guard), w.samePlace(t, u)))
		}
	}
	if !w.possible(path, same) {
		return never
	}
	return w.condition(same, path)
}

func (w *watch) samePlace(t, u memory.Target) guards.Guard {
	if t.Cell == nil || u.Cell == nil || t.Cell.Whole().Kind == memory.Uninit || u.Cell.Whole().Kind == memory.Uninit {
		return guards.False
	}
	p, q := w.m.Offset(t.Cell.Term, t.Off), w.m.Offset(u.Cell.Term, u.Off)
	if w.m.B.Bits(p) != w.m.B.Bits(q) {
		return guards.False
	}
	return w.m.B.Compare(guards.Eq, p, q)
}

func (a *Alias) conclude(whens []string, certain string) {
	switch a.When = inRounds(whens); a.When {
	case never:
		a.Answer, a.When = aliasNo, ""
	case "":
		a.Answer = aliasMust
	default:
		a.Answer = aliasMay
	}
	switch {
	case certain != aliasMay && (certain == a.Answer || a.Answer == aliasMay):
		a.Answer, a.When, a.Notes = certain, "", []string{}
	case len(a.Notes) > 0 && a.Answer != aliasMay:
		a.Notes = append(a.Notes, fmt.Sprintf("but for that, the answer would be %q", a.Answer))
		a.Answer = aliasMay
	}
}

// certainAlias returns what holds on every run.
func certainAlias(st *pointsto.State, x, y expr) string {
	if st == nil {
		return aliasMay
	}
	xs, ys := x.places(st), y.places(st)
	if len(xs) == 1 && len(ys) == 1 && xs[0] == ys[0] && xs[0].IsOnePlace() {
		return aliasMust
	}
	xs, ys = st.Resolve(xs), st.Resolve(ys)
	if len(xs) == 0 || len(ys) == 0 || slices.ContainsFunc(xs, func(p pointsto.Place) bool { return slices.ContainsFunc(ys, p.MayBe) }) {
		return aliasMay
	}
	return aliasNo
}
