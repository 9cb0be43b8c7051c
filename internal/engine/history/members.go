package history

import "github.com/saturnish/saturnish/internal/wire"

// A MemberUse is what one function does with the pointers in structs. A member is
// named "tag.name", or ".name" where the struct is not known.
type MemberUse struct {
	Owned    []Owned
	Disposed []string // released, or taken out and handed on
}

// Owned says that a member is given a block which nothing else holds.
type Owned struct {
	Member    string
	Allocator string
	Steps     []Step // to the allocation
}

// Code writes or reads u.
func (u *MemberUse) Code(c *wire.Codec) {
	wire.List(c, &u.Disposed, func(member *string) { wire.String(c, member) })
	wire.List(c, &u.Owned, func(o *Owned) {
		wire.String(c, &o.Member, &o.Allocator)
		codeSteps(c, &o.Steps)
	})
}
