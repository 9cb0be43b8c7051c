package ir

// SymbolKind tells functions, variables and string literals apart.
type SymbolKind uint8

// The kinds of symbol.
const (
	Function SymbolKind = iota
	Variable
	String
)

// A Symbol is something with an address that lasts the whole run. A unit lists
// only the symbols that it defines or uses.
type Symbol struct {
	// Name is unique in the unit. A static local is "function.name", and a string
	// literal is its contents in Go's quoted form, without the final NUL.
	Name     string
	Kind     SymbolKind
	Static   bool // belongs to this unit
	Defined  bool // has a body or storage here; tentative definitions count
	Weak     bool
	Const    bool
	InSystem bool // first declared in a system header
	Pos      Pos
	Type     TypeID
	Size     int64

	// Init lists the scalars that a defined variable's initialiser sets, by rising
	// offset and without overlap. All other bytes are zero, unless InitPartial is set:
	// long tables keep only their addresses, and what cannot be evaluated is left out.
	Init        []Init
	InitPartial bool

	Attrs Attrs
}

// An Init is one scalar of an initialiser: a Const, Null or SymbolAddr.
type Init struct {
	Off   int64
	Value Operand
}

// Attrs holds what the declarations of a function promise. Parameters are
// numbered from 0 as in Func.Params, and a set of them is a bit mask.
type Attrs struct {
	NoReturn       bool
	ReturnsNonNull bool
	Pure           bool   // pure or const
	Format         bool   // format(printf, ...) and its like: variable arguments are only read
	NonNull        uint64 // nonnull; without arguments, every pointer parameter
	Allocates      string // the family: ownership_returns(family), or the deallocator of malloc(deallocator)
	Releases       string // the family: ownership_takes(family, ...), or its own name if it is a deallocator
	Released       uint64 // the parameters that it releases
	Held           uint64 // ownership_holds
}

// A TypeID indexes Unit.Types.
type TypeID int32

// TypeKind is the shape of a Type.
type TypeKind uint8

// The shapes of type. Enums and _Bool are integers; vectors and complex numbers are floats.
const (
	Void TypeKind = iota
	Integer
	Float
	Pointer
	Array
	Struct
	Union
	Signature
)

// A Type is a C type, as far as the analysis and its messages need it. A struct or
// union that the unit never looks into, and that no variable or signature points to,
// is listed as incomplete.
type Type struct {
	Kind      TypeKind
	Name      string // "int", "struct node", or the typedef of an untagged struct; empty if derived
	Size      int64  // 0 if incomplete
	Signed    bool
	Elem      TypeID // of a pointer or array; the result of a signature
	ElemConst bool   // a pointer to const
	Fields    []Field
	Params    []TypeID // of a signature, as declared: without the address for an aggregate result
	Variadic  bool     // also set for a declaration without a prototype
}

// A Field is a member of a struct or union. The members of an anonymous member
// are listed in its place.
type Field struct {
	Name     string
	Off      int64
	Type     TypeID
	BitField bool
}
