package ctype

// A Record is the body of a struct or union, shared by all its qualified variants.
type Record struct {
	Tag     string
	Typedef string // the first name of one without a tag
	Fields  []Field
	Members int // those of anonymous members included
	Defined bool
	// Define, if set, reads the definition. Most of those in headers are never needed.
	Define func()

	size, align int64
	guessed     bool
}

// A Field is a member. One without a name is an anonymous struct or union, or padding.
type Field struct {
	Name string
	Type *Type
	Off  int64 // for a bit-field, of its storage unit

	BitField bool
	Width    int64 // in bits
	Shift    int64 // of its lowest bit within the unit
	Unit     int64 // the size of the unit in bytes
	Overlaps bool  // in a packed record, the unit may share bytes with other members or units

	Packed bool  // given to Layout
	Align  int64 // given to Layout: what an attribute asks for
}

// Complete reads the definition of r if it has one, and returns r.
func (r *Record) Complete() *Record {
	if !r.Defined && r.Define != nil {
		r.Define()
	}
	return r
}

// Name returns the tag or typedef by which the program knows r, or "".
func (r *Record) Name() string {
	if r.Tag != "" {
		return r.Tag
	}
	return r.Typedef
}

// Find returns the indexes that lead to the member name through anonymous members, or nil.
func (r *Record) Find(name string) []int {
	for i := range r.Complete().Fields {
		switch f := &r.Fields[i]; {
		case f.Name == name:
			return []int{i}
		case f.Name == "" && f.Type.Record != nil:
			if path := f.Type.Record.Find(name); path != nil {
				return append([]int{i}, path...)
			}
		}
	}
	return nil
}

// A Packing is what attributes and pragmas say about the layout of a record.
type Packing struct {
	Union    bool
	Packed   bool
	Align    int64 // at least
	MaxAlign int64 // of a member, by #pragma pack; 0 for any
}

func roundUp(n, to int64) int64 { return (n + to - 1) / to * to }

// Layout defines r, placing fields by the rules of the System V ABIs.
func (r *Record) Layout(fields []Field, p Packing) {
	var next, end int64 // in bits
	r.align = max(p.Align, 1)
	for i := range fields {
		f := &fields[i]
		if p.Union {
			next = 0
		}
		if r.Members++; f.Name == "" && f.Type.Record != nil {
			r.Members += f.Type.Record.Members
		}
		r.guessed = r.guessed || f.Type.IsGuessed()
		align := p.alignOf(f)
		width := 8 * f.Type.Size()
		switch natural := 8 * f.Type.Align(); {
		case !f.BitField:
			next = roundUp(next, 8*align)
		case f.Width == 0:
			next = roundUp(next, natural)
		case f.Align != 0 || !p.Packed && !f.Packed && p.MaxAlign == 0 && next%natural+f.Width > width:
			next = roundUp(next, 8*align)
		}
		if f.BitField {
			width = f.Width
		}
		if !f.BitField || f.Name != "" {
			r.align = max(r.align, align)
		}
		f.Off, f.Shift = next/8, next%8
		next += width
		end = max(end, next)
	}
	r.Fields, r.size, r.Defined = fields, roundUp(roundUp(end, 8)/8, r.align), true
	r.assignUnits(p.Union)
}

func (p Packing) alignOf(f *Field) int64 {
	align := f.Type.Align()
	if p.Packed || f.Packed {
		align = 1
	}
	if align = max(align, f.Align); p.MaxAlign != 0 {
		align = min(align, p.MaxAlign)
	}
	return align
}

// assignUnits gives each bit-field the largest aligned unit that holds it and no
// ordinary member. Neighbours then share one unit, and accesses do not overlap in part.
func (r *Record) assignUnits(union bool) {
	for i, from := 0, int64(0); i < len(r.Fields); {
		if f := &r.Fields[i]; !f.BitField {
			if i++; !union {
				from = f.Off + f.Type.Size()
			}
			continue
		}
		first, to, widest := i, r.size, int64(1)
		for ; i < len(r.Fields) && r.Fields[i].BitField; i++ {
			widest = max(widest, min(r.Fields[i].Type.Size(), 8))
		}
		if i < len(r.Fields) && !union {
			to = r.Fields[i].Off
		}
		overlaps := false
		for j := first; j < i; j++ {
			overlaps = !r.Fields[j].assignUnit(from, to, widest) && r.Fields[j].Name != "" || overlaps
		}
		for j := first; j < i; j++ {
			r.Fields[j].Overlaps = overlaps
		}
	}
}

// assignUnit reports whether there is an aligned unit between from and to. If not, it
// takes the smallest that holds the field.
func (f *Field) assignUnit(from, to, widest int64) bool {
	for unit := widest; unit >= 1; unit /= 2 {
		start := f.Off / unit * unit
		if shift := f.Shift + 8*(f.Off-start); start >= from && start+unit <= to && shift+f.Width <= 8*unit {
			f.Off, f.Shift, f.Unit = start, shift, unit
			return true
		}
	}
	f.Width = min(f.Width, 64-f.Shift)
	for f.Unit = 1; 8*f.Unit < f.Shift+f.Width; {
		f.Unit *= 2
	}
	if start := f.Off / f.Unit * f.Unit; f.Shift+8*(f.Off-start)+f.Width <= 8*f.Unit {
		f.Off, f.Shift = start, f.Shift+8*(f.Off-start)
	}
	return false
}
