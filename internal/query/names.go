package query

import (
	"fmt"
	"slices"
	"strings"

	"github.com/saturnish/saturnish/guards"
	"github.com/saturnish/saturnish/internal/engine/memory"
	"github.com/saturnish/saturnish/internal/ir"
	"github.com/saturnish/saturnish/internal/ir/shape"
	"github.com/saturnish/saturnish/internal/link"
	"github.com/saturnish/saturnish/internal/query/pointsto"
)

// The kinds of target.
const (
	kindVariable = "variable"
	kindFunction = "function"
	kindString   = "string"
	kindHeap     = "heap"
	kindCaller   = "caller"
	kindNull     = "null"
	kindUninit   = "uninitialised"
	kindDangling = "dangling"
	kindUnknown  = "unknown"
)

// A Target is somewhere that a pointer points.
type Target struct {
	Kind string `json:"kind"`
	Name string `json:"target"`
	// When is the condition, among the runs that come to the line; empty if there is none to tell.
	When  string `json:"condition"`
	Exact bool   `json:"exact"`

	object string // the whole that it lies in
}

var (
	nullTarget    = Target{Kind: kindNull, Name: "NULL", object: "NULL"}
	uninitTarget  = Target{Kind: kindUninit, Name: "uninitialised", object: "uninitialised"}
	unknownTarget = Target{Kind: kindUnknown, Name: "unknown", object: "unknown"}
)

// plainName drops the function's name from that of a static local.
func plainName(s *link.Symbol) string {
	if parts := strings.Split(s.Name(), "."); len(parts) > 1 && s.Decl.Kind == ir.Variable {
		return parts[1]
	}
	return s.Name()
}

func localName(name string) string {
	if name == "" {
		return "(a temporary)"
	}
	return name
}

func plusBytes(off int64) string {
	switch {
	case off > 0:
		return fmt.Sprintf(" + %d bytes", off)
	case off < 0:
		return fmt.Sprintf(" - %d bytes", -off)
	}
	return ""
}

// inside names a place in a variable, for a pointer to want.
func inside(name string, t shape.Type, off int64, anyIndex bool, want shape.Type) Target {
	target := Target{Kind: kindVariable, Name: "&" + name + plusBytes(off), object: name}
	part, ok := t.At(off, want)
	if ok {
		target.Name = "&" + name + part.Path
	}
	if anyIndex {
		// Only the members lead to the array: every index on the way may be the one that varies.
		target.Name = "&" + name + starred(part.Path)
		if !strings.Contains(target.Name, "[*]") {
			target.Name += "[*]"
		}
	}
	return target
}

func starred(path string) string {
	before, rest, found := strings.Cut(path, "[")
	if !found {
		return path
	}
	_, rest, _ = strings.Cut(rest, "]")
	return before + "[*]" + starred(rest)
}

func symbolTarget(s *link.Symbol, off int64, anyIndex bool, want shape.Type) Target {
	switch s.Decl.Kind {
	case ir.Function:
		return Target{Kind: kindFunction, Name: s.Name(), object: s.Name() + "()"}
	case ir.String:
		return Target{Kind: kindString, Name: s.Name() + offsetText(off, anyIndex), object: s.Name()}
	default:
		return inside(plainName(s), s.Type(), off, anyIndex, want)
	}
}

func offsetText(off int64, anyIndex bool) string {
	if anyIndex {
		return " + some offset"
	}
	return plusBytes(off)
}

func heapTarget(noun, where string, off int64, anyIndex bool) Target {
	name := noun + " at " + where
	return Target{Kind: kindHeap, Name: name + offsetText(off, anyIndex), object: name}
}

// fromPlace names a place of the whole-program analysis, as f sees it.
func fromPlace(f *link.Symbol, p pointsto.Place, want shape.Type) Target {
	switch p.Kind {
	case pointsto.Null:
		return nullTarget
	case pointsto.Uninit:
		return uninitTarget
	case pointsto.Dangling:
		return Target{Kind: kindDangling, Name: "dangling", object: "dangling"}
	case pointsto.Global, pointsto.Function:
		return symbolTarget(p.Symbol, p.Lo, !p.Exact(), want)
	case pointsto.Stack:
		t := inside(localName(p.Name), p.Type, p.Lo, !p.Exact(), want)
		if !p.Current {
			t.Name, t.object = t.Name+" in "+p.Symbol.Name()+"()", t.object+" in "+p.Symbol.Name()+"()"
		}
		return t
	case pointsto.Heap:
		where := fmt.Sprint("line ", p.Pos.Line)
		if file := p.Symbol.Unit.Files[p.Pos.File]; file != fileOf(f) {
			where = fmt.Sprintf("%s:%d", file, p.Pos.Line)
		}
		return heapTarget("heap", where, p.Lo, !p.Exact())
	case pointsto.Argument:
		return Target{Kind: kindCaller, Name: fromCaller + p.Name + offsetText(p.Lo, !p.Exact()), object: "*" + p.Name}
	default:
		return unknownTarget
	}
}

