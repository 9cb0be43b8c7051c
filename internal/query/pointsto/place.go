package pointsto

import (
	"fmt"
	"strings"

	"github.com/saturnish/saturnish/internal/ir"
	"github.com/saturnish/saturnish/internal/ir/shape"
	"github.com/saturnish/saturnish/internal/link"
)

// A Kind is a kind of object.
type Kind uint8

// The kinds of object. There is one object of each of the first four.
const (
	Null     Kind = iota
	Uninit        // what a pointer holds before it is set
	Dangling      // a local whose scope has ended
	Unknown       // memory outside the program, or any object that has escaped
	Global        // a variable or a string literal
	Function
	Stack
	Heap
	// Argument is whatever a parameter pointed to at entry. Only a [State] has these.
	Argument
	buffer // variable arguments, or bytes on their way through a copy
)

// An Object stands for all that is allocated at one site in one context.
type Object struct {
	Kind Kind
	// Symbol is the global or function itself, or the function that holds the site.
	Symbol *link.Symbol
	Local  int32  // of a stack object: its index in the function's Locals; of an argument: its register
	Name   string // of a variable or function; for a heap block, the allocator's
	Pos    ir.Pos
	// Type is the declared type. That of a heap block is the largest that it is used as.
	Type    shape.Type
	Size    int64 // 0 if it is not known
	Context *Context

	// Escaped is set if code outside the program may read and write it.
	Escaped bool
	// Unsteady is set if it is volatile, or its pointers are also accessed as numbers.
	Unsteady bool
	// Current marks a local of the very call that a [State] belongs to.
	Current bool

	id     int
	text   bool // a string, which holds no pointers
	whole  bool // its offsets are not told apart
	typed  bool // pointers are only where its type has them
	opaque bool // it may hold any pointer, and those stored in it escape
	sealed bool // it is opaque from the start, so it needs no cells
}

// hasCells reports whether o is memory of the program's own.
func (o *Object) hasCells() bool { return o.Kind == Global || o.Kind >= Stack }

// A Span is the offsets from Lo to Last in steps of Stride, which is 0 for a single one.
type Span struct{ Lo, Last, Stride int64 }

const far = 1 << 40

var everywhere = every(1)

func at(off int64) Span { return Span{off, off, 0} }

// every returns all the multiples of stride, the negative ones too.
func every(stride int64) Span { return Span{0, far, stride} }

// bytes returns the n offsets from off on, or all if n is not positive.
func bytes(off, n int64) Span {
	if n <= 0 || n >= far {
		return everywhere
	}
	return Span{off, off + n - 1, 1}
}

// Exact reports whether s is a single offset.
func (s Span) Exact() bool { return s.Stride == 0 }

func (s Span) plus(t Span) Span {
	sum := Span{s.Lo + t.Lo, s.Last + t.Last, gcd(s.Stride, t.Stride)}
	if !sum.Exact() && (s.Last >= far || t.Last >= far) {
		return Span{(sum.Lo%sum.Stride + sum.Stride) % sum.Stride, far, sum.Stride}
	}
	return sum
}

func (s Span) meets(t Span) bool {
	stride := gcd(s.Stride, t.Stride)
	inRange := (s.Lo <= t.Last || s.Last >= far) && (t.Lo <= s.Last || t.Last >= far)
	return inRange && (stride == 0 || (s.Lo-t.Lo)%stride == 0)
}

func gcd(a, b int64) int64 {
	for b != 0 {
		a, b = b, a%b
	}
	return max(a, -a)
}

// A Place is a suballocation: a member or an element, or any element of an array.
type Place struct {
	*Object
	Span
}

// IsOnePlace reports whether p stands for the same address whenever a [State] has it.
func (p Place) IsOnePlace() bool {
	return p.Exact() && (p.Current || p.Kind == Global || p.Kind == Function || p.Kind == Argument)
}

// MayBe reports whether p and q may be the same place in memory. Neither may be an Argument.
func (p Place) MayBe(q Place) bool {
	switch {
	case p.Kind < Unknown || q.Kind < Unknown:
		return p.Kind == Dangling || q.Kind == Dangling
	case p.Kind == Unknown || q.Kind == Unknown:
		return (p.Kind == Unknown || p.Escaped) && (q.Kind == Unknown || q.Escaped)
	}
	return p.sameSite(q.Object) && p.meets(q.Span)
}

func (o *Object) sameSite(other *Object) bool {
	return o == other || o.Kind == Stack && other.Kind == Stack && o.Symbol == other.Symbol && o.Local == other.Local
}

// A Context is the last few calls that led to a function. The empty one is nil.
type Context struct {
	Caller *link.Symbol
	Pos    ir.Pos
	Outer  *Context

	site *callSite
}

func (c *Context) depth() int {
	if c == nil {
		return 0
	}
	return 1 + c.Outer.depth()
}

// String lists the calls, the latest first: "[f:5:9, main:12:2]".
func (c *Context) String() string {
	var calls []string
	for ; c != nil; c = c.Outer {
		calls = append(calls, fmt.Sprintf("%s:%d:%d", c.Caller.Name(), c.Pos.Line, c.Pos.Col))
	}
	return "[" + strings.Join(calls, ", ") + "]"
}

// Path names p within its object, as in ".slots[*].next". It is empty for the whole.
// With scalar set it names the innermost part at that place, and otherwise the outermost.
func (p Place) Path(scalar bool) string {
	if p.Kind == Heap && p.Type.Size > 0 && (p.Lo >= p.Type.Size || !p.Exact() && p.Stride%p.Type.Size == 0) {
		// A block that is used as a type, and goes on behind it, is an array of that type.
		index, within := fmt.Sprintf("[%d]", p.Lo/p.Type.Size), Place{p.Object, at(p.Lo % p.Type.Size)}
		if !p.Exact() {
			index = "[*]"
		}
		return index + within.Path(scalar)
	}
	part, ok := p.Type.At(p.Lo, shape.None)
	if scalar || !p.Exact() {
		part, ok = p.Type.ScalarAt(p.Lo)
	}
	switch {
	case p.Exact() && ok:
		return part.Path
	case p.Exact():
		return fmt.Sprintf("%+d", p.Lo)
	}
	return p.anyElement(part.Path, scalar)
}

// anyElement turns the path of a span's first offset into that of them all.
func (p Place) anyElement(first string, scalar bool) string {
	path, done, starred := "", 0, false
	parts := p.Type.Around(p.Lo)
	for i, array := range parts[:len(parts)-1] {
		element := parts[i+1]
		if array.Kind != ir.Array || element.Size%p.Stride != 0 && p.Stride%element.Size != 0 || !strings.HasPrefix(first, element.Path) {
			continue
		}
		// A span that starts in an array and runs far beyond it is not that array's.
		if !starred && array.Size > 0 && array.Size < p.Type.Size && p.Last-p.Lo >= array.Size {
			continue
		}
		if element.Size >= p.Stride {
			path, done, starred = path+first[done:len(array.Path)]+"[*]", len(element.Path), true
			if !scalar && element.Size == p.Stride && element.Off == p.Lo {
				return path
			}
		}
	}
	if !starred {
		return "[*]"
	}
	return path + first[done:]
}
