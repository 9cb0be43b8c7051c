package ir

import (
	"errors"
	"fmt"
	"slices"
)

// Verify checks the invariants that this package documents, and returns the first
// that u breaks.
func Verify(u *Unit) error {
	v := verifier{u: u}
	if err := v.types(); err != nil {
		return fmt.Errorf("%s: %w", u.Path, err)
	}
	names := map[string]bool{}
	for i := range u.Symbols {
		s := &u.Symbols[i]
		if names[s.Name] {
			return fmt.Errorf("%s: symbol %s is listed twice", u.Path, s.Name)
		}
		names[s.Name] = true
		if err := v.symbol(s); err != nil {
			return fmt.Errorf("%s: symbol %s: %w", u.Path, s.Name, err)
		}
	}
	for _, v.f = range u.Funcs {
		if err := v.function(); err != nil {
			return fmt.Errorf("%s: function %s: %w", u.Path, v.f.Name, err)
		}
	}
	return nil
}

type verifier struct {
	u *Unit
	f *Func
}

func inRange[I ~int32](i I, n int) bool { return i >= 0 && int(i) < n }

func isWidth(bits uint8) bool { return bits == 8 || bits == 16 || bits == 32 || bits == 64 }

func (v verifier) badType(t TypeID) bool { return !inRange(t, len(v.u.Types)) }

func (v verifier) badPos(p Pos) bool {
	return !inRange(p.File, len(v.u.Files)) || p.Line < 1 || p.Col < 1
}

func (v verifier) badArgument(arg Arg) bool {
	return arg.Value.Kind == None || arg.ByValue && !arg.Pointer || v.badType(arg.Type)
}

func (v verifier) types() error {
	if !isWidth(v.u.PtrBits) || len(v.u.Types) == 0 {
		return errors.New("no pointer width or no types")
	}
	for i, t := range v.u.Types {
		if v.badType(t.Elem) || slices.ContainsFunc(t.Params, v.badType) ||
			slices.ContainsFunc(t.Fields, func(f Field) bool { return v.badType(f.Type) }) {
			return fmt.Errorf("type %d refers to one that does not exist", i)
		}
	}
	return nil
}

func (v verifier) symbol(s *Symbol) error {
	if v.badType(s.Type) || v.badPos(s.Pos) {
		return errors.New("bad type or position")
	}
	var end int64
	for _, init := range s.Init {
		if kind := init.Value.Kind; kind != Const && kind != Null && kind != SymbolAddr || !v.operand(init.Value) {
			return fmt.Errorf("bad initialiser at offset %d", init.Off)
		}
		if init.Off < end {
			return fmt.Errorf("initialisers overlap at offset %d", init.Off)
		}
		end = init.Off + int64(init.Value.Bits/8)
	}
	return nil
}

func (v verifier) operand(op Operand) bool {
	switch op.Kind {
	case None:
		return true
	case Register:
		return op.Index > 0 && inRange(op.Index, len(v.f.Regs)) && op.Bits == v.f.Regs[op.Index].Bits
	case Const:
		return isWidth(op.Bits)
	case Null:
		return op.Bits == v.u.PtrBits
	case SymbolAddr:
		return op.Bits == v.u.PtrBits && inRange(op.Index, len(v.u.Symbols))
	case LocalAddr:
		return op.Bits == v.u.PtrBits && inRange(op.Index, len(v.f.Locals))
	}
	return false
}

func (v verifier) function() error {
	f := v.f
	switch {
	case !inRange(f.Symbol, len(v.u.Symbols)) || v.u.Symbols[f.Symbol].Name != f.Name || !v.u.Symbols[f.Symbol].Defined:
		return errors.New("its symbol is not its definition")
	case v.badPos(f.Pos) || v.badPos(f.End) || len(f.Regs) == 0 || len(f.Blocks) == 0:
		return errors.New("bad position, no registers or no blocks")
	case slices.ContainsFunc(f.Regs[1:], func(r Var) bool { return !isWidth(r.Bits) || v.badType(r.Type) }):
		return errors.New("a register has a bad width or type")
	case slices.ContainsFunc(f.Locals, func(s Var) bool { return s.Size < 0 || v.badType(s.Type) }):
		return errors.New("a slot has a bad size or type")
	case slices.ContainsFunc(f.Params, func(r Reg) bool { return r == 0 || !inRange(r, len(f.Regs)) }):
		return errors.New("a parameter is not a register")
	}
	assigned := make([]Op, len(f.Regs))
	for n, b := range f.Blocks {
		if len(b.Instrs) == 0 || slices.ContainsFunc(b.Succs, func(s int32) bool { return s == 0 || !inRange(s, len(f.Blocks)) }) {
			return fmt.Errorf("b%d is empty or has a bad successor", n)
		}
		for i := range b.Instrs {
			in := &b.Instrs[i]
			if problem := v.instr(in, i == len(b.Instrs)-1, len(b.Succs), assigned); problem != "" {
				return fmt.Errorf("b%d: %s at line %d: %s", n, in.Op, in.Pos.Line, problem)
			}
		}
	}
	return v.reachable()
}

