package ownership

import (
	"slices"

	"github.com/saturnish/saturnish/internal/ir"
)

// pointersIn returns the offsets of the pointers in the size bytes at a place, and whether its type shows them all.
func (b *body) pointersIn(at ref, size int64) (offsets []int64, known bool) {
	for _, part := range b.values[at.value].points.Around(at.off) {
		if part.Off != at.off || part.Size != size || size == 0 {
			continue
		}
		pointers, all := part.Pointers(maxCopiedPointers)
		for _, p := range pointers {
			if !p.IsFunctionPointer() && !slices.Contains(offsets, p.Off) {
				offsets = append(offsets, p.Off)
			}
		}
		return offsets, all
	}
	return nil, false
}

// copied appends the effects of a copy of bytes.
func (b *body) copied(effects []effect, at stepID, to, from []ref, size int64) []effect {
	for _, source := range from {
		offsets, known := b.pointersIn(source, size)
		if !known && len(to) > 0 {
			offsets, known = b.pointersIn(to[0], size)
		}
		if !known || len(to) == 0 {
			if t := b.values[source.value].points; t.Kind == ir.Void || t.HasPointers() || b.values[source.value].origin == parameter {
				effects = append(effects, effect{act: keeps, at: at, ref: ref{value: b.content(refAt(source.value, anywhere), nil)}})
			}
			continue
		}
		for _, off := range offsets {
			held := b.content(refAt(source.value, source.off+off), nil)
			for _, place := range to {
				written := b.content(refAt(place.value, place.off+off), b.values[held].member)
				effects = append(effects, effect{act: stores, at: at, ref: ref{value: held}, to: written}, effect{act: overwrites, at: at, ref: ref{value: written}})
			}
		}
	}
	return effects
}

// cleared appends the effects of setting bytes to zero.
func (b *body) cleared(effects []effect, at stepID, to []ref, size int64) []effect {
	for _, place := range to {
		offsets, _ := b.pointersIn(place, size)
		for _, off := range offsets {
			effects = append(effects, effect{act: overwrites, at: at, ref: ref{value: b.content(refAt(place.value, place.off+off), nil)}})
		}
	}
	return effects
}