const fromCaller = "from the caller: "

// variableOf returns the name and type of a cell that is a variable.
func (w *watch) variableOf(c *memory.Cell) (name string, t shape.Type, ok bool) {
	switch {
	case c.Kind == memory.Global:
		return plainName(c.Symbol), c.Symbol.Type(), true
	case c.Kind == memory.Local && w.localIndex(c) >= 0:
		return localName(c.Var.Name), shape.Of(w.f.Unit.Unit, c.Var.Type), true
	case c.Kind == memory.Local: // of a callee that was inlined
		return localName(c.Var.Name), shape.None, true
	}
	return "", shape.None, false
}

func (w *watch) localIndex(c *memory.Cell) int {
	for i := range w.m.Body.Locals {
		if &w.m.Body.Locals[i] == c.Var {
			return i
		}
	}
	return -1
}

// entryValue returns the access path of a value that the caller provides, and its type.
func (w *watch) entryValue(c *memory.Cell) (string, shape.Type) {
	if c.Kind == memory.Param {
		return w.param(int(c.Off))
	}
	return w.lvalue(c.Parent, c.Off, c.Size)
}

// param names an argument. A struct arrives as its address.
func (w *watch) param(i int) (string, shape.Type) {
	body, u := w.m.Body, w.f.Unit.Unit
	if i == len(body.Params) && w.body != nil {
		return "the first variable argument", shape.None
	}
	if i == len(body.Params) {
		return "(the variable arguments)", shape.None
	}
	v := &body.Regs[body.Params[i]]
	if whole := carried(body, body.Params[i]); whole != nil && shape.Of(u, whole.Type).IsRecord() {
		return "(&" + v.Name + ")", shape.Of(u, v.Type)
	}
	if v.Name != "" {
		return v.Name, shape.Of(u, v.Type)
	}
	if result := w.f.Type().Inner(); i == 0 && result.IsRecord() {
		return "(&result)", result.Pointer()
	}
	return fmt.Sprintf("(argument %d)", i+1), shape.None
}

// lvalue names the scalar at off in a variable, or in memory that the caller provides.
func (w *watch) lvalue(c *memory.Cell, off, size int64) (string, shape.Type) {
	anyIndex := c.Kind == memory.Element
	if name, t, ok := w.variableOf(c.Whole()); ok {
		part, ok := t.ScalarAt(off)
		switch {
		case !ok:
			return fmt.Sprintf("(%s%s)", name, offsetText(off, anyIndex)), shape.None
		case anyIndex:
			return name + starred(part.Path), part.Type
		}
		return name + part.Path, part.Type
	}
	pointer, t := w.entryValue(c.Whole())
	return w.through(pointer, t.Inner(), off, size, anyIndex)
}

// through names the scalar at off behind a pointer to t.
func (p *Program) through(pointer string, t shape.Type, off, size int64, anyIndex bool) (string, shape.Type) {
	t = p.complete(t)
	bare := pointer
	if strings.HasPrefix(pointer, "*") {
		pointer = "(" + pointer + ")"
	}
	if t.Size == 0 || off < 0 && off%t.Size != 0 {
		return "*(" + bare + offsetText(off, anyIndex) + ")", shape.None
	}
	part, ok := t.ScalarAt(off % t.Size)
	whole, isLocal := strings.CutPrefix(pointer, "(&")
	switch {
	case !ok || part.Size != size:
		return "*(" + bare + offsetText(off, anyIndex) + ")", shape.None
	case anyIndex && strings.Contains(part.Path, "["):
		part.Path = starred(part.Path)
	case anyIndex:
		return pointer + "[*]" + part.Path, part.Type
	case off/t.Size != 0:
		return fmt.Sprintf("%s[%d]%s", pointer, off/t.Size, part.Path), part.Type
	}
	switch member, isMember := strings.CutPrefix(part.Path, "."); {
	case isLocal:
		return strings.Replace(whole, ")", "", 1) + part.Path, part.Type
	case isMember:
		return pointer + "->" + member, part.Type
	case part.Path == "":
		return "*" + bare, part.Type
	}
	return "(*" + bare + ")" + part.Path, part.Type
}

