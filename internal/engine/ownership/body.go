package ownership

import (
	"errors"
	"slices"

	"github.com/saturnish/saturnish/internal/engine/history"
	"github.com/saturnish/saturnish/internal/ir"
	"github.com/saturnish/saturnish/internal/link"
)

// A body is a function, reduced to what it does with pointers.
type body struct {
	*link.Symbol
	valueTable
	params              []valueID
	blocks              []block
	steps               []step   // by block, in order
	own                 []effect // those of the steps that are no calls
	calls               []call
	tagStores, tagTests []tagAccess
	// assignments has the steps that set a pointer variable.
	assignments []effect
	// returned is the value that stands for the place of the result.
	returned valueID
	endless  bool // it has no way to a return
	// readsPointers is set if it takes pointers other than strings from its variable arguments, or passes those on.
	readsPointers bool

	walker

	contract *contract
	work     int // of the current pass
	callers  []*body
}

type block struct {
	first, end   stepID
	succs, preds []int32
	loops        bool // it is the head of a loop
	busy         bool // it stores, or calls for the effect
}

// A stepID indexes the steps of a body.
type stepID int32

// A step is an instruction that matters to ownership.
type step struct {
	Point
	op    ir.Op
	pos   ir.Pos
	text  string // the callee or the lvalue
	gives Class  // what a return gives
	fatal bool   // it is a call that does not return
	needs flag
	tail  *link.Symbol // or the function whose result that is
}

// A call is a step whose effects depend on contracts.
type call struct {
	at      stepID
	args    []argument
	targets []*link.Symbol
	direct  bool
	ignored bool    // its result is not used
	tested  bool    // the branch that follows is on its result
	result  valueID // 0 unless it is a pointer that is used
	gives   ir.TypeKind
}

type argument struct {
	refs     []ref
	variable ir.Reg // if it is one
	name     string // of that
	constant int64
	known    bool // it is that constant
	readOnly bool
	points   ir.TypeKind
	chars    bool
}

// An act is what an effect does to its value.
type act uint8

const (
	releases act = iota
	keeps        // it goes out of sight
	mayKeep      // code that is not known is shown it
	stores       // in a place, or as the result
	gives        // from here on it is a block, or a reference, for the function to dispose of
	lends        // it is set to a pointer that stays somebody else's
	retains      // one more reference to it is taken
	increments
	decrements
	uses
	forgets    // a variable that holds it is set to NULL
	overwrites // the place that holds it gets another value
	isNull     // on one arm of a branch
	isOther    // on one arm of a branch, it equals another pointer
)

// An effect is one thing that a step does to a value. There are millions, so it holds no pointer.
type effect struct {
	act     act
	arm     int8
	operand Operand // where the step has the value, if it has it directly
	// behind is the argument that a callee finds the value behind.
	behind Operand
	// orOther is set if the step may have another value in its place.
	orOther bool
	// byCallee is set if it is part of a contract.
	byCallee bool
	variable ir.Reg // through which it is used
	traits
	at stepID
	to valueID // the place of a store
	ref
}

// traits are the details of an effect that a contract passes on.
type traits struct {
	// shared marks a given block that something else holds too.
	shared bool
	// voted marks a block that is given by the callers' word, where the body leaves a doubt.
	voted bool
	// declared marks one that an attribute promises.
	declared bool
	// doubted marks one of those that the body may also leave elsewhere.
	doubted bool
	// mayFail marks a gift that may be NULL.
	mayFail bool
	// withFailure marks a block that is given with a result that says that the call has failed.
	withFailure bool
	// moves marks a release whose contents live on in the result, as with realloc.
	moves bool
	// replaced marks a release that makes room for the next block.
	replaced bool
	// certain marks a release that happens whenever the pointer is not NULL.
	certain bool
	// counted marks a release that only drops a reference, and a gift of one more.
	counted bool
	// when is the result with which a block is given, and unless the one with which a pointer is left alone.
	when, unless Class
	family       familyID
	// seen is how many bytes of a released struct the releaser knows the type of.
	seen int32
}

// disposes reports whether the value may be somebody else's concern afterwards.
func (e *effect) disposes() bool { return e.act <= stores }

func (b *body) site(at stepID) history.Site { return history.SiteIn(b.Symbol, b.steps[at].pos) }

func (b *body) sighting(at stepID) sighting {
	s := sighting{Site: b.site(at)}
	if b.steps[at].op == ir.Call {
		s.callee = b.steps[at].text
	}
	return s
}

// callAt returns the call of a step that is one.
func (b *body) callAt(at stepID) *call {
	i, _ := slices.BinarySearchFunc(b.calls, at, func(k call, at stepID) int { return int(k.at - at) })
	return &b.calls[i]
}

// errTooLarge is the panic that unwinds a pass which has spent its budget.
var errTooLarge = errors.New("too large")

func (b *body) spend(work int) {
	if b.work += work; b.work > maxWork {
		panic(errTooLarge)
	}
}
