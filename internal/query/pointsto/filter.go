package pointsto

import (
	"golang.org/x/tools/container/intsets"

	"github.com/saturnish/saturnish/internal/ir"
	"github.com/saturnish/saturnish/internal/ir/shape"
)

// filters holds, for each struct, the numbers of the places that a pointer to it may
// have. The objects behind a void pointer that many callers share thus part again.
type filters struct {
	untyped intsets.Sparse
	byTag   map[string]*intsets.Sparse
}

// of returns nil if a pointer of type t may have any place.
func (f *filters) of(t shape.Type) *intsets.Sparse {
	if t.Kind != ir.Pointer || t.Inner().Kind != ir.Struct || t.Inner().Name == "" {
		return nil
	}
	return f.named(t.Inner().Name)
}

func (f *filters) named(tag string) *intsets.Sparse {
	if f.byTag[tag] == nil {
		f.byTag[tag] = new(intsets.Sparse)
		f.byTag[tag].Copy(&f.untyped)
	}
	return f.byTag[tag]
}

func (f *filters) add(number int, p Place) {
	switch {
	case p.text || p.Kind == Function:
	case p.typed && !p.isPool():
		if p.Kind == Heap && p.Exact() {
			p.Span = at(p.Lo % p.Type.Size)
		} else if p.Kind == Heap {
			p.Span = everywhere
		}
		f.addStructs(number, p.Type, at(0), p.Span)
	default:
		f.untyped.Insert(number)
		for _, set := range f.byTag {
			set.Insert(number)
		}
	}
}

// addStructs admits a place to each struct that may start there, within a t that lies at one of the offsets.
func (f *filters) addStructs(number int, t shape.Type, offsets, place Span) {
	if t.Kind == ir.Array && t.Inner().Size > 0 {
		f.addStructs(number, t.Inner(), offsets.plus(elements(t)), place)
	}
	if t.Kind == ir.Struct && t.Name != "" && offsets.meets(place) {
		f.named(t.Name).Insert(number)
	}
	for i, field := range t.Fields {
		if t.Field(i).Scalar().IsRecord() {
			f.addStructs(number, t.Field(i), offsets.plus(at(field.Off)), place)
		}
	}
}

// elements returns where the elements of an array start.
func elements(array shape.Type) Span {
	span := every(array.Inner().Size)
	if array.Size > 0 {
		span.Last = array.Size - span.Stride
	}
	return span
}