// object names a whole cell.
func (w *watch) object(c *memory.Cell) string {
	return w.name(memory.Target{Cell: c}, shape.None).object
}

// allocation returns the call in the function that a heap cell comes from, and its line.
func (w *watch) allocation(c *memory.Cell) (callee string, line int32) {
	origin := c.Origin
	if origin != nil && w.body != nil { // the first step is the call of the function itself
		origin = origin.Inner
	}
	switch {
	case origin == nil:
		return "", w.f.Start.Line
	case origin.File != "":
		return origin.Text, origin.Line
	}
	return origin.Text, w.f.Start.Line + origin.Line
}

// name names one member of a guarded cell set, for a pointer to want.
func (w *watch) name(t memory.Target, want shape.Type) Target {
	if t.Cell == nil {
		if t.Off == 0 || t.Null != 0 {
			return nullTarget
		}
		address := fmt.Sprintf("the address %#x", t.Off)
		return Target{Kind: kindUnknown, Name: address, object: address}
	}
	c, anyIndex := t.Cell.Whole(), t.Cell.Kind == memory.Element
	switch name, typ, isVariable := w.variableOf(c); {
	case c.Kind == memory.Global:
		return symbolTarget(c.Symbol, t.Off, anyIndex, want)
	case isVariable:
		return inside(name, typ, t.Off, anyIndex, want)
	case c.Kind == memory.Heap:
		noun := c.Family
		if noun == "memory" || noun == "" {
			noun = "heap"
		}
		_, line := w.allocation(c)
		return heapTarget(noun, fmt.Sprint("line ", line), t.Off, anyIndex)
	case c.Kind == memory.Uninit:
		return uninitTarget
	case !c.Interface:
		return unknownTarget
	}
	pointer, typ := w.entryValue(c)
	target := Target{Kind: kindCaller, Name: fromCaller + pointer + offsetText(t.Off, anyIndex), object: "*" + pointer}
	if whole, byValue := strings.CutPrefix(pointer, "(&"); byValue && c.Kind == memory.Param {
		target.object = strings.TrimSuffix(whole, ")")
	}
	if part, ok := w.complete(typ.Inner()).At(t.Off, want); ok && !anyIndex && strings.HasPrefix(part.Path, ".") {
		target.Name = fromCaller + "&" + pointer + "->" + part.Path[1:]
	}
	return target
}

// A choice is a target with its guard.
type choice struct {
	Target
	guard guards.Guard
	cell  memory.Target
}

// choices returns the guarded cell set of p where given holds, with the names that users see.
func (w *watch) choices(p guards.Term, given guards.Guard, want shape.Type) []choice {
	b := w.m.B
	var set []choice
	add := func(target Target, t memory.Target, g guards.Guard) {
		if g != guards.True && !w.possible(given, g) {
			return
		}
		if i := slices.IndexFunc(set, func(c choice) bool { return c.Name == target.Name }); i >= 0 {
			set[i].guard = b.Or(set[i].guard, g)
		} else {
			set = append(set, choice{target, g, t})
		}
	}
	for _, t := range w.m.AllTargets(p) {
		target := w.name(t, want)
		if t.Cell == nil {
			add(target, t, t.Guard)
			continue
		}
		c := t.Cell.Whole()
		gone, why := c.Released, "freed: "
		if c.Kind == memory.Local {
			gone, why = w.alive(c).Not(), "dangling: "
		}
		if live := b.And(t.Guard, gone.Not()); c.Symbolic() && t.Off == 0 && !w.possible(b.And(given, live), b.IsZero(c.Term).Not()) {
			add(nullTarget, memory.Target{}, live)
		} else {
			add(target, t, live)
		}
		add(Target{Kind: kindDangling, Name: why + target.Name, object: why + target.object}, memory.Target{}, b.And(t.Guard, gone))
	}
	return set
}

// alive returns the guard under which a local's scope has not ended.
func (w *watch) alive(c *memory.Cell) guards.Guard {
	i := w.localIndex(c)
	if i < 0 || w.value == nil {
		return guards.False
	}
	address := w.value(ir.Operand{Kind: ir.LocalAddr, Index: int32(i), Bits: w.m.PtrBits})
	return w.m.B.Compare(guards.Eq, address, c.Term)
}
