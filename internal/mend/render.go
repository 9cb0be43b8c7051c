package mend

import (
	"cmp"
	"slices"
	"strings"

	"github.com/saturnish/saturnish/internal/frontend/statements"
)

// An edit replaces the bytes from one offset of a file's text up to another.
type edit struct {
	from, to int
	text     string
	// of is set if the text is just the lines of one insertion.
	of *placed
}

// A placed is an insertion with its function.
type placed struct {
	*function
	insertion
}

// A renderer turns the patches of one file into edits.
type renderer struct {
	// flat adds no line. A proof uses that form: its findings stay on their lines, and so its summaries stay as they were.
	flat  bool
	edits []edit
}

// render returns the edits in order. What several patches have in common is done once.
func render(patches []*patch, flat bool) []edit {
	r := &renderer{flat: flat}
	var all []placed
	for _, p := range patches {
		for _, in := range p.insertions {
			if !slices.ContainsFunc(all, func(old placed) bool { return old.function == p.function && old.same(in) }) {
				all = append(all, placed{p.function, in})
			}
		}
	}
	slices.SortStableFunc(all, func(a, b placed) int {
		return cmp.Or(a.statements[a.at].first-b.statements[b.at].first, cmp.Compare(a.rank, b.rank), b.order-a.order)
	})
	for len(all) > 0 {
		n := 1
		for n < len(all) && all[n].function == all[0].function && all[n].at == all[0].at {
			n++
		}
		r.surround(all[0].function, all[0].at, all[:n])
		all = all[n:]
	}
	for _, p := range patches {
		for _, each := range p.replacements {
			if e := (edit{from: p.tokens[each.first].Offset, to: end(p.tokens[each.end-1]), text: each.text}); !slices.Contains(r.edits, e) {
				r.edits = append(r.edits, e)
			}
		}
	}
	if i := slices.IndexFunc(patches, func(p *patch) bool { return p.needsErrno }); i >= 0 {
		r.includeErrno(patches[i].source)
	}
	slices.SortStableFunc(r.edits, func(a, b edit) int { return cmp.Or(a.from-b.from, a.to-b.to) })
	return r.edits
}

func (r *renderer) insert(at int, text string, of *placed) {
	r.edits = append(r.edits, edit{at, at, text, of})
}

func (r *renderer) includeErrno(s *source) {
	text := "#include <errno.h>"
	if !r.flat { // which fills the empty line
		text += s.style().lineEnd
	}
	r.insert(s.underSystemIncludes(), text, nil)
}

// surround adds the insertions of one statement, and braces if it is the whole of a branch.
func (r *renderer) surround(f *function, at int, insertions []placed) {
	s := f.statements[at]
	next, endsLine := f.nextLine(s.end - 1)
	_, headEndsLine := f.nextLine(s.first - 1)
	needsEnd := f.isBody(at) || slices.ContainsFunc(insertions, func(in placed) bool { return in.after })
	if r.flat || !f.startsLine(s.first) || needsEnd && !endsLine || f.isBody(at) && !headEndsLine {
		r.surroundInLine(f, at, insertions)
		return
	}
	indent, start := f.indentAt(at), f.lineStart(f.tokens[s.first].Offset)
	deeper := ""
	if f.isBody(at) {
		deeper = r.open(f, at)
	}
	// No line may come to stand above one of a lower rank.
	snug := 0
	for i, in := range insertions {
		if in.snug {
			snug = i + 1
		}
	}
	for i := range insertions {
		in, offset, own := &insertions[i], start, indent+deeper
		if under, ok := f.nextLine(s.first - 1); in.after {
			offset = next
		} else if i < snug && ok {
			offset = under
		}
		if in.like != 0 {
			own = f.indentAt(in.like)
		}
		for _, line := range in.lines {
			r.insert(offset, own+line+f.style().lineEnd, in)
		}
	}
	for i := s.first; i < s.end && deeper != ""; i++ {
		if f.startsLine(i) {
			r.insert(f.tokens[i].Offset, deeper, nil)
		}
	}
	if f.isBody(at) {
		r.close(f, at, next)
	}
}

func (r *renderer) surroundInLine(f *function, at int, insertions []placed) {
	s := f.statements[at]
	first, last := f.tokens[s.first].Offset, end(f.tokens[s.end-1])
	if f.isBody(at) {
		r.insert(first, "{ ", nil)
	}
	for i := range insertions {
		in := &insertions[i]
		if text := strings.Join(strings.Fields(strings.Join(in.lines, " ")), " "); in.after {
			r.insert(last, " "+text, in)
		} else {
			r.insert(first, text+" ", in)
		}
	}
	if f.isBody(at) {
		r.insert(last, " }", nil)
	}
}

// open adds the opening brace of a branch, and returns by how much its statement has to move in.
func (r *renderer) open(f *function, body int) (deeper string) {
	head, style := f.statements[body-1], f.style()
	if !style.ownLine {
		r.insert(end(f.tokens[head.end-1]), style.gap+"{", nil)
		return ""
	}
	under, _ := f.nextLine(head.end - 1)
	r.insert(under, f.indentOf(head.first)+style.gap+"{"+style.lineEnd, nil)
	if f.indentAt(body) == f.indentOf(head.first)+style.gap {
		return strings.TrimPrefix(style.step, style.gap)
	}
	return ""
}

func (r *renderer) close(f *function, body, nextLine int) {
	style, after := f.style(), f.statements[body+1].first
	indent := f.indentOf(f.statements[body-1].first)
	if style.ownLine {
		indent += style.gap
	}
	if f.word(after) == "else" && style.joinsElse && f.tokens[after].Offset == nextLine+len(indent) {
		r.insert(f.tokens[after].Offset, "} ", nil)
	} else {
		r.insert(nextLine, indent+"}"+style.lineEnd, nil)
	}
}

// indentAt returns the indentation of a new statement that is put before another.
func (f *function) indentAt(at int) string {
	s := f.statements[at]
	if s.kind != statements.Close && s.kind != statements.Label && s.kind != statements.Directive {
		return f.indentOf(s.first)
	}
	for i := at - 1; i > 0 && f.statements[i].depth >= s.depth; i-- {
		other := f.statements[i]
		if other.depth == s.depth && (other.kind == statements.Simple || other.kind == statements.Head) && !f.isBody(i) && f.keyword(i) != ";" && f.startsLine(other.first) {
			return f.indentOf(other.first)
		}
	}
	return f.indentOf(s.first) + f.style().step
}

// apply returns a text with its edits made.
func apply(text string, edits []edit) string {
	var out strings.Builder
	done := 0
	for _, e := range edits {
		out.WriteString(text[done:e.from] + e.text)
		done = e.to
	}
	return out.String() + text[done:]
}
