package frontend_test

import (
	"encoding/binary"
	"fmt"
	"strconv"

	"github.com/saturnish/saturnish/internal/ir"
)

// A machine runs a unit, to show that its IR means what the C does. It panics at what
// it cannot run, which includes a use of NULL.
type machine struct {
	u       *ir.Unit
	memory  []byte
	symbols []uint64
	bodies  map[uint64]*ir.Func
	names   map[uint64]string
	steps   int
	checks  []check
}

// A check is one call of the undefined function check(line, got, want).
type check struct{ line, got, want int64 }

const (
	nullPage = 4096
	vlaSize  = 4096 // the IR does not say how long a variable array is
)

func newMachine(u *ir.Unit, steps int) *machine {
	m := &machine{u: u, memory: make([]byte, nullPage), bodies: map[uint64]*ir.Func{}, names: map[uint64]string{}, steps: steps}
	for _, s := range u.Symbols {
		addr := m.allocate(s.Size + 1)
		m.symbols, m.names[addr] = append(m.symbols, addr), s.Name
		if s.Kind == ir.String {
			text, _ := strconv.Unquote(s.Name)
			copy(m.memory[addr:], text)
		}
	}
	for i, s := range u.Symbols {
		for _, init := range s.Init {
			m.write(m.symbols[i]+uint64(init.Off), int64(init.Value.Bits/8), (&frame{machine: m}).value(init.Value))
		}
	}
	for _, f := range u.Funcs {
		m.bodies[m.symbols[f.Symbol]] = f
	}
	return m
}

// allocate returns zeroed, aligned memory.
func (m *machine) allocate(size int64) uint64 {
	addr := len(m.memory)
	m.memory = append(m.memory, make([]byte, (size+15)&^15)...)
	return uint64(addr)
}

func (m *machine) bytes(addr uint64, size int64) []byte {
	if addr < nullPage {
		panic("a null pointer is dereferenced")
	}
	return m.memory[addr : addr+uint64(size)]
}

func (m *machine) read(addr uint64, size int64) uint64 {
	var word [8]byte
	copy(word[:], m.bytes(addr, size))
	return binary.LittleEndian.Uint64(word[:])
}

func (m *machine) write(addr uint64, size int64, value uint64) {
	copy(m.bytes(addr, size), binary.LittleEndian.AppendUint64(nil, value))
}

func (m *machine) soil(addr uint64, size int64) {
	for i := range m.bytes(addr, size) {
		m.memory[addr+uint64(i)] = 0xA5
	}
}

type frame struct {
	*machine
	f      *ir.Func
	regs   []uint64
	slots  []uint64
	extras uint64 // the address of the variable arguments
}

func truncate(x uint64, bits uint8) uint64 { return x << (64 - bits) >> (64 - bits) }

func signed(x uint64, bits uint8) int64 { return int64(x) << (64 - bits) >> (64 - bits) }

func (fr *frame) value(op ir.Operand) uint64 {
	switch op.Kind {
	case ir.Register:
		return fr.regs[op.Index]
	case ir.SymbolAddr:
		return fr.symbols[op.Index] + uint64(op.Value)
	case ir.LocalAddr:
		return fr.slots[op.Index] + uint64(op.Value)
	}
	return uint64(op.Value)
}

func (m *machine) call(callee uint64, args []uint64) uint64 {
	if f := m.bodies[callee]; f != nil {
		return m.run(f, args)
	}
	switch m.names[callee] {
	case "check":
		m.checks = append(m.checks, check{int64(args[0]), int64(args[1]), int64(args[2])})
	case "memcpy":
		copy(m.bytes(args[0], int64(args[2])), m.bytes(args[1], int64(args[2])))
	default:
		panic("a call of the unknown function " + m.names[callee])
	}
	return args[0]
}

