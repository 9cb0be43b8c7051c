package ir

import (
	"fmt"
	"slices"
	"strings"
)

var opNames = [...]string{
	"invalid", "move", "add", "sub", "mul", "udiv", "sdiv", "urem", "srem", "and", "or", "xor", "shl", "lshr", "ashr",
	"ptradd", "cmp", "zext", "sext", "trunc", "opaque", "load", "store", "copy", "zero", "havoc", "subscript", "declare", "forget",
	"call", "vastart", "vaarg", "jump", "branch", "switch", "return", "unreachable",
}

func (op Op) String() string {
	if int(op) < len(opNames) {
		return opNames[op]
	}
	return fmt.Sprintf("op%d", uint8(op))
}

func (c Cmp) String() string {
	if names := [...]string{"eq", "ne", "ult", "ule", "slt", "sle"}; int(c) < len(names) {
		return names[c]
	}
	return fmt.Sprintf("cmp%d", uint8(c))
}

// String prints the variables that u defines, and its functions. It must be valid.
func (u *Unit) String() string {
	var b strings.Builder
	for _, s := range u.Symbols {
		if s.Kind != Variable || !s.Defined {
			continue
		}
		fmt.Fprintf(&b, "var @%s, %d bytes", s.Name, s.Size)
		for _, init := range s.Init {
			fmt.Fprintf(&b, ", +%d: %s", init.Off, printer{u: u}.operand(init.Value))
		}
		if s.InitPartial {
			b.WriteString(", ...")
		}
		b.WriteByte('\n')
	}
	for _, f := range u.Funcs {
		b.WriteString(u.FuncString(f))
	}
	for _, d := range u.Dropped {
		fmt.Fprintf(&b, "dropped %s: %s\n", d.Name, d.Reason)
	}
	return b.String()
}

// FuncString prints one function. Each instruction is followed by its line and column,
// "macro" if it came from one, its text, and the pointer that it goes through.
func (u *Unit) FuncString(f *Func) string {
	p := printer{u, f}
	params := make([]string, len(f.Params))
	for i, r := range f.Params {
		params[i] = p.reg(r)
	}
	var b strings.Builder
	fmt.Fprintf(&b, "func @%s(%s)\n", f.Name, strings.Join(params, ", "))
	for n, block := range f.Blocks {
		fmt.Fprintf(&b, "b%d:\n", n)
		for i := range block.Instrs {
			in := &block.Instrs[i]
			fmt.Fprintf(&b, "  %-40s ; %d:%d", p.instr(in, block.Succs), in.Pos.Line, in.Pos.Col)
			if in.InMacro {
				b.WriteString(" macro")
			}
			if in.Text != "" && in.Op != Opaque {
				fmt.Fprintf(&b, " `%s`", in.Text)
			}
			if in.Access != nil && in.Access.Base != "" {
				fmt.Fprintf(&b, " via `%s`", in.Access.Base)
			}
			b.WriteByte('\n')
		}
	}
	return b.String()
}

type printer struct {
	u *Unit
	f *Func
}

func varName(vars []Var, i int32) string {
	if vars[i].Name != "" {
		return vars[i].Name
	}
	return fmt.Sprint(i)
}

func (p printer) reg(r Reg) string { return "%" + varName(p.f.Regs, int32(r)) }

func displacement(n int64) string {
	if n == 0 {
		return ""
	}
	return fmt.Sprintf("%+d", n)
}

func (p printer) operand(op Operand) string {
	switch op.Kind {
	case Register:
		return p.reg(Reg(op.Index))
	case Const:
		if shift := 64 - op.Bits; op.Bits >= 32 {
			return fmt.Sprint(op.Value << shift >> shift)
		}
		return fmt.Sprint(op.Value)
	case Null:
		return "null"
	case SymbolAddr:
		return "@" + p.u.Symbols[op.Index].Name + displacement(op.Value)
	case LocalAddr:
		return "&" + varName(p.f.Locals, op.Index) + displacement(op.Value)
	}
	return ""
}

func (p printer) instr(in *Instr, succs []int32) string {
	a, b := p.operand(in.A), p.operand(in.B)
	head, parts := in.Op.String(), []string{a, b}
	place := "[" + a + displacement(in.Off) + "]"
	switch in.Op {
	case Move:
		head = ""
	case Compare:
		head = in.Cmp.String()
	case Branch:
		head += " " + in.Cmp.String()
	case Subscript:
		parts[1] = fmt.Sprint(in.Size)
	case Opaque:
		head += fmt.Sprintf(" %q", in.Text)
	case Load, Store:
		parts[0] = place
	case Copy:
		parts = []string{place, "[" + b + "]", fmt.Sprint(in.Size)}
	case Zero, Havoc:
		parts = []string{place, fmt.Sprint(in.Size)}
	case Call:
		args := make([]string, len(in.Call.Args))
		for i, arg := range in.Call.Args {
			if args[i] = p.operand(arg.Value); arg.ByValue {
				args[i] = "byvalue " + args[i]
			}
		}
		parts[0] += "(" + strings.Join(args, ", ") + ")"
	}
	for i := 0; in.Op.IsTerminator() && i < len(succs); i++ {
		label := ""
		if i < len(in.Cases) {
			if label = fmt.Sprint(in.Cases[i].Lo, ": "); in.Cases[i].Hi != in.Cases[i].Lo {
				label = fmt.Sprint(in.Cases[i].Lo, "..", in.Cases[i].Hi, ": ")
			}
		}
		parts = append(parts, fmt.Sprint(label, "b", succs[i]))
	}
	text := strings.TrimSpace(head + " " + strings.Join(slices.DeleteFunc(parts, func(s string) bool { return s == "" }), ", "))
	if in.Dst != 0 {
		return p.reg(in.Dst) + " = " + text
	}
	return text
}
