package memory_test

import (
	"flag"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/saturnish/saturnish/guards"
	"github.com/saturnish/saturnish/internal/ctest"
	"github.com/saturnish/saturnish/internal/engine/history"
	"github.com/saturnish/saturnish/internal/engine/memory"
	"github.com/saturnish/saturnish/internal/ir"
	"github.com/saturnish/saturnish/internal/link"
)

const (
	inputs   = 16 // a program's one input is below this
	pointers = 3  // registers
	blocks   = 3
	dataAt   = 1 << 12 // in a block, integers lie from here on and pointers far below
)

// TestMain fixes the seed, so that a run repeats. -rapid.seed=0 asks for a random one.
func TestMain(m *testing.M) {
	if err := flag.Set("rapid.seed", "1"); err != nil {
		panic(err)
	}
	m.Run()
}

// A subject is the machine under test.
type subject struct {
	*memory.Machine
	solver *guards.Solver
	input  guards.Term
}

func emptyProgram(t *testing.T) *link.Program {
	t.Helper()
	return ctest.Files{"f.c": "void f(void) {}"}.Link(t)
}

func newSubject(p *link.Program) *subject {
	m := memory.New(guards.NewBuilder(), p, p.Lookup("f"))
	input := m.B.Binary(guards.And, m.NewUnknown(8, 0), m.B.Const(8, inputs-1))
	return &subject{m, guards.NewSolver(m.B), input}
}

func (s *subject) checkSet(t *rapid.T, set []memory.Target, within guards.Guard) {
	if err := s.VerifySet(set, within, s.solver); err != nil {
		t.Fatalf("%v: %+v", err, set)
	}
}

// condition draws a test of the input, as a guard and as Go.
func (s *subject) condition(t *rapid.T) (guards.Guard, func(input uint64) bool) {
	k := rapid.Uint64Range(1, inputs-1).Draw(t, "constant")
	switch rapid.IntRange(0, 2).Draw(t, "test") {
	case 0:
		return s.B.Compare(guards.ULt, s.input, s.B.Const(8, k)), func(input uint64) bool { return input < k }
	case 1:
		return s.B.Compare(guards.Eq, s.input, s.B.Const(8, k)).Not(), func(input uint64) bool { return input != k }
	}
	return s.B.IsZero(s.B.Binary(guards.And, s.input, s.B.Const(8, k))), func(input uint64) bool { return input&k == 0 }
}

// An address is a concrete pointer. The zero address is NULL.
type address struct {
	block *memory.Cell
	off   int64
}

func (a address) plus(n int64) address { return address{a.block, a.off + n} }

// A run is the program executed concretely, on one input.
type run struct {
	input    uint64
	at       *memory.State
	regs     [pointers]address
	pointers map[address]address
	bytes    map[address]byte
}

// A program is drawn step by step, and executed both by the machine and on every input.
type program struct {
	*subject
	blocks []*memory.Cell
	paths  []*memory.State
	runs   []*run
}

func newProgram(s *subject) *program {
	p := &program{subject: s, paths: []*memory.State{s.State}}
	for range blocks {
		block := s.NewHeap(s.PtrBits, "memory", nil)
		block.Zeroed = true
		p.blocks = append(p.blocks, block)
	}
	var regs [pointers]address
	for i := range regs {
		regs[i].block = p.blocks[i%blocks]
		s.State.Regs = append(s.State.Regs, regs[i].block.Term)
	}
	for input := range uint64(inputs) {
		p.runs = append(p.runs, &run{input, s.State, regs, map[address]address{}, map[address]byte{}})
	}
	return p
}

// exact reports whether the machine has met no cap, past which it forgets by design.
func (p *program) exact() bool {
	return !slices.ContainsFunc(p.Cells[1:], func(c *memory.Cell) bool { return c.Symbolic() || c.Kind == memory.Element })
}

// opaque reports whether some of a value is arithmetic too large for the builder to interpret.
func (p *program) opaque(v guards.Term) bool {
	if v == 0 {
		return false
	}
	n := p.B.Term(v)
	return n.Traits&guards.Opaque != 0 || p.opaque(n.X) || p.opaque(n.Y)
}

// here returns the runs that are on the current path.
func (p *program) here() []*run {
	return slices.DeleteFunc(slices.Clone(p.runs), func(r *run) bool { return r.at != p.State })
}

// on makes the solver's model that of a run.
func (p *program) on(t *rapid.T, r *run) {
	if p.solver.Solve(p.B.Compare(guards.Eq, p.input, p.B.Const(8, r.input))) != guards.Satisfiable {
		t.Fatalf("no model has the input %d", r.input)
	}
}

func register(t *rapid.T) int { return rapid.IntRange(0, pointers-1).Draw(t, "register") }

// base draws a register that is NULL on no run here, since a use of NULL ends a path.
func (p *program) base(t *rapid.T) int {
	reg := register(t)
	if slices.ContainsFunc(p.here(), func(r *run) bool { return r.regs[reg].block == nil }) {
		t.Skip("may be NULL")
	}
	return reg
}

