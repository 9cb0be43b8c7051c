// Package ir is the form in which saturnish holds a C program: one small
// control-flow graph per function, over typed registers and bytes of memory.
//
// A scalar local whose address is never taken is a register, and may be
// assigned many times. Every other local is a slot of memory. Structs, unions
// and arrays are never values: they are passed and returned by address, and
// moved with Copy. The IR keeps the source's own words for every pointer,
// condition and call, so that messages never name a temporary.
package ir

// A Unit is one C file after preprocessing.
type Unit struct {
	Path    string   // the C file, as a finding names it
	Files   []string // what Pos.File indexes: relative to the root with "/", or absolute outside it
	PtrBits uint8
	Types   []Type // index 0 is "no type"
	Symbols []Symbol
	Funcs   []*Func
	Dropped []Dropped
	Missing string // says which headers the file was read without; empty if none
}

// Undeclared starts the name of a symbol that stands for a name which a missing header would
// have declared. As a function it is unknown code, and as a variable a constant of unknown value.
const Undeclared = "?"

// Returns ends the name of such a constant that says whether an unknown statement comes back.
const Returns = " returns"

// Dropped names a function whose body could not be read. Its symbol remains, undefined.
type Dropped struct {
	Name   string
	Pos    Pos
	Reason string
}

// A Pos is a place in the source as the user saved it. Line and Col start at 1;
// Col counts characters. Code from a macro has the place of the macro's use.
type Pos struct {
	File int32
	Line int32
	Col  int32
}

// A Func is a function with a body.
type Func struct {
	Name     string
	Symbol   int32 // its entry in Unit.Symbols
	Pos      Pos   // its name
	End      Pos   // its closing brace
	InSystem bool  // defined in a system header: summarised, never reported on

	// Params are the registers that receive the arguments. An aggregate argument
	// arrives as its address, and the entry block copies it to a local. A function
	// that returns an aggregate takes the address for it as one more, first, parameter.
	Params []Reg
	Regs   []Var // index 0 is unused
	Locals []Var
	Blocks []Block // block 0 is the entry and has no predecessor; all are reachable
}

// A Reg indexes Func.Regs. Zero means none.
type Reg int32

// A Var describes a register or a local slot.
type Var struct {
	Name     string // empty for a temporary
	Type     TypeID // 0 for a temporary register
	Bits     uint8  // of a register: 8, 16, 32 or 64
	Pointer  bool   // of a register
	Size     int64  // of a slot; 0 for a variable-length array
	Pos      Pos    // of a named variable: its declaration
	LastLine int32  // of a named variable: where its scope ends
}

// A Block is a run of instructions of which the last, and only the last, is a terminator.
type Block struct {
	Instrs []Instr
	Succs  []int32
}

// OperandKind says how to read an Operand.
type OperandKind uint8

// The kinds of operand, with their printed forms.
const (
	None       OperandKind = iota
	Register               // %name or %3: register Index
	Const                  // 42: Value, truncated to Bits
	Null                   // null: a null pointer written in the program, also by implicit conversion of 0
	SymbolAddr             // @name+8: the address of Unit.Symbols[Index], plus Value bytes
	LocalAddr              // &name+8: the address of Func.Locals[Index], plus Value bytes
)

// An Operand is an input of an instruction. Bits is set for every kind but None.
type Operand struct {
	Kind  OperandKind
	Bits  uint8
	Index int32
	Value int64
}

// An Instr is one instruction. Op documents which fields it uses.
type Instr struct {
	Op      Op
	Cmp     Cmp
	InMacro bool // the operator, keyword or callee came from the body of a macro
	Dst     Reg
	Pos     Pos
	Type    TypeID
	A, B    Operand
	Off     int64
	Size    int64
	Text    string // source text, in a form that reformatting does not change
	Access  *Access
	Call    *CallSite
	Cases   []Case
	Wording *Wording
}

// A Wording tells people of a Branch or Switch whose Text does not suit them, because
// it is cut short or comes from the body of a macro. Text stays what identifies the test.
type Wording struct {
	// Text is the test in full, or the use of the macro that it is in. It is empty if
	// the test cannot be told without names that only the macro knows.
	Text string
	Arms [2]Verdict // of a Branch: what taking each successor says about Text
	// Partial is set if other branches help to decide Text, which then may be as Arms
	// says without this branch being taken.
	Partial bool
}

// A Verdict is what is known of a condition.
type Verdict uint8

// The verdicts.
const (
	Undecided Verdict = iota
	Holds
	Fails
)

// Access describes the memory operands of Load, Store, Copy, Zero and Havoc.
type Access struct {
	Base    string // source text of the pointer behind A: "req" for req->body; empty for a variable
	Source  string // the same for the source of a Copy
	Field   string // the innermost member, as "tag.name" or "typedef.name"; else empty
	Pointer bool   // the value loaded or stored is a pointer
	// Extent is the size in bytes of the outermost declared array that the address
	// subscripts with a variable, as in s->slots[i]; 0 if there is none or it is open-ended.
	Extent   int64
	Volatile bool // volatile or atomic: two loads may differ
}

// A CallSite holds the arguments of a Call.
type CallSite struct {
	Args   []Arg  // converted as the prototype or the default promotions say
	Callee string // source text of the called expression: "strdup", "ops->open"
	Type   TypeID // the called function's type
}

// An Arg is one argument.
type Arg struct {
	Value   Operand
	Text    string
	Pointer bool
	// Extent is the size of what a pointer argument designates where the source
	// shows it (an array that decays, &x, &s->member); else 0.
	Extent int64
	// InMember is set if that is an array which is a member of a struct.
	InMember bool
	// ByValue marks a struct or union passed by value. Value is then the address of
	// the caller's copy, and Extent its size.
	ByValue bool
	// Type is the type of a pointer that is passed as a variable argument; else 0.
	Type TypeID
}

// VaSlotSize is the distance in bytes from one variable argument to the next, whatever
// their types and the target. The slot of an aggregate holds its address.
const VaSlotSize = 8

// A Case sends the values Lo to Hi of a Switch, inclusive, to one successor.
// The bounds are ordered as the switch's type orders them.
type Case struct {
	Lo, Hi int64
	Text   string // the label as written
}