func (m *machine) run(f *ir.Func, args []uint64) uint64 {
	fr := &frame{machine: m, f: f, regs: make([]uint64, len(f.Regs))}
	defer func(top int) { m.memory = m.memory[:top] }(len(m.memory))
	for i, r := range f.Params {
		fr.regs[r] = args[i]
	}
	extras := args[len(f.Params):]
	fr.extras = m.allocate(int64(len(extras)) * ir.VaSlotSize)
	for i, arg := range extras {
		m.write(fr.extras+uint64(i)*ir.VaSlotSize, ir.VaSlotSize, arg)
	}
	for _, slot := range f.Locals {
		if slot.Size == 0 {
			slot.Size = vlaSize
		}
		fr.slots = append(fr.slots, m.allocate(slot.Size))
	}
	for b := f.Blocks[0]; ; {
		for i := range b.Instrs[:len(b.Instrs)-1] {
			in := &b.Instrs[i]
			if result := fr.execute(in); in.Dst != 0 {
				fr.regs[in.Dst] = truncate(result, f.Regs[in.Dst].Bits)
			}
		}
		last := &b.Instrs[len(b.Instrs)-1]
		if m.steps -= len(b.Instrs); m.steps < 0 || last.Op == ir.Unreachable {
			panic(fmt.Sprint("out of steps, or unreachable, at line ", last.Pos.Line))
		}
		if last.Op == ir.Return {
			return fr.value(last.A)
		}
		b = f.Blocks[b.Succs[fr.successor(last)]]
	}
}

func (fr *frame) successor(in *ir.Instr) int {
	if in.Op == ir.Branch && !fr.holds(in) {
		return 1
	}
	for i, c := range in.Cases {
		if truncate(fr.value(in.A)-uint64(c.Lo), in.A.Bits) <= uint64(c.Hi-c.Lo) {
			return i
		}
	}
	return len(in.Cases)
}

func (fr *frame) holds(in *ir.Instr) bool {
	a, b := fr.value(in.A), fr.value(in.B)
	x, y := signed(a, in.A.Bits), signed(b, in.B.Bits)
	return [...]bool{ir.Eq: a == b, ir.Ne: a != b, ir.ULt: a < b, ir.ULe: a <= b, ir.SLt: x < y, ir.SLe: x <= y}[in.Cmp]
}

func (fr *frame) execute(in *ir.Instr) uint64 {
	a, b := fr.value(in.A), fr.value(in.B)
	switch addr := a + uint64(in.Off); in.Op {
	case ir.Load:
		return fr.read(addr, in.Size)
	case ir.Store:
		fr.write(addr, in.Size, b)
	case ir.Copy:
		copy(fr.bytes(addr, in.Size), fr.bytes(b, in.Size))
	case ir.Zero:
		clear(fr.bytes(addr, in.Size))
	case ir.Havoc:
		fr.soil(addr, in.Size)
	case ir.Declare, ir.Forget: // whatever still reads the variable gets nonsense
		if in.A.Kind == ir.Register {
			fr.regs[in.A.Index] = 0xA5
		} else {
			fr.soil(a, fr.f.Locals[in.A.Index].Size)
		}
	case ir.Call:
		var args []uint64
		for _, arg := range in.Call.Args {
			args = append(args, fr.value(arg.Value))
		}
		return fr.call(a, args)
	case ir.VaStart:
		return fr.extras
	case ir.VaArg:
		return fr.read(a, ir.VaSlotSize)
	case ir.Compare:
		if fr.holds(in) {
			return 1
		}
	case ir.Opaque:
	default:
		return compute(in.Op, a, b, in.A.Bits)
	}
	return 0
}

func compute(op ir.Op, a, b uint64, bits uint8) uint64 {
	switch x, y := signed(a, bits), signed(b, bits); op {
	case ir.Add, ir.PtrAdd:
		return a + b
	case ir.Sub:
		return a - b
	case ir.Mul:
		return a * b
	case ir.UDiv:
		return a / b
	case ir.SDiv:
		return uint64(x / y)
	case ir.URem:
		return a % b
	case ir.SRem:
		return uint64(x % y)
	case ir.And:
		return a & b
	case ir.Or:
		return a | b
	case ir.Xor:
		return a ^ b
	case ir.Shl:
		return a << b
	case ir.LShr:
		return a >> b
	case ir.AShr:
		return uint64(x >> b)
	case ir.SExt:
		return uint64(x)
	}
	return a
}
