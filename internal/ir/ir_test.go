package ir

import (
	"encoding/binary"
	"hash/crc32"
	"reflect"
	"strings"
	"testing"
)

// sample returns a small valid unit.
func sample() *Unit {
	pos := Pos{Line: 1, Col: 1}
	p, n := Operand{Kind: Register, Bits: 64, Index: 1}, Operand{Kind: Register, Bits: 32, Index: 2}
	self := Operand{Kind: SymbolAddr, Bits: 64}
	return &Unit{
		Path: "a.c", Files: []string{"a.c"}, PtrBits: 64,
		Types:   []Type{{}, {Kind: Signature, Params: []TypeID{2}}, {Kind: Struct, Name: "struct s", Fields: []Field{{Name: "n", Off: 4}}}},
		Dropped: []Dropped{{Name: "g", Pos: pos, Reason: "why"}},
		Symbols: []Symbol{
			{Name: "f", Defined: true, Pos: pos, Type: 1, Attrs: Attrs{NonNull: 1 << 63, Allocates: "free", Pure: true}},
			{Name: "v", Kind: Variable, Defined: true, Pos: pos, Size: 12, Init: []Init{{0, self}, {8, Operand{Kind: Const, Bits: 32, Value: 7}}}},
		},
		Funcs: []*Func{{
			Name: "f", Pos: pos, End: pos, Params: []Reg{1},
			Regs:   []Var{{}, {Name: "p", Bits: 64, Pointer: true, Pos: pos}, {Bits: 32}},
			Locals: []Var{{Name: "s", Size: 8, Type: 2, Pos: pos}},
			Blocks: []Block{
				{Instrs: []Instr{{Op: Branch, Cmp: Ne, A: p, B: Operand{Kind: Null, Bits: 64}, Pos: pos, Text: "p", InMacro: true}}, Succs: []int32{1, 2}},
				{Instrs: []Instr{
					{Op: Load, Dst: 2, A: p, Off: 4, Size: 4, Pos: pos, Text: "p->n", Access: &Access{Base: "p", Field: "s.n"}},
					{Op: Call, A: self, Pos: pos, Call: &CallSite{Type: 1, Args: []Arg{{Value: Operand{Kind: LocalAddr, Bits: 64, Value: 4}, Type: 2}}}},
					{Op: Switch, A: n, Pos: pos, Cases: []Case{{Lo: -1, Hi: 3, Text: "A"}}, Wording: &Wording{Text: "N(p)", Arms: [2]Verdict{Holds, Fails}, Partial: true}},
				}, Succs: []int32{1, 2}},
				{Instrs: []Instr{{Op: Return, Pos: pos}}},
			},
		}},
	}
}

func TestPrint(t *testing.T) {
	want := "var @v, 12 bytes, +0: @f, +8: 7 func @f(%p) b0: branch ne %p, null, b1, b2 ; 1:1 macro `p` " +
		"b1: %2 = load [%p+4] ; 1:1 `p->n` via `p` call @f(&s+4) ; 1:1 switch %2, -1..3: b1, b2 ; 1:1 b2: return ; 1:1 dropped g: why"
	if got := strings.Join(strings.Fields(sample().String()), " "); got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
}

func TestVerify(t *testing.T) {
	if err := Verify(sample()); err != nil {
		t.Fatal(err)
	}
	for want, spoil := range map[string]func(u *Unit, b []Block){
		"listed twice":         func(u *Unit, _ []Block) { u.Symbols[1].Name = "f" },
		"overlap":              func(u *Unit, _ []Block) { u.Symbols[1].Init[1].Off = 4 },
		"does not exist":       func(u *Unit, _ []Block) { u.Types[1].Elem = 9 },
		"not its definition":   func(u *Unit, _ []Block) { u.Symbols[0].Defined = false },
		"only a Move":          func(u *Unit, _ []Block) { u.Funcs[0].Regs[2].Name = "n" },
		"bad successor":        func(_ *Unit, b []Block) { b[1].Succs[0] = 0 },
		"cannot be reached":    func(_ *Unit, b []Block) { b[0].Succs[0] = 2 },
		"bad operand":          func(_ *Unit, b []Block) { b[1].Instrs[1].Call.Args[0].Value.Index = 1 },
		"bad position":         func(_ *Unit, b []Block) { b[2].Instrs[0].Pos.File = 1 },
		"must end its block":   func(_ *Unit, b []Block) { b[1].Instrs = b[1].Instrs[:2] },
		"missing or misplaced": func(_ *Unit, b []Block) { b[1].Instrs[0].Access = nil },
		"do not fit":           func(_ *Unit, b []Block) { b[1].Instrs[0].Size = 8 },
		"is assigned twice":    func(_ *Unit, b []Block) { b[1].Instrs[1].Dst = 2 },
	} {
		u := sample()
		spoil(u, u.Funcs[0].Blocks)
		if err := Verify(u); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

// fill sets everything below v to a value that is not zero.
func fill(v reflect.Value, n *int64) {
	switch *n++; v.Kind() {
	case reflect.Struct:
		if v.Type() == reflect.TypeFor[Operand]() {
			v.Set(reflect.ValueOf(Operand{Kind: LocalAddr, Bits: 32, Index: int32(*n), Value: -*n}))
			return
		}
		for _, field := range v.Fields() {
			fill(field, n)
		}
	case reflect.Slice:
		v.Set(reflect.MakeSlice(v.Type(), 2, 2))
		fallthrough
	case reflect.Array:
		fill(v.Index(0), n)
		fill(v.Index(1), n)
	case reflect.Pointer:
		v.Set(reflect.New(v.Type().Elem()))
		fill(v.Elem(), n)
	case reflect.String:
		v.SetString(strings.Repeat("x", int(*n)))
	case reflect.Bool:
		v.SetBool(true)
	case reflect.Uint8, reflect.Uint64:
		v.SetUint(8 << (*n % 4))
	default:
		v.SetInt(*n)
	}
}

// A field that is added to the IR but not to its encoding fails here.
func TestEncodingKeepsEveryField(t *testing.T) {
	u := new(Unit)
	fill(reflect.ValueOf(u).Elem(), new(int64))
	if got, err := Decode(Encode(u)); err != nil || !reflect.DeepEqual(got, u) {
		t.Errorf("the unit does not survive encoding: %v", err)
	}
}

func TestDamageIsAnError(t *testing.T) {
	data := Encode(sample())
	for i := range data {
		if _, err := Decode(data[:i]); err == nil {
			t.Errorf("the first %d bytes decode", i)
		}
		data[i] ^= 1
		if _, err := Decode(data); err == nil {
			t.Errorf("a flip in byte %d goes unnoticed", i)
		}
		data[i] ^= 1
	}
}

// FuzzDecode mends the checksum, to reach what lies behind it.
func FuzzDecode(f *testing.F) {
	f.Add(Encode(sample())[crc32.Size:])
	f.Fuzz(func(t *testing.T, body []byte) {
		u, err := Decode(append(binary.LittleEndian.AppendUint32(nil, crc32.Checksum(body, checksumTable)), body...))
		if err != nil || Verify(u) != nil {
			return
		}
		if again, err := Decode(Encode(u)); err != nil || again.String() != u.String() {
			t.Errorf("a valid unit does not survive encoding: %v", err)
		}
	})
}