func (p *program) point(t *rapid.T) {
	to, block := register(t), rapid.SampledFrom(p.blocks).Draw(t, "block")
	p.State.Regs[to] = block.Term
	for _, r := range p.here() {
		r.regs[to] = address{block: block}
	}
}

func word(t *rapid.T) int64 { return 8 * rapid.Int64Range(-1, 1).Draw(t, "word") }

func (p *program) offset(t *rapid.T) {
	to, from, by := register(t), p.base(t), word(t)
	p.State.Regs[to] = p.Offset(p.State.Regs[from], by)
	for _, r := range p.here() {
		r.regs[to] = r.regs[from].plus(by)
	}
}

func (p *program) choose(t *rapid.T) {
	to, from := register(t), register(t)
	g, holds := p.condition(t)
	p.State.Regs[to] = p.B.Ite(g, p.State.Regs[from], p.State.Regs[to])
	for _, r := range p.here() {
		if holds(r.input) {
			r.regs[to] = r.regs[from]
		}
	}
}

// sometimes draws the guard of a write.
func (p *program) sometimes(t *rapid.T) (guards.Guard, []*run) {
	if rapid.Bool().Draw(t, "always") {
		return guards.True, p.here()
	}
	g, holds := p.condition(t)
	return g, slices.DeleteFunc(p.here(), func(r *run) bool { return !holds(r.input) })
}

func (p *program) storePointer(t *rapid.T) {
	base, from, off := p.base(t), register(t), word(t)
	g, runs := p.sometimes(t)
	p.Store(p.State.Regs[base], memory.Slot{Off: off, Size: int64(p.PtrBits / 8), Value: p.State.Regs[from], Pointer: true}, g, 0)
	for _, r := range runs {
		r.pointers[r.regs[base].plus(off)] = r.regs[from]
	}
}

func (p *program) loadPointer(t *rapid.T) {
	to, base, off := register(t), p.base(t), word(t)
	p.State.Regs[to] = p.Load(p.Offset(p.State.Regs[base], off), int64(p.PtrBits/8), true)
	for _, r := range p.here() {
		r.regs[to] = r.pointers[r.regs[base].plus(off)]
	}
}

// field draws an aligned integer in one word, so that those of different sizes often overlap.
func field(t *rapid.T) (off, size int64) {
	size = 1 << rapid.IntRange(0, 3).Draw(t, "log size")
	return dataAt + size*rapid.Int64Range(0, 8/size-1).Draw(t, "index"), size
}

func (p *program) storeInteger(t *rapid.T) {
	base, value := p.base(t), 0x0807060504030201*rapid.Uint64Range(1, 31).Draw(t, "value")
	off, size := field(t)
	g, runs := p.sometimes(t)
	p.Store(p.State.Regs[base], memory.Slot{Off: off, Size: size, Value: p.B.Const(uint8(8*size), value)}, g, 0)
	for _, r := range runs {
		for i := range size {
			r.bytes[r.regs[base].plus(off+i)] = byte(value >> (8 * i))
		}
	}
}

func (p *program) zero(t *rapid.T) {
	base := p.base(t)
	g, runs := p.sometimes(t)
	p.Zero(p.Offset(p.State.Regs[base], dataAt), memory.Bytes(8), g, nil)
	for _, r := range runs {
		for i := range int64(8) {
			delete(r.bytes, r.regs[base].plus(dataAt+i))
		}
	}
}

func (p *program) loadInteger(t *rapid.T) {
	base := p.base(t)
	off, size := field(t)
	p.compareInteger(t, base, off, size)
}

func (p *program) compareInteger(t *rapid.T, base int, off, size int64) {
	loaded := p.Load(p.Offset(p.State.Regs[base], off), size, false)
	if !p.exact() || p.opaque(loaded) {
		return
	}
	for _, r := range p.here() {
		var want uint64
		for i := range size {
			want |= uint64(r.bytes[r.regs[base].plus(off+i)]) << (8 * i)
		}
		if p.on(t, r); p.solver.Value(loaded) != want {
			t.Fatalf("on input %d the load gives %#x, but the run stored %#x", r.input, p.solver.Value(loaded), want)
		}
	}
}

// split makes a two-way or a three-way branch.
func (p *program) split(t *rapid.T) {
	g, first := p.condition(t)
	h, second := guards.True, func(uint64) bool { return true }
	if rapid.Bool().Draw(t, "three ways") {
		h, second = p.condition(t)
	}
	from, runs := p.State, p.here()
	arms := p.Split(g, p.B.And(g.Not(), h), p.B.And(g.Not(), h.Not()))
	for _, r := range runs {
		r.at = arms[slices.Index([]bool{first(r.input), second(r.input), true}, true)]
		if r.at == nil && p.exact() {
			t.Fatalf("the arm that input %d takes was ruled out", r.input)
		}
	}
	p.paths = slices.DeleteFunc(append(p.paths, arms...), func(s *memory.State) bool { return s == nil })
	at := slices.Index(p.paths, from)
	p.paths = slices.Delete(p.paths, at, at+1)
	p.Enter(p.paths[len(p.paths)-1])
}

