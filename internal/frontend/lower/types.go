package lower

import (
	"encoding/binary"

	"github.com/saturnish/saturnish/internal/frontend/ctype"
	"github.com/saturnish/saturnish/internal/ir"
)

// A typeTable builds Unit.Types.
type typeTable struct {
	list    []ir.Type
	known   map[*ctype.Type]ir.TypeID
	shapes  map[shape]ir.TypeID
	records []*ctype.Type // in list, and waiting for their fields
}

// A shape is an ir.Type that can be compared.
type shape struct {
	kind                        ir.TypeKind
	name, params                string
	size                        int64
	signed, elemConst, variadic bool
	elem                        ir.TypeID
	record                      *ctype.Record
}

var typeKinds = [...]ir.TypeKind{
	ctype.Void: ir.Void, ctype.Bool: ir.Integer, ctype.Int: ir.Integer, ctype.Float: ir.Float,
	ctype.Complex: ir.Float, ctype.Vector: ir.Float, ctype.Pointer: ir.Pointer, ctype.Array: ir.Array,
	ctype.Struct: ir.Struct, ctype.Union: ir.Union, ctype.Func: ir.Signature,
}

// typeID returns the type of a variable or function. What it points to, and what its
// parameters and result do, is given with its members.
func (l *lowerer) typeID(t *ctype.Type) ir.TypeID {
	near := []*ctype.Type{t}
	if t.Kind == ctype.Func {
		near = append([]*ctype.Type{t.Elem}, t.Params...)
	}
	for _, t := range near {
		for t.Elem != nil && t.Kind != ctype.Func {
			t = t.Elem
		}
		if t.Record != nil && !t.Record.Defined {
			_ = l.try(func() { t.Record.Complete() }) // it stays incomplete
		}
	}
	return l.types.add(t)
}

func (tt *typeTable) add(t *ctype.Type) ir.TypeID {
	if id, ok := tt.known[t]; ok {
		return id
	}
	if tt.known == nil {
		tt.list, tt.known, tt.shapes = make([]ir.Type, 1), map[*ctype.Type]ir.TypeID{}, map[shape]ir.TypeID{}
	}
	out := ir.Type{Kind: typeKinds[t.Kind], Name: t.Name, Signed: t.Signed, Variadic: t.Variadic}
	if t.Record == nil {
		out.Size = t.Size()
	}
	if out.Kind == ir.Pointer || out.Kind == ir.Array || out.Kind == ir.Signature {
		out.Elem, out.ElemConst = tt.add(t.Elem), out.Kind == ir.Pointer && t.Elem.Quals&ctype.Const != 0
	}
	var params []byte
	for _, param := range t.Params {
		id := tt.add(param)
		out.Params, params = append(out.Params, id), binary.AppendUvarint(params, uint64(id))
	}
	key := shape{out.Kind, out.Name, string(params), out.Size, out.Signed, out.ElemConst, out.Variadic, out.Elem, t.Record}
	id, ok := tt.shapes[key]
	if !ok {
		id = ir.TypeID(len(tt.list))
		tt.shapes[key], tt.list = id, append(tt.list, out)
		if t.Record != nil {
			tt.records = append(tt.records, t)
		}
	}
	tt.known[t] = id
	return id
}

// finishTypes describes the records. One that the unit never looked into stays
// incomplete: following every pointer would bring in all the types of every header.
func (l *lowerer) finishTypes() []ir.Type {
	tt := &l.types
	for len(tt.records) > 0 {
		t := tt.records[0]
		tt.records = tt.records[1:]
		out := ir.Type{Kind: typeKinds[t.Kind], Name: t.Record.Typedef}
		if t.Record.Tag != "" && t.Kind == ctype.Union {
			out.Name = "union " + t.Record.Tag
		} else if t.Record.Tag != "" {
			out.Name = "struct " + t.Record.Tag
		}
		if t.Record.Defined {
			out.Size, out.Fields = t.Size(), tt.fields(nil, t.Record, 0)
		}
		tt.list[tt.known[t]] = out
	}
	if tt.list == nil {
		return make([]ir.Type, 1)
	}
	return tt.list
}

func (tt *typeTable) fields(list []ir.Field, r *ctype.Record, off int64) []ir.Field {
	for _, f := range r.Fields {
		if f.Name != "" {
			list = append(list, ir.Field{Name: f.Name, Off: off + f.Off, Type: tt.add(f.Type), BitField: f.BitField})
		} else if f.Type.Record != nil {
			list = tt.fields(list, f.Type.Record, off+f.Off)
		}
	}
	return list
}
