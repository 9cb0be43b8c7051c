package report

import "github.com/saturnish/saturnish/internal/report/finding"

// A drawing shows an object, and an access that is outside it, as two bars on one line of bytes.
// Its places are percentages of that line. They are to scale as far as that leaves each part visible.
type drawing struct {
	finding.Extent
	Object, Access, Outside bar
}

type bar struct{ Start, Width float64 }

func between(from, to float64) bar { return bar{from, to - from} }

// leastShare is the least part of the line that the object gets, and what lies outside it.
const leastShare = 12

// draw returns nil for a finding without an extent.
func draw(e *finding.Extent) *drawing {
	if e == nil {
		return nil
	}
	// Where a number is not fixed, the picture only has to be of the right kind.
	size, offset, width := 8.0, 8.0, 1.0
	switch {
	case e.Size.Fixed && e.Offset.Fixed && e.Width.Fixed:
		size, offset, width = float64(max(e.Size.Value, 1)), float64(e.Offset.Value), float64(e.Width.Value)
	case e.Before:
		offset = -1
	case e.Offset.Fixed:
		offset, width = 0, 9
	}
	beyond, inside := max(offset+width-size, 1), max(size-max(offset, 0), 0)
	if e.Before {
		beyond, inside = max(-offset, 1), min(max(offset+width, 0), size)
	}
	share := min(max(100*beyond/(size+beyond), leastShare), 100-leastShare)
	outside, within := max(share*min(width/beyond, 1), leastShare/2), (100-share)*inside/size
	if e.Before {
		return &drawing{*e, between(share, 100), bar{0, outside + within}, bar{0, outside}}
	}
	return &drawing{*e, between(0, 100-share), between(100-outside-within, 100), between(100-outside, 100)}
}