// merge joins any paths in any order, as goto can.
func (p *program) merge(t *rapid.T) {
	if len(p.paths) < 2 {
		t.Skip("one path")
	}
	paths := rapid.Permutation(p.paths).Draw(t, "order")
	n := rapid.IntRange(2, len(paths)).Draw(t, "paths")
	p.Merge(slices.Clone(paths[:n]))
	for _, r := range p.runs {
		if slices.Contains(paths[:n], r.at) {
			r.at = p.State
		}
	}
	p.paths = slices.Concat(paths[n:], []*memory.State{p.State})
}

func (p *program) enter(t *rapid.T) {
	p.Enter(p.paths[rapid.IntRange(0, len(p.paths)-1).Draw(t, "path")])
}

func (p *program) check(t *rapid.T) {
	for _, r := range p.runs {
		if p.on(t, r); p.solver.Holds(p.Guard()) != (r.at == p.State) {
			t.Fatalf("the statement guard is wrong about input %d", r.input)
		}
	}
	for reg, pointer := range p.State.Regs {
		set := p.Targets(pointer)
		p.checkSet(t, set, p.Guard())
		p.checkSet(t, p.AllTargets(pointer), guards.True)
		if !p.exact() {
			continue
		}
		runs := p.here()
		for _, r := range runs {
			p.on(t, r)
			got := set[slices.IndexFunc(set, func(member memory.Target) bool { return p.solver.Holds(member.Guard) })]
			if (address{got.Cell, got.Off}) != r.regs[reg] {
				t.Fatalf("on input %d register %d points to %+v, but in the run to %+v", r.input, reg, got, r.regs[reg])
			}
		}
		if !slices.ContainsFunc(runs, func(r *run) bool { return r.regs[reg].block == nil }) {
			p.compareInteger(t, reg, dataAt, 8)
		}
	}
}

func TestMemoryAgreesWithConcreteRuns(t *testing.T) {
	empty := emptyProgram(t)
	var programs, exact int
	rapid.Check(t, func(t *rapid.T) {
		p := newProgram(newSubject(empty))
		t.Repeat(map[string]func(*rapid.T){
			"": p.check, "point": p.point, "offset": p.offset, "choose": p.choose,
			"store pointer": p.storePointer, "load pointer": p.loadPointer,
			"store integer": p.storeInteger, "load integer": p.loadInteger, "zero": p.zero,
			"split": p.split, "merge": p.merge, "enter": p.enter,
		})
		if programs++; p.exact() {
			exact++
		}
	})
	if 2*exact < programs {
		t.Errorf("only %d of %d programs stayed within the caps, so little was compared", exact, programs)
	}
}

func TestAMergeKeepsTheTailOfAStraddlingSlot(t *testing.T) {
	s := newSubject(emptyProgram(t))
	block := s.NewHeap(s.PtrBits, "memory", nil)
	block.Zeroed = true
	store := func(off, size int64, v uint64) {
		s.Store(block.Term, memory.Slot{Off: off, Size: size, Value: s.B.Const(uint8(8*size), v)}, guards.True, 0)
	}
	taken := s.NewChoice()
	arms := s.Split(taken, taken.Not())
	s.Enter(arms[0])
	store(0, 8, 0xff<<56)
	store(4, 1, 1)
	s.Enter(arms[1])
	store(4, 2, 1)
	s.Merge(arms)
	last := s.Load(s.Offset(block.Term, 7), 1, false)
	if s.solver.Solve(s.B.And(taken, s.B.IsZero(last))) != guards.Unsatisfiable {
		t.Error("the last byte is 0 on the path that set it")
	}
}

// Here sets grow past their caps, with unknown pointers, labelled NULLs and variable offsets.
func TestBlurredSetsKeepTheInvariants(t *testing.T) {
	empty := emptyProgram(t)
	blurred := 0
	rapid.Check(t, func(t *rapid.T) {
		s := newSubject(empty)
		var leaves []guards.Term
		for i := range 10 {
			leaves = append(leaves, s.NewParam(i, &ir.Var{Bits: s.PtrBits, Pointer: true}), s.NewHeap(s.PtrBits, "memory", nil).Term, s.Null(&history.Trail{}))
		}
		index, pointer := s.NewUnknown(s.PtrBits, 0), leaves[0]
		for _, leaf := range rapid.Permutation(slices.Concat(leaves, leaves)).Draw(t, "leaves")[:rapid.IntRange(1, 2*len(leaves)).Draw(t, "choices")] {
			pointer = s.B.Ite(s.NewChoice(), s.Offset(leaf, word(t)), pointer)
			switch rapid.IntRange(0, 7).Draw(t, "move") {
			case 6:
				pointer = s.Offset(pointer, word(t))
			case 7:
				pointer = s.B.Binary(guards.Add, pointer, index)
			}
		}
		s.checkSet(t, s.AllTargets(pointer), guards.True)
		blurred += s.Tally().Sites[history.Capped]
	})
	if blurred == 0 {
		t.Error("no set was blurred")
	}
}