func (v verifier) reachable() error {
	seen := make([]bool, len(v.f.Blocks))
	seen[0] = true
	for queue := []int32{0}; len(queue) > 0; queue = queue[1:] {
		for _, s := range v.f.Blocks[queue[0]].Succs {
			if !seen[s] {
				seen[s], queue = true, append(queue, s)
			}
		}
	}
	if n := slices.Index(seen, false); n >= 0 {
		return fmt.Errorf("b%d cannot be reached", n)
	}
	return nil
}

func (v verifier) instr(in *Instr, last bool, succs int, assigned []Op) string {
	valid := inRange(in.Dst, len(v.f.Regs))
	in.Operands(func(op *Operand) { valid = valid && v.operand(*op) })
	switch {
	case !valid:
		return "bad operand"
	case v.badPos(in.Pos):
		return "bad position"
	case in.Op.IsTerminator() != last:
		return "a terminator must end its block"
	case (in.Access != nil) != (in.Op >= Load && in.Op <= Havoc) || (in.Call != nil) != (in.Op == Call):
		return "Access or Call is missing or misplaced"
	case in.Wording != nil && in.Op != Branch && in.Op != Switch:
		return "only a test has a Wording"
	case !v.shape(in, succs):
		return "its operands, widths or successors do not fit"
	case in.Dst == 0:
		return ""
	case in.Op != Move && v.f.Regs[in.Dst].Name != "":
		return "only a Move assigns a named register"
	case assigned[in.Dst] != Invalid && (in.Op != Move || assigned[in.Dst] != Move):
		return "a temporary is assigned twice"
	}
	assigned[in.Dst] = in.Op
	return ""
}

// shape reports whether an instruction has the operands that its Op documents.
func (v verifier) shape(in *Instr, succs int) bool {
	dst, a, b, ptr := v.f.Regs[in.Dst].Bits, in.A.Bits, in.B.Bits, v.u.PtrBits
	switch in.Op {
	case Move:
		return dst != 0 && dst == a && b == 0
	case PtrAdd:
		return dst == ptr && a == ptr && b == ptr
	case Compare:
		return dst != 0 && a != 0 && a == b && in.Cmp <= SLe
	case ZExt, SExt:
		return a != 0 && dst > a
	case Trunc:
		return dst != 0 && dst < a
	case Opaque:
		return dst != 0
	case Load:
		return dst != 0 && a == ptr && int64(dst) == 8*in.Size
	case Store:
		return dst == 0 && a == ptr && b != 0 && int64(b) == 8*in.Size
	case Copy:
		return dst == 0 && a == ptr && b == ptr && in.Size > 0
	case Zero, Havoc:
		return dst == 0 && a == ptr && in.Size >= 0
	case Subscript:
		return dst == 0 && a == ptr && in.Off > 0 && in.Size > 0
	case Declare, Forget:
		return dst == 0 && (in.A.Kind == Register || in.A.Kind == LocalAddr)
	case Call:
		return a == ptr && !v.badType(in.Call.Type) && v.u.Types[in.Call.Type].Kind == Signature &&
			!slices.ContainsFunc(in.Call.Args, v.badArgument)
	case VaStart:
		return dst == ptr
	case VaArg:
		return dst != 0 && a == ptr && !v.badType(in.Type)
	case Jump:
		return succs == 1
	case Branch:
		return succs == 2 && a != 0 && a == b && in.Cmp <= SLe
	case Switch:
		return a != 0 && succs == len(in.Cases)+1
	case Return, Unreachable:
		return succs == 0
	}
	return in.Op >= Add && in.Op <= AShr && dst != 0 && dst == a && a == b
}
