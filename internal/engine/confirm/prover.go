package confirm

import (
	"slices"

	"github.com/saturnish/saturnish/guards"
	"github.com/saturnish/saturnish/internal/engine/history"
	"github.com/saturnish/saturnish/internal/engine/memory"
)

// A Claim is something that happens on the paths where its guard holds, and would be a bug.
type Claim struct {
	Kind  Kind
	Guard guards.Guard
	// Path is the statement guard.
	Path guards.Guard
	// Given is what else goes without saying: for a loss, that the block was allocated.
	Given guards.Guard
	// Core says that the pointer is in its faulty state. It has to follow from what is in plain sight.
	Core guards.Guard
	// Tracked, for a loss, holds where the analysis has followed the block all the way.
	Tracked guards.Guard
	Cell    *memory.Cell // the block, or the unknown pointer; nil for a constant
	// Giver is the call that is believed to give the block, for a debt that has one.
	Giver history.Point
	// Start and Seq say when its origin happens, and when it does.
	Start, Seq  int32
	Late        bool // it is in a round of a loop beyond those unrolled
	Owed        bool // it comes from a debt, on which the loops of callees have no bearing
	Unmoved     bool // it is the loss of a block whose reallocation fails
	Asserted    bool // it is at the return by which an assertion fails
	AnyRounds   bool // what the rounds beyond those unrolled do has no bearing on it
	Indirect    bool // a callee finds the pointer in memory, rather than among its arguments
	TestedLater bool // its evidence is a test that comes after the use
	Rough       bool // it is in a callee whose summary says only roughly when
	// AnyArguments allows the function to hand a callee a NULL that it never tests for.
	AnyArguments bool
	// Asked is set for a callee's claim. The function may then hand on a NULL from its own callers.
	Asked   bool
	Guessed bool // it is in a target that an indirect call merely may have
}

// A Kind is what a claim says, as far as the rules tell claims apart.
type Kind uint8

// The kinds of claim.
const (
	Other      Kind = iota
	Loss            // a block is lost
	Null            // a NULL from the program is used
	FailedNull      // that of a failed allocation is
	TestedNull      // an unknown pointer is used where a test has found it NULL
	Unset           // a pointer without a value is used
)

// precedes reports whether what happened at seq leads up to the claim. A loss is settled only at the exit.
func (c *Claim) precedes(seq int32) bool { return c.Kind == Loss || seq < c.Seq }

// A Prover answers questions about one run, within one budget.
type Prover struct {
	m         *memory.Machine
	b         *guards.Builder
	solver    *guards.Solver
	undecided bool
}

// NewProver returns a prover for a machine whose run is over. A repeated run has a smaller budget.
func NewProver(m *memory.Machine, solver *guards.Solver, repeated bool) *Prover {
	if solver.Allow(min(max(maxSolverWork, (solverWorkPerNode+len(m.Allocations))*m.B.Len()), mostSolverWork)); repeated {
		solver.Allow(maxRepeatedSolverWork)
	}
	return &Prover{m: m, b: m.B, solver: solver}
}

// Undecided reports whether the budget ran out on a question that may have been a bug.
func (p *Prover) Undecided() bool { return p.undecided }

func (p *Prover) answer(g guards.Guard) guards.Answer {
	answer := p.solver.Solve(g)
	p.undecided = p.undecided || answer == guards.Undecided
	return answer
}

// Plausible looks for a model of *g that a real run could have, up to the claim if
// there is one. What that takes is added to *g only as models break it.
func (p *Prover) Plausible(g *guards.Guard, c *Claim) bool {
	for p.answer(*g) == guards.Satisfiable {
		before := *g
		if *g = p.b.And(*g, p.b.And(p.noEarlierCrash(c), p.blockIsNew(c))); *g == before {
			return true
		}
	}
	return false
}

// noEarlierCrash rules out the model if it dereferences NULL before the claim, or
// hands a callee a NULL that the function never tests for.
func (p *Prover) noEarlierCrash(c *Claim) guards.Guard {
	needed := guards.True
	for i := range p.m.Uses {
		u := &p.m.Uses[i]
		if u.Strictness == memory.MayBeNull || u.Strictness == memory.HandedOver && p.mayHandOverNull(u.Cell, c) || c != nil && !c.precedes(u.Seq) {
			continue
		}
		if p.solver.Value(u.Cell.Term) == 0 && p.solver.Holds(u.Guard) {
			needed = p.b.And(needed, p.b.And(u.Guard, p.b.IsZero(u.Cell.Term)).Not())
		}
	}
	return needed
}

