package callgraph

import (
	"slices"

	"github.com/saturnish/saturnish/internal/ir"
	"github.com/saturnish/saturnish/internal/ir/shape"
	"github.com/saturnish/saturnish/internal/link"
)

// A fieldScan adds one function to a fieldGraph.
type fieldScan struct {
	*fieldGraph
	f            *link.Symbol
	body         *ir.Func
	regs, locals []holder
	inside       map[int32]ir.Operand // the variable that a temporary points into, as for table[i]
}

func (g *fieldGraph) scan(f *link.Symbol) {
	body := f.Body()
	s := fieldScan{g, f, body, make([]holder, len(body.Regs)), make([]holder, len(body.Locals)), map[int32]ir.Operand{}}
	e := &g.entries[f.ID]
	e.params = make([]holder, len(body.Params))
	for i, reg := range body.Params {
		if e.params[i] = s.register(reg); f.AddressTaken || !f.Decl.Static && (!g.whole || !f.Called) {
			g.connect(g.outside, e.params[i])
		}
	}
	if mayBeFunction(f.Type().Inner()) {
		e.result = g.add()
	}
	for b := range body.Blocks {
		for i := range body.Blocks[b].Instrs {
			s.instruction(&body.Blocks[b].Instrs[i], b, i)
		}
	}
}

func mayBeFunction(t shape.Type) bool {
	return t.Kind == ir.Pointer && (t.Inner().Kind == ir.Signature || t.Inner().Kind == ir.Void)
}

func (s *fieldScan) instruction(in *ir.Instr, block, index int) {
	switch in.Op {
	case ir.Move:
		if from := s.value(in.A); in.A.Kind == ir.Register && !s.body.Regs[in.A.Index].Pointer {
			s.connect(s.outside, s.register(in.Dst))
		} else {
			s.connect(from, s.register(in.Dst))
		}
	case ir.PtrAdd:
		if base := s.variableIn(in.A); base.Kind != ir.None && s.body.Regs[in.Dst].Name == "" {
			s.inside[int32(in.Dst)] = base
		}
	case ir.Load:
		if in.Access.Pointer {
			s.connect(s.memory(in, s.anywhere), s.register(in.Dst))
		}
	case ir.Store:
		if from := s.value(in.B); from != 0 {
			s.connect(from, s.memory(in, s.written))
		}
	case ir.Copy: // of arrays, and of structs without a name
		if to, from := s.variableIn(in.A), s.variableIn(in.B); to.Kind != ir.None && from.Kind != ir.None {
			source, _ := s.variable(from)
			destination, _ := s.variable(to)
			s.connect(source, destination)
		}
	case ir.VaArg:
		s.takeArgument(s.register(in.Dst), shape.Of(s.f.Unit.Unit, in.Type))
	case ir.Opaque:
		s.connect(s.anywhere, s.register(in.Dst))
	case ir.Return:
		s.connect(s.value(in.A), s.entries[s.f.ID].result)
	case ir.Call:
		s.call(in, block, index)
	default:
	}
}

func (s *fieldScan) call(in *ir.Instr, block, index int) {
	c := fieldCall{Call: Call{Block: int32(block), Index: int32(index)}, caller: s.f, signature: shape.Of(s.f.Unit.Unit, in.Call.Type)}
	if mayBeFunction(c.signature.Inner()) {
		c.result = s.register(in.Dst)
	}
	var few [8]argument
	args := few[:0]
	for _, arg := range in.Call.Args {
		args = append(args, argument{s.value(arg.Value), arg.Type})
	}
	if slices.ContainsFunc(args, func(a argument) bool { return a.value != 0 }) {
		c.args = slices.Clone(args)
	}
	if in.A.Kind == ir.SymbolAddr {
		c.direct = s.f.Unit.Linked[in.A.Index]
	} else if c.callee = s.value(in.A); c.callee == 0 {
		c.callee = s.outside
	}
	if c.direct == nil || c.args != nil || c.result != 0 {
		s.calls = append(s.calls, c)
	}
}

// register returns 0 for one whose type is not for functions.
func (s *fieldScan) register(reg ir.Reg) holder {
	if v := &s.body.Regs[reg]; s.regs[reg] == 0 && v.Pointer && (v.Type == 0 || mayBeFunction(shape.Of(s.f.Unit.Unit, v.Type))) {
		s.regs[reg] = s.add()
	}
	return s.regs[reg]
}

// variableIn returns the address of the variable that o plainly points into, if there is one.
func (s *fieldScan) variableIn(o ir.Operand) ir.Operand {
	switch o.Kind {
	case ir.Register:
		return s.inside[o.Index]
	case ir.LocalAddr:
		return o
	case ir.SymbolAddr:
		if s.f.Unit.Symbols[o.Index].Kind == ir.Variable {
			return o
		}
	default:
	}
	return ir.Operand{}
}

func (s *fieldScan) variable(address ir.Operand) (holder, shape.Type) {
	if address.Kind == ir.SymbolAddr {
		global := s.f.Unit.Linked[address.Index]
		return s.symbol(global), global.Type()
	}
	if s.locals[address.Index] == 0 {
		s.locals[address.Index] = s.add()
	}
	return s.locals[address.Index], shape.Of(s.f.Unit.Unit, s.body.Locals[address.Index].Type)
}

func (s *fieldScan) value(o ir.Operand) holder {
	switch address := s.variableIn(o); {
	case address.Kind != ir.None:
		s.expose(s.variable(address))
	case o.Kind == ir.Register:
		return s.register(ir.Reg(o.Index))
	case o.Kind == ir.SymbolAddr && s.f.Unit.Symbols[o.Index].Kind == ir.Function:
		return s.symbol(s.f.Unit.Linked[o.Index])
	}
	return 0
}

// memory returns what a load or store accesses, or plain if it is neither member nor variable.
func (s *fieldScan) memory(in *ir.Instr, plain holder) holder {
	if in.Access.Field != "" {
		return s.field(in.Access.Field)
	}
	address := s.variableIn(in.A)
	if address.Kind == ir.None {
		return plain
	}
	variable, t := s.variable(address)
	if fields := t.FieldsAt(address.Value + in.Off); len(fields) > 0 {
		return s.field(fields[0])
	}
	return variable
}
