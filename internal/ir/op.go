package ir

// An Op is the operation of an instruction.
type Op uint8

// The operations. Unless stated otherwise, Dst, A and B have one width.
const (
	Invalid Op = iota

	// Move is "%d = a". Every assignment to a named register is a Move, placed at
	// the assignment, and Text is the source of the right-hand side.
	Move
	// Add to AShr are "%d = add a, b" and so on, wrapping around. The count of a
	// shift is converted to the width of A.
	Add
	Sub
	Mul
	UDiv
	SDiv
	URem
	SRem
	And
	Or
	Xor
	Shl
	LShr
	AShr
	// PtrAdd is "%d = ptradd a, b": pointer A moved by B bytes.
	PtrAdd
	// Compare is "%d = cmp a, b": 1 or 0 in the width of Dst. Text is the comparison.
	Compare
	// ZExt, SExt and Trunc are "%d = zext a": A in the wider or narrower width of Dst.
	ZExt
	SExt
	Trunc
	// Opaque is "%d = opaque "name" a, b": a function that is not modelled, such as
	// floating-point arithmetic. Equal Text and operands give an equal result; the
	// operands may have any width or be absent. Without operands the result is new each time.
	Opaque

	// Load is "%d = load [a+off]": Size bytes, the width of Dst. Text is the lvalue.
	// A bit-field is a Load of its storage unit, then shifts and masks.
	Load
	// Store is "store [a+off], b": Size bytes, the width of B. Text is the lvalue.
	Store
	// Copy is "copy [a+off], [b], size". Text is the destination.
	Copy
	// Zero is "zero [a+off], size", for what an initialiser leaves out.
	Zero
	// Havoc is "havoc [a+off], size": the bytes get contents that are not modelled,
	// such as a long double, a vector or the output of inline assembly.
	Havoc

	// Subscript is "subscript a, size": the access that follows is to the Off bytes that lie A bytes into
	// an array of Size bytes, which is a member of a struct. Text is the array. It changes nothing.
	Subscript

	// Declare is "declare a": the register or local A has no value yet. It stands at
	// each declaration of a local slot, and of a register without an initialiser.
	// B is the size of a variable-length array.
	Declare
	// Forget is "forget a": the named register or local A goes out of scope. It stands
	// at the closing brace, break, continue or goto that leaves the scope (Text is "}",
	// "break", "continue" or "goto"), for every local slot and pointer-sized or
	// int-sized register. None precedes a Return, or ends the function's outermost block.
	Forget

	// Call is "%d = call a(args)". Dst may be zero. Text is the whole call. A builtin
	// with a library twin is a call of the twin: __builtin_memcpy is memcpy. A cleanup
	// attribute is a Call at each exit from the variable's scope. An aggregate argument
	// is printed as "byvalue a".
	Call
	// VaStart is "%d = vastart": a pointer to the first of the function's variable
	// arguments, which lie VaSlotSize bytes apart. A va_list holds such a pointer, so
	// va_copy is an assignment.
	VaStart
	// VaArg is "%d = vaarg a": the variable argument that A points to. Type is what
	// va_arg names, if that is a pointer. The instruction changes nothing: those that
	// follow move the va_list on to the next slot.
	VaArg

	// Jump is "jump b1".
	Jump
	// Branch is "branch cmp a, b, b1, b2": to Succs[0] if the comparison holds, else to
	// Succs[1]. &&, ||, ! and ?: become branches, __builtin_expect is seen through,
	// and "if (p)" is "ne p, null". Text is C that is true exactly on the way to Succs[0].
	// A Branch without Text is an assumption that the program does not test: Succs[1] is
	// Unreachable.
	Branch
	// Switch is "switch a, ...": Cases[i] leads to Succs[i], anything else to the last
	// successor. If it is over an enum, has no default and covers all its constants, Size
	// is their number. A computed goto is a Switch over the labels whose address is taken.
	Switch
	// Return is "return a", at the keyword or the function's closing brace. A may be
	// absent. Text is the statement without its semicolon, or "}". Size is 1 if it is
	// the way in which an assertion macro fails.
	Return
	// Unreachable is "unreachable": __builtin_unreachable or __builtin_trap.
	Unreachable
)

// IsTerminator reports whether op ends a block.
func (op Op) IsTerminator() bool { return op >= Jump }

// Overflows is a word in the Text of each [Opaque] that says whether some arithmetic overflows.
const Overflows = "overflows"

// A Cmp is a comparison of two operands of one width.
type Cmp uint8

// The comparisons. Greater-than is less-than with the operands exchanged.
const (
	Eq Cmp = iota
	Ne
	ULt
	ULe
	SLt
	SLe
)
