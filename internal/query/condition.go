package query

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/saturnish/saturnish/guards"
	"github.com/saturnish/saturnish/internal/engine/history"
	"github.com/saturnish/saturnish/internal/engine/memory"
	"github.com/saturnish/saturnish/internal/ir"
	"github.com/saturnish/saturnish/internal/ir/shape"
)

// complicated stands for a condition that is too long to tell.
const complicated = "on some paths"

// learnBranches gives the conditions of the function's branches their source text.
func (w *watch) learnBranches() {
	for _, br := range w.m.Branches[w.branches:] {
		in, cond := br.At, br.Cond
		taken, notTaken := history.ExactCondition(in, int(br.Arm))
		if in.Op == ir.Branch && br.Arm == 1 {
			cond, taken, notTaken = cond.Not(), notTaken, taken
		}
		if taken == "" || notTaken == "" || w.texts[cond] != "" || cond == guards.True || cond == guards.False {
			continue
		}
		// On a later round of a loop, the same words mean other values.
		suffix := ""
		if first, again := w.tested[in]; again && first != cond && in.Op == ir.Branch {
			if _, exact := w.comparison(cond); exact {
				continue
			}
			suffix = " /* in a later round */"
		} else {
			w.tested[in] = cond
		}
		w.texts[cond], w.texts[cond.Not()] = taken+suffix, notTaken+suffix
	}
	w.branches = len(w.m.Branches)
}

// tests adds the conditions that g is made of to found.
func (w *watch) tests(g guards.Guard, found []guards.Guard, seen map[int32]bool) []guards.Guard {
	if g.Index() == 0 || seen[g.Index()] || len(found) > maxTests {
		return found
	}
	seen[g.Index()] = true
	if n := w.m.B.Guard(g); n.Op == guards.Both && w.texts[g] == "" {
		return w.tests(n.H, w.tests(n.G, found, seen), seen)
	}
	return append(found, g)
}

// condition tells, as C, when g holds among the paths where given does. It is empty if
// that is always. If the whole is too long, it tells only what g needs.
func (w *watch) condition(g, given guards.Guard) string {
	b := w.m.B
	if !w.possible(given, g.Not()) {
		return ""
	}
	w.learnBranches()
	tests := w.tests(g, nil, map[int32]bool{})
	if len(tests) > maxTests || w.solve(b.And(given, g)) != guards.Satisfiable {
		return complicated
	}
	slices.Sort(tests) // as the function comes to them
	needed := filter(w.solution(tests), func(test guards.Guard) bool { return !w.possible(b.And(given, g), test.Not()) })
	needed = w.fewest(needed, given, w.all(needed))
	narrowed := b.And(given, w.all(needed))
	if !w.possible(narrowed, g.Not()) {
		return cmp.Or(w.conjunction(needed), complicated)
	}
	rest, holds := w.alternatives(tests, g, narrowed)
	if rest != "" {
		needed = w.fewest(needed, b.And(given, holds), g)
	}
	switch common := w.conjunction(needed); {
	case rest != "" && len(needed) == 0:
		return rest
	case rest != "" && common != "":
		return history.Conjunct(common) + " && " + history.Conjunct(rest)
	case common != "":
		return complicated + " where " + common
	}
	return complicated
}

// A told is a condition in words, which are right on the paths where given holds.
type told struct {
	given guards.Guard
	text  string
}

// conditionHere is condition on the current path. It keeps the words from earlier on that path.
func (w *watch) conditionHere(g guards.Guard) string {
	old, ok := w.told[g]
	if here := w.path(); !ok || old.given != here && w.possible(here, old.given.Not()) {
		old = told{here, w.condition(g, here)}
		w.told[g] = old
	}
	return old.text
}

// solution returns each test or its negation, as the solver's last answer has it.
func (w *watch) solution(tests []guards.Guard) []guards.Guard {
	way := slices.Clone(tests)
	for i, test := range way {
		if !w.solver.Holds(test) {
			way[i] = test.Not()
		}
	}
	return way
}

// fewest drops the tests without which the others still imply g.
func (w *watch) fewest(way []guards.Guard, given, g guards.Guard) []guards.Guard {
	for i := range slices.Backward(way) {
		if without := slices.Delete(slices.Clone(way), i, i+1); !w.possible(w.m.B.And(given, w.all(without)), g.Not()) {
			way = without
		}
	}
	return way
}

// alternatives returns g as a disjunction with its guard, or nothing if that is too long.
func (w *watch) alternatives(tests []guards.Guard, g, given guards.Guard) (string, guards.Guard) {
	var ways [][]guards.Guard
	count, holds := 0, guards.False
	for {
		answer := w.solve(w.m.B.And(w.m.B.And(given, g), holds.Not()))
		if answer == guards.Unsatisfiable {
			break
		}
		if answer == guards.Undecided {
			return "", guards.False
		}
		way := w.fewest(w.solution(tests), given, g)
		if count += max(len(way), 1); count > maxAlternativeTests {
			return "", guards.False
		}
		ways, holds = append(ways, way), w.m.B.Or(holds, w.all(way))
	}
	slices.SortFunc(ways, slices.Compare)
	var texts []string
	for _, way := range ways {
		text := w.conjunction(way)
		if text == "" {
			return "", guards.False
		}
		if len(ways) > 1 && len(way) > 1 {
			text = "(" + text + ")"
		}
		texts = append(texts, text)
	}
	return strings.Join(distinct(texts), " || "), holds
}

