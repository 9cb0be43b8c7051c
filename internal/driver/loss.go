package driver

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"github.com/saturnish/saturnish/internal/engine/confirm"
	"github.com/saturnish/saturnish/internal/engine/history"
	"github.com/saturnish/saturnish/internal/engine/models"
	"github.com/saturnish/saturnish/internal/engine/ownership"
	"github.com/saturnish/saturnish/internal/ir"
	"github.com/saturnish/saturnish/internal/ir/shape"
	"github.com/saturnish/saturnish/internal/link"
	"github.com/saturnish/saturnish/internal/report/finding"
)

const (
	maxReleasers     = 4 // that are tried for one leak
	maxReleaserCalls = 8 // that show how one of them is written
)

// describeLoss gathers what the whole program shows about a leak in f, for a patch.
func (a *Analysis) describeLoss(f *link.Symbol, c confirm.Candidate) finding.Loss {
	path := resolve(f, c.Lost.Subject, f.Start.Line+c.At.Line)
	loss := finding.Loss{
		How: c.Lost.How, Subject: c.Lost.Subject, Followed: c.Debt == 0, IsDescriptor: path.Kind == ir.Integer,
		InMember: path.outlives, ErrnoIsRead: a.errnoIsReadAfter(f, maxErrnoCallers), Unseen: !f.Called && !f.Decl.Static,
	}
	loss.IsOwned = loss.InMember && (c.Debt != 0 || len(a.ownership.Releases().ByMember[path.member]) > 0)
	loss.Passed = c.Debt != 0 && len(c.Lost.Allocators) == 0 && !loss.InMember
	for _, r := range a.ownership.Releases().In[f] {
		loss.Releases = append(loss.Releases, a.placeOf(r.Site))
	}
	for _, r := range a.ownership.Releases().ByMember[path.member] {
		loss.MemberReleases = append(loss.MemberReleases, a.placeOf(r.Site))
	}
	if !loss.Followed && loss.How != finding.ByAssignment && a.hasOtherDestructor(f, path.member) {
		return finding.Loss{}
	}
	if path.Type.Type != shape.None.Type && !path.ElemConst {
		loss.Releasers = a.releasersOf(f, c, path)
	}
	return loss
}

// hasOtherDestructor reports whether a function other than f releases a member together with its struct.
// Then f may well be for the structs whose member has gone elsewhere, and only a belief says otherwise.
func (a *Analysis) hasOtherDestructor(f *link.Symbol, member string) bool {
	all := a.ownership.Releases()
	tag, _, _ := strings.Cut(member, ".")
	return slices.ContainsFunc(all.ByMember[member], func(r ownership.Release) bool {
		in := a.Program.Lookup(r.Func)
		return in != f && slices.ContainsFunc(all.Destroying[tag], func(destructor ownership.Release) bool { return destructor.Callee == in.Name() })
	})
}