// survives returns where the first few of the caller's pointers that are dereferenced before a claim are not NULL.
func (p *Prover) survives(c *Claim) guards.Guard {
	survives, left := guards.True, maxSurvivedUses
	for i := 0; i < len(p.m.Uses) && left > 0; i++ {
		if u := &p.m.Uses[i]; u.Strictness == memory.Dereferenced && u.Cell.Interface && u.Cell.Depth <= 1 && c.precedes(u.Seq) {
			survives, left = p.b.And(survives, p.b.And(u.Guard, p.b.IsZero(u.Cell.Term)).Not()), left-1
		}
	}
	return survives
}

func (p *Prover) mayHandOverNull(pointer *memory.Cell, c *Claim) bool {
	return pointer.Tested || c != nil && (c.AnyArguments || c.Asked && pointer.Kind == memory.Param && p.m.Func.Called)
}

// blockIsNew rules out the model if it puts a lost block at or among older pointers:
//
//	if (p < pool->start || p >= pool->end) free(p);
//
// Nobody else has its address, so it is taken to lie above them all.
func (p *Prover) blockIsNew(c *Claim) guards.Guard {
	needed := guards.True
	if c == nil || c.Kind != Loss {
		return needed
	}
	for _, reason := range p.solver.Reasons(c.Guard) {
		n := p.b.Guard(reason)
		x, y := p.base(n.X), p.base(n.Y)
		blockFirst, blockSecond := x == c.Cell.Term && p.isUnknownPointer(y), y == c.Cell.Term && p.isUnknownPointer(x)
		// Of "block == other", "block < other" and "other < block", only the last is true.
		if isTrue := blockSecond && n.Op != guards.Eq; (blockFirst || blockSecond) && reason.Negated() == isTrue {
			needed = p.b.And(needed, reason.Not())
		}
		// It is no global either, as the placeholder of an empty buffer is.
		if n.Op == guards.Eq && !reason.Negated() && (p.isBlockAndGlobal(c, x, y) || p.isBlockAndGlobal(c, y, x)) {
			needed = p.b.And(needed, p.b.And(reason, p.pointsAt(c.Cell.Term, x, y)).Not())
		}
		// Nor does a string that nothing is known of have the very address of a literal.
		if _, isLiteral := p.m.Literal(n.Y); isLiteral && n.Op == guards.Eq && !reason.Negated() && p.isUnknownPointer(x) {
			needed = p.b.And(needed, reason.Not())
		}
	}
	return needed
}

// isBlockAndGlobal reports whether, in the model, one pointer is the lost block and the other is the address of a global.
func (p *Prover) isBlockAndGlobal(c *Claim, block, global guards.Term) bool {
	return p.b.Term(global).Op == guards.Addr && !p.m.CellOf(global).Private() && p.solver.Holds(p.pointsAt(c.Cell.Term, block))
}

// pointsAt returns where a pointer is to one of the cells with these addresses.
func (p *Prover) pointsAt(pointer guards.Term, addresses ...guards.Term) (at guards.Guard) {
	for _, t := range p.m.AllTargets(pointer) {
		if t.Cell != nil && slices.Contains(addresses, t.Cell.Term) {
			at = p.b.Or(at, t.Guard)
		}
	}
	return at
}

// base returns a pointer without its offset.
func (p *Prover) base(t guards.Term) guards.Term {
	if n := p.b.Term(t); n.Op == guards.Add && n.Traits&guards.Pointer != 0 {
		return n.X
	}
	return t
}

func (p *Prover) isUnknownPointer(t guards.Term) bool {
	n := p.b.Term(t)
	return n.Op == guards.Var && n.Traits&guards.Pointer != 0
}

// unknowns returns the unknowns that a comparison is about.
func (p *Prover) unknowns(reason guards.Guard) []guards.Term {
	n := p.b.Guard(reason)
	return p.unknownsIn(p.unknownsIn(nil, n.X, maxTermDepth), n.Y, maxTermDepth)
}

// maxTermDepth keeps the walk over a large term cheap.
const maxTermDepth = 8

// unknownsIn appends the unknowns that t is computed from in the model.
func (p *Prover) unknownsIn(found []guards.Term, t guards.Term, depth int) []guards.Term {
	switch n := p.b.Term(t); {
	case n.Op == guards.Var && !slices.Contains(found, t):
		return append(found, t)
	case t == 0 || depth == 0:
		return found
	case n.Op != guards.Ite:
		return p.unknownsIn(p.unknownsIn(found, n.X, depth-1), n.Y, depth-1)
	case p.solver.Holds(n.G):
		return p.unknownsIn(found, n.X, depth)
	default:
		return p.unknownsIn(found, n.Y, depth)
	}
}

// named returns the cell that an unknown names, or nil if it has none of its own.
func (p *Prover) named(t guards.Term) *memory.Cell {
	if n := p.b.Term(t); n.Op == guards.Var {
		return p.m.Cells[n.Label]
	}
	return nil
}

// atEntry reports whether an unknown is an argument, or a value in memory at entry.
func (p *Prover) atEntry(t guards.Term) bool {
	c := p.named(t)
	return c != nil && c.Interface
}
