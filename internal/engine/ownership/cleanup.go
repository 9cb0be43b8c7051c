package ownership

import (
	"fmt"
	"slices"

	"github.com/saturnish/saturnish/internal/engine/history"
)

// Members that are released together everywhere else belong together. That finds what
// is forgotten where no holder is released, as when a struct is popped from an array:
//
//	struct pair p = stack[--n];
//	free(p.key);                  // and p.value?

// A cleanup is the members of one struct that one function releases with its own statements.
type cleanup struct {
	in       *body
	released []releasedMember
	// untouched has the names of the struct's other owning members, if the function does nothing about them.
	untouched map[*member]string
}

type releasedMember struct {
	*member
	at stepID
}

func (u *cleanup) find(m *member) int {
	return slices.IndexFunc(u.released, func(r releasedMember) bool { return r.member == m })
}

func (s *survey) noteCleanup(c *conduct, id valueID, r *record) {
	if len(r.owned) < 2 || len(r.owned) > maxPoppedMembers || c.isNew(id) {
		return
	}
	u := cleanup{in: c.body, untouched: map[*member]string{}}
	for _, m := range r.owned {
		held := c.contents.at(id, m.off)
		if held == 0 || !c.does(held, releases) {
			continue
		}
		if c.isRefilled(held) {
			return
		}
		if i := slices.IndexFunc(c.on[held], func(e effect) bool { return e.value == held && c.plainlyReleases(&e) }); i >= 0 {
			u.released = append(u.released, releasedMember{m.member, c.on[held][i].at})
		}
	}
	if len(u.released) == 0 {
		return
	}
	for _, m := range r.owned {
		held := c.content(refAt(id, m.off), m.member)
		if (c.values[id].origin == local || c.values[id].origin == result) && !c.does(id, releases) && !m.inUnion && !slices.ContainsFunc(c.of(held), func(e effect) bool { return c.takes(&e) }) && !c.exposed.of(id) {
			u.untouched[m.member] = c.nameOf(held)
		}
	}
	r.cleanups = append(r.cleanups, u)
}

// proposeCleanups deals with a member that one function leaves out, where all others release it along with a second one.
func (s *survey) proposeCleanups(r *record) {
	for i, u := range r.cleanups {
		for _, m := range r.owned {
			name, untouched := u.untouched[m.member]
			if !untouched {
				continue
			}
			beside := u.released[len(u.released)-1]
			if example := r.alwaysTogether(i, m.member); example != nil {
				note := fmt.Sprintf("wherever else '%s' is released, so is '%s', as here", beside.name, m.name)
				s.add(u.in, Debt{
					Kind: LeftBehind, Subject: name, Member: m.field, Start: u.in.steps[beside.at].Point,
					Evidence: append(m.evidence()[:1], history.Step{Site: example.in.site(example.released[example.find(m.member)].at), Note: note}),
				})
			}
		}
	}
}

// alwaysTogether returns another cleanup with a member, if all others that share a member with the i-th have that one too.
func (r *record) alwaysTogether(i int, m *member) (example *cleanup) {
	const enough = 2
	count, shared := 0, 0
	for j := range r.cleanups {
		other := &r.cleanups[j]
		common := 0
		for _, released := range r.cleanups[i].released {
			if other.find(released.member) >= 0 {
				common++
			}
		}
		switch _, leaves := other.untouched[m]; {
		case j == i || common == 0:
		case other.find(m) >= 0:
			if count, example = count+1, other; len(other.released) == common+1 {
				shared++
			}
		case leaves && other.in != r.cleanups[i].in:
			shared--
		}
	}
	if count < enough || shared < enough {
		return nil
	}
	return example
}