// releasersOf goes from the evidence that is nearest to the block to that which is furthest.
func (a *Analysis) releasersOf(f *link.Symbol, c confirm.Candidate, path lvalue) (found []finding.Releaser) {
	all, tag := a.ownership.Releases(), ""
	if path.Inner().IsRecord() {
		tag = path.Inner().Tag()
	}
	// Where the block was not followed, nothing shows that free() would leave the rest of a list behind.
	leadsOn := path.outlives && len(c.Lost.Allocators) == 0 && c.Lost.How != finding.AfterItsMembers && isNode(path.Inner())
	add := func(argument, takes string, releases []ownership.Release) {
		if len(found) >= maxReleasers {
			return
		}
		releases = slices.DeleteFunc(slices.Clone(releases), func(r ownership.Release) bool {
			return r.Takes != "" && r.Takes != takes || r.Callee == f.Name() && c.Lost.How == finding.AfterItsMembers
		})
		for _, r := range a.rank(f, releases) {
			r.Shallow = leadsOn && slices.ContainsFunc(releases, func(call ownership.Release) bool { return call.Callee == r.Name && call.Takes == "" })
			if r.Argument = argument; !slices.ContainsFunc(found, func(old finding.Releaser) bool { return old.Name == r.Name && old.Argument == argument }) {
				found = append(found, r)
			}
		}
	}
	for _, holder := range path.holders {
		add("&"+holder.text, holder.tag, slices.DeleteFunc(slices.Clone(all.Emptying[holder.tag]), func(r ownership.Release) bool { return r.Callee == f.Name() }))
	}
	subject, member := c.Lost.Subject, cmp.Or(c.Lost.Member, path.member)
	if path.IsRecord() { // only a library's own function can empty it
		for _, giver := range c.Lost.Allocators {
			if name := models.Releaser(giver, c.Lost.Family); name != "" && c.Lost.Family != models.Memory {
				add("&"+subject, "", []ownership.Release{{Callee: name}})
			}
		}
		return found[:min(len(found), maxReleasers)]
	}
	givers := c.Lost.Allocators
	if len(givers) == 0 {
		givers = all.Givers[member]
	}
	add(subject, tag, all.ByMember[member])
	for _, giver := range givers[:min(len(givers), 1)] {
		add(subject, tag, all.ByGiver[giver])
	}
	add(subject, tag, all.Destroying[tag])
	// What a struct's constructor allocates with would release the struct alone.
	if len(givers) > 0 && !returnsStruct(f, givers[0]) || tag == "" || len(all.Destroying[tag]) == 0 && !all.HasDestructor[tag] || c.Lost.How == finding.AfterItsMembers {
		for _, giver := range givers {
			add(subject, tag, all.ByGiver[giver])
			add(subject, tag, slices.DeleteFunc(slices.Clone(all.Untyped), func(r ownership.Release) bool { return !areSiblings(giver, r.Callee) }))
			if name := models.Releaser(giver, c.Lost.Family); name != "" {
				add(subject, tag, []ownership.Release{{Callee: name}})
			}
		}
	}
	if len(found) == 0 && (len(givers) == 0 && !all.HasDestructor[tag] || tag == "" || c.Lost.How == finding.AfterItsMembers) { // as the function releases its other blocks
		add(subject, tag, slices.DeleteFunc(slices.Clone(all.In[f]), func(r ownership.Release) bool { return !r.Whole }))
	}
	if len(found) == 0 && c.Lost.How == finding.AfterItsMembers {
		if plain := a.plainReleasesBeside(f); len(a.rank(f, plain)) == 1 {
			add(subject, tag, plain)
		}
	}
	return found[:min(len(found), maxReleasers)]
}

// isNode reports whether a struct has a link to another of its kind.
func isNode(t shape.Type) bool {
	for i := range t.Fields {
		if member := t.Field(i); member.Kind == ir.Pointer && member.Inner().Same(t) {
			return true
		}
	}
	return false
}

// plainReleasesBeside returns the calls in f's file of releasers that take any pointer.
func (a *Analysis) plainReleasesBeside(f *link.Symbol) (plain []ownership.Release) {
	for _, other := range a.Program.Funcs {
		for _, r := range a.ownership.Releases().In[other] {
			if other.Unit == f.Unit && r.Whole && r.Takes == "" {
				plain = append(plain, r)
			}
		}
	}
	return plain
}

// returnsStruct reports whether a function that f calls is declared to give a struct, as its result or through a parameter.
func returnsStruct(f *link.Symbol, callee string) bool {
	return slices.ContainsFunc(f.Calls, func(s *link.Symbol) bool {
		t := s.Type()
		gives := t.Inner().Inner().IsRecord()
		for i := range t.Params {
			gives = gives || t.Param(i).Inner().Kind == ir.Pointer && t.Param(i).Inner().Inner().IsRecord()
		}
		return s.Name() == callee && gives
	})
}

var callPrefix = regexp.MustCompile(`^.*(\.|->)`)

// areSiblings reports whether two callees are members of one struct, as an allocator's hooks are.
func areSiblings(a, b string) bool {
	return callPrefix.FindString(a) != "" && callPrefix.FindString(a) == callPrefix.FindString(b)
}

