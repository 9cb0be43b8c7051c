// Package ownership gathers what the whole program shows about who owns which blocks.
package ownership

import (
	"strings"

	"github.com/saturnish/saturnish/internal/engine/history"
	"github.com/saturnish/saturnish/internal/wire"
)

// A MemberUse is what one function does with the pointers in structs. A member is
// named "tag.name", or ".name" where the struct is not known.
type MemberUse struct {
	Owned    []Owned
	Disposed []string // released, or taken out and handed on
	Written  []string // of any type, by name alone
}

// Owned says that a member is given a block which nothing else holds.
type Owned struct {
	Member    string
	Allocator string
	Steps     []history.Step // to the allocation
}

// Code writes or reads u.
func (u *MemberUse) Code(c *wire.Codec) {
	wire.List(c, &u.Disposed, func(member *string) { wire.String(c, member) })
	wire.List(c, &u.Written, func(member *string) { wire.String(c, member) })
	wire.List(c, &u.Owned, func(o *Owned) {
		wire.String(c, &o.Member, &o.Allocator)
		history.CodeSteps(c, &o.Steps)
	})
}

// Facts is what all functions together do with members. The zero value has seen none.
type Facts struct {
	owned    map[string]Owned
	disposed map[string]bool
	written  map[string]bool
}

// Add takes in what one function does.
func (f *Facts) Add(use MemberUse) {
	if f.owned == nil {
		f.owned, f.disposed, f.written = map[string]Owned{}, map[string]bool{}, map[string]bool{}
	}
	for _, member := range use.Written {
		f.written[member] = true
	}
	for _, o := range use.Owned {
		f.owned[o.Member] = o
	}
	for _, member := range use.Disposed {
		f.disposed[member] = true
	}
}

// Forgotten reports whether a member is given blocks that nothing disposes of, and returns the evidence.
func (f *Facts) Forgotten(member string) (Owned, bool) {
	evidence, owned := f.owned[member]
	inAnyStruct := member[max(0, strings.IndexByte(member, '.')):]
	return evidence, owned && !f.disposed[member] && !f.disposed[inAnyStruct]
}

// Writes reports whether some function sets a member of this name, or lends it to be set.
func (f *Facts) Writes(name string) bool { return f.written[name] }
