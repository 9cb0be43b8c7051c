package finding

// An Extent says where an access lies that is outside its object. All its quantities are in bytes.
type Extent struct {
	Size, Offset, Width Quantity
	Before              bool // it starts before the object, rather than ending behind it
	Write               bool
}

// A Quantity is a number as the source would compute it. Value is all of it if Fixed is set.
type Quantity struct {
	Text  string
	Value int64
	Fixed bool
}

// String returns a quantity with its unit.
func (q Quantity) String() string {
	if q.Text == "1" {
		return "1 byte"
	}
	return q.Text + " bytes"
}