// rank groups releases by their callee: first those that f's own file calls, and then the most frequent.
func (a *Analysis) rank(f *link.Symbol, releases []ownership.Release) (ranked []finding.Releaser) {
	near, far := map[string][]history.Site{}, map[string][]history.Site{}
	inFile, last := false, ""
	for _, r := range releases {
		if _, listed := far[r.Callee]; !listed {
			far[r.Callee], ranked = nil, append(ranked, finding.Releaser{Name: r.Callee})
		}
		if r.Func == "" {
			continue
		}
		if r.Func != last {
			inFile, last = nameOf(a.Program.Lookup(r.Func)).File == nameOf(f).File, r.Func
		}
		if inFile {
			near[r.Callee] = append(near[r.Callee], r.Site)
		} else {
			far[r.Callee] = append(far[r.Callee], r.Site)
		}
	}
	slices.SortStableFunc(ranked, func(x, y finding.Releaser) int {
		return cmp.Or(len(near[y.Name])-len(near[x.Name]), len(far[y.Name])-len(far[x.Name]), cmp.Compare(x.Name, y.Name))
	})
	for i := range ranked {
		sites := near[ranked[i].Name]
		if len(sites) == 0 {
			sites = far[ranked[i].Name]
		}
		for _, site := range sites[:min(len(sites), maxReleaserCalls)] {
			ranked[i].Calls = append(ranked[i].Calls, a.placeOf(site))
		}
	}
	return ranked
}

func (a *Analysis) placeOf(site history.Site) finding.Place {
	file, pos := position(a.Program.Lookup(site.Func), site)
	return finding.Place{File: file, Line: int(pos.Line), Column: int(pos.Col)}
}

// An lvalue is what the source of a pointer comes to. Its Type is [shape.None] if that is not known.
type lvalue struct {
	shape.Type
	member   string   // the last, as in [ir.Access.Field]
	holders  []holder // the structs that it lies in, behind the last pointer, the innermost first
	outlives bool     // it is a global, or lies behind a pointer
}

type holder struct{ text, tag string }

var (
	simpleLvalue = regexp.MustCompile(`^(\*?)(\w+)((?:(?:->|\.)\w+|\[\w+\])*)$`)
	lvalueStep   = regexp.MustCompile(`(->|\.)(\w+)|\[\w+\]`)
)

// resolve finds the type of a variable, or of a member or element of one, as it is named at a line of f.
func resolve(f *link.Symbol, text string, line int32) (v lvalue) {
	parts := simpleLvalue.FindStringSubmatch(text)
	if parts == nil {
		return lvalue{Type: shape.None}
	}
	v.Type, v.outlives = variable(f, parts[2], line)
	so := parts[2]
	for _, step := range lvalueStep.FindAllStringSubmatch(parts[3], -1) {
		if step[1] != "." {
			v.outlives, v.holders = v.outlives || v.Kind == ir.Pointer, nil
			v.Type = v.Inner()
		} else {
			v.holders = slices.Insert(v.holders, 0, holder{so, v.Tag()})
		}
		if so, v.member = so+step[0], ""; step[1] != "" {
			member, _ := v.Member(step[2])
			if member.Type.Type == nil {
				return lvalue{Type: shape.None}
			}
			v.member, v.Type = v.Tag()+"."+step[2], member.Type
		}
	}
	if parts[1] != "" {
		return lvalue{Type: v.Inner(), outlives: true}
	}
	if v.IsRecord() {
		v.holders = slices.Insert(v.holders, 0, holder{so, v.Tag()})
	}
	return v
}

// variable returns the type of the innermost variable of some name.
func variable(f *link.Symbol, name string, line int32) (t shape.Type, isGlobal bool) {
	body, declared := f.Body(), int32(-1)
	for _, v := range slices.Concat(body.Regs, body.Locals) {
		if v.Name == name && declared < v.Pos.Line && v.Pos.Line <= line && (line <= v.LastLine || v.LastLine == 0) {
			t, declared = shape.Of(f.Unit.Unit, v.Type), v.Pos.Line
		}
	}
	if declared >= 0 {
		return t, false
	}
	// The name of a static variable starts with that of its function.
	if i := slices.IndexFunc(f.Refs, func(s *link.Symbol) bool { return s.Name() == name || strings.HasSuffix(s.Name(), "."+name) }); i >= 0 {
		return f.Refs[i].Type(), true
	}
	return shape.None, false
}