// distinct drops the texts that an earlier one repeats, as where two tests have the same words.
func distinct(texts []string) (kept []string) {
	for _, text := range texts {
		if !slices.Contains(kept, text) {
			kept = append(kept, text)
		}
	}
	return kept
}

func (w *watch) all(tests []guards.Guard) guards.Guard {
	g := guards.True
	for _, test := range tests {
		g = w.m.B.And(g, test)
	}
	return g
}

// conjunction is empty if there are no tests, or no words for one.
func (w *watch) conjunction(tests []guards.Guard) string {
	var texts []string
	for _, test := range tests {
		text := w.texts[test]
		if text == "" {
			text, _ = w.comparison(test)
		}
		if w.body != nil {
			text = cmp.Or(w.body.tests[text], text)
		}
		if text == "" {
			return ""
		}
		if len(tests) > 1 {
			text = history.Conjunct(text)
		}
		texts = append(texts, text)
	}
	return strings.Join(distinct(texts), " && ")
}

// comparison spells a test that no branch of the function has words for. It is empty
// if that cannot be done, and exact if it speaks only of the function's inputs.
func (w *watch) comparison(g guards.Guard) (text string, exact bool) {
	b := w.m.B
	n := b.Guard(g)
	if n.Op == guards.Both {
		return "", false
	}
	if x := b.Term(n.X); n.Op == guards.Eq && x.Op == guards.Var && x.Bits == 1 {
		return w.outcome(n.X, (b.Term(n.Y).Value == 0) == g.Negated()), false
	}
	s := speller{watch: w, unsigned: n.Op == guards.ULt, exact: true}
	x, y := s.term(n.X, maxTermDepth), s.term(n.Y, maxTermDepth)
	if n.Op == guards.Eq && y == "0" && b.Term(n.X).Traits&guards.Pointer != 0 {
		y = "NULL"
	}
	if s.failed {
		return "", false
	}
	switch x, y = history.Operand(x), history.Operand(y); {
	case n.Op == guards.Eq:
		text = x + " == " + y
	case b.Term(n.X).Op == guards.Const:
		text = y + " > " + x
	default:
		text = x + " < " + y
	}
	if g.Negated() {
		text = history.Negate(text)
	}
	return text, s.exact
}

// outcome words whether an allocation fails. It is empty if the choice is about something else.
func (w *watch) outcome(choice guards.Term, fails bool) string {
	in := w.maker(choice)
	switch {
	case !w.m.IsFailure(choice):
	case w.body != nil && fails:
		return w.body.fails
	case w.body != nil:
		return w.body.succeeds
	case in == nil || in.Op != ir.Call:
	case fails:
		return in.Call.Callee + "() fails"
	default:
		return in.Call.Callee + "() succeeds"
	}
	return ""
}

var operators = map[guards.Op]string{
	guards.Add: "+", guards.Sub: "-", guards.Mul: "*", guards.UDiv: "/", guards.SDiv: "/", guards.URem: "%", guards.SRem: "%",
	guards.And: "&", guards.Or: "|", guards.Xor: "^", guards.Shl: "<<", guards.LShr: ">>", guards.AShr: ">>",
}

// A speller writes terms as C. Conversions between integers are left implicit.
type speller struct {
	*watch
	unsigned, exact, failed bool
}

func (s *speller) term(t guards.Term, depth int) string {
	b := s.m.B
	switch n := b.Term(t); {
	case n.Op == guards.Const && s.unsigned:
		return fmt.Sprint(n.Value)
	case n.Op == guards.Const:
		value, _ := b.Signed(t)
		return fmt.Sprint(value)
	case n.Op == guards.Addr && s.m.CellOf(t).Kind != memory.Heap:
		return s.name(memory.Target{Cell: s.m.CellOf(t)}, shape.None).Name
	case n.Op == guards.Var && n.Label != 0 && s.m.CellOf(t).Interface:
		name, _ := s.entryValue(s.m.CellOf(t))
		return name
	case n.Op == guards.Var:
		// Only a library function's result is one unknown; a summary may make many.
		if in := s.maker(t); in != nil && in.Op == ir.Call && in.Dst != 0 && s.m.Body.Regs[in.Dst].Bits == n.Bits && !s.callsBody(in) {
			s.exact = false
			return history.ShortenCalls(in.Text)
		}
	case n.Op == guards.ZExt || n.Op == guards.SExt || n.Op == guards.Trunc:
		return s.term(n.X, depth)
	case operators[n.Op] != "" && depth > 0:
		if k, isConst := b.Signed(n.Y); isConst && k < 0 && n.Op == guards.Add {
			return fmt.Sprint(s.operand(n.X, depth-1), " - ", -k)
		}
		return s.operand(n.X, depth-1) + " " + operators[n.Op] + " " + s.operand(n.Y, depth-1)
	}
	s.failed = true
	return ""
}

func (s *speller) operand(t guards.Term, depth int) string {
	for n := s.m.B.Term(t); n.Op == guards.ZExt || n.Op == guards.SExt || n.Op == guards.Trunc; n = s.m.B.Term(t) {
		t = n.X
	}
	if operators[s.m.B.Term(t).Op] != "" {
		return "(" + s.term(t, depth) + ")"
	}
	return s.term(t, depth)
}

func (w *watch) callsBody(in *ir.Instr) bool {
	return in.A.Kind != ir.SymbolAddr || w.f.Unit.Linked[in.A.Index].HasBody()
}
