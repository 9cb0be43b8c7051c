package history

import (
	"slices"

	"github.com/saturnish/saturnish/guards"
	"github.com/saturnish/saturnish/internal/ir"
	"github.com/saturnish/saturnish/internal/link"
)

// A Point identifies an instruction or a loop together with the inlined calls that
// lead to it. It is the same in every run of a function.
type Point uint64

// WholeFunction is the point of what has no single place, such as a cap.
const WholeFunction Point = 0

func (p Point) mixed(n uint64) Point { return (p^Point(n))*0x9e3779b97f4a7c15>>7 ^ p<<23 + 1 }

// A Cursor is the position of an execution.
type Cursor struct {
	Func *link.Symbol
	Body *ir.Func

	Instr *ir.Instr // the instruction being executed
	At    *ir.Instr // the same, or the call in Func that is being inlined

	// Guessing is set while a target that an indirect call merely may have is applied.
	Guessing bool
	// Loops is how many loops are being executed.
	Loops int
	// Late is set within the last round of a loop, which stands for all beyond those unrolled.
	Late bool

	block, index int
	frames       []frame
	seq          int32
}

// A frame is a call that is being inlined.
type frame struct {
	callee *link.Symbol
	site   Site
	point  Point
	args   []Arg
	path   guards.Guard
}

// NewCursor returns a cursor at the entry of f.
func NewCursor(f *link.Symbol) *Cursor {
	c := &Cursor{Func: f, Body: f.Body()}
	c.Execute(&ir.Instr{Pos: c.Body.Pos}, -1, -1)
	return c
}

// Execute moves on to the index-th instruction of a block.
func (c *Cursor) Execute(in *ir.Instr, block, index int) {
	if c.Instr, c.block, c.index = in, block, index; len(c.frames) == 0 {
		c.At = in
	}
}

// Inline runs the body of callee as part of the current call, whose statement guard is path.
func (c *Cursor) Inline(callee *link.Symbol, args []Arg, path guards.Guard, run func()) {
	call, block, index, point := c.Instr, c.block, c.index, c.Point()
	for _, b := range []byte(callee.Key) { // an indirect call has several callees
		point = point.mixed(uint64(b))
	}
	c.frames = append(c.frames, frame{callee, c.SiteOf(call.Pos), point, args, path})
	run()
	c.frames = c.frames[:len(c.frames)-1]
	c.Execute(call, block, index)
}

// InlineDepth returns the number of calls that are being inlined.
func (c *Cursor) InlineDepth() int { return len(c.frames) }

// OwnPath returns the statement guard of At, given that of Instr.
func (c *Cursor) OwnPath(current guards.Guard) guards.Guard {
	if len(c.frames) > 0 {
		return c.frames[0].path
	}
	return current
}

// Point returns the point of the current instruction.
func (c *Cursor) Point() Point { return c.pointAt(c.block, c.index) }

// LoopPoint returns the point of the loop with the given head, in the body being executed.
func (c *Cursor) LoopPoint(head int) Point { return c.pointAt(head, -1) }

func (c *Cursor) pointAt(block, index int) Point {
	var outer Point
	if n := len(c.frames); n > 0 {
		outer = c.frames[n-1].point
	}
	return outer.mixed(uint64(block + 1)).mixed(uint64(index + 2))
}

// Now returns a number that orders what is recorded next after all that has been.
func (c *Cursor) Now() int32 {
	c.seq++
	return c.seq
}

// Latest returns what Now last returned.
func (c *Cursor) Latest() int32 { return c.seq }

// SiteOf returns the place of pos, which lies in the body being executed.
func (c *Cursor) SiteOf(pos ir.Pos) Site {
	if n := len(c.frames); n > 0 {
		return SiteIn(c.frames[n-1].callee, pos)
	}
	return SiteIn(c.Func, pos)
}

// SiteIn returns the place of pos, which lies in the body of f.
func SiteIn(f *link.Symbol, pos ir.Pos) Site {
	if pos.File != f.Start.File {
		return Site{f.Key, f.Unit.Files[pos.File], pos.Line, pos.Col}
	}
	return Site{Func: f.Key, Line: pos.Line - f.Start.Line, Col: pos.Col}
}

// Here returns the trail of an act at the current instruction.
func (c *Cursor) Here(act Act, text string) *Trail { return c.Step(Trail{Act: act, Text: text}) }

// There returns the trail of an act at an instruction of the function itself, once its run is over.
func (c *Cursor) There(in *ir.Instr, act Act, text string) *Trail {
	return &Trail{Site: c.SiteOf(in.Pos), Act: act, Text: text, InMacro: in.InMacro}
}

// Step places t at the current instruction, below any calls that are being inlined.
func (c *Cursor) Step(t Trail) *Trail { return c.StepOn(0, t) }

// StepOn is Step for an act on the pointer p, which those calls may have as an argument.
func (c *Cursor) StepOn(p guards.Term, t Trail) *Trail {
	t.Site, t.Guess, t.InMacro = c.SiteOf(c.Instr.Pos), c.Guessing, c.Instr.InMacro
	if t.Inner.Length() >= maxTrail {
		t.OutOfMemory, t.Guess = t.Inner.OutOfMemory, t.Guess || t.Inner.Guess
		t.Inner = t.Inner.Inner
	}
	trail := &t
	for _, f := range slices.Backward(c.frames) {
		trail = &Trail{Site: f.site, Act: Called, Text: f.callee.Name(), Arg: ArgumentText(f.args, p), Inner: trail}
	}
	return trail
}
