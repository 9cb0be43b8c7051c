package summaries

import (
	"slices"

	"github.com/saturnish/saturnish/guards"
	"github.com/saturnish/saturnish/internal/engine/history"
	"github.com/saturnish/saturnish/internal/engine/memory"
)

// collectOwnership lists what the function releases and what it lets escape.
func (d *draft) collectOwnership() {
	d.beyond = d.m.Facts.Reduce(d.m.Beyond)
	d.collectReleases()
	d.collectEscapes()
}

func (d *draft) collectReleases() {
	for _, r := range d.m.Releases {
		c := r.Cell.Whole()
		g := d.m.Facts.Reduce(r.Guard)
		if g == guards.False || !c.Interface && !slices.Contains(d.objects, c) {
			continue
		}
		if c.Interface && !d.nameable(r.Cell, maxDepth) || !c.Interface && c != r.Cell {
			d.m.Escape(c.Term, d.m.Facts.Reduce(r.Tried), d.omitted)
			continue
		}
		made := release{d.m.Offset(r.Cell.Term, r.Off), g, r.Family, r.Trail, d.placeOf(r.Cell, r.Seq)}
		same := func(e release) bool { return e.pointer == made.pointer && e.family == made.family }
		switch i := slices.IndexFunc(d.releases, same); {
		case i >= 0:
			d.releases[i].guard = d.b.Or(d.releases[i].guard, g)
		case len(d.releases) < maxReleases || c.Kind == memory.Param:
			d.releases = append(d.releases, made)
		default:
			d.m.Escape(c.Term, d.m.Facts.Reduce(r.Tried), d.omitted)
		}
	}
}

// spreadEscapes lets the contents of escaped private cells escape, since the
// caller will never see those cells.
func (d *draft) spreadEscapes() {
	const rounds = 3 // by guard; after them a cell's contents escape outright, which ends cycles
	spread := map[*memory.Cell]guards.Guard{}
	for round, changed := 0, true; changed; round++ {
		changed = false
		for _, c := range d.m.Cells[1:] {
			fate := d.m.Fate(c)
			if !c.Private() || fate.Escaped == spread[c] || spread[c] == guards.True {
				continue
			}
			spread[c], changed = fate.Escaped, true
			if round >= rounds {
				spread[c] = guards.True
			}
			d.m.Share(c.Term, memory.Everything, d.m.Facts.Reduce(spread[c]), fate.Why)
			for _, s := range d.m.Slots(c) {
				d.m.EscapeFrom(c, s.Value, d.m.Facts.Reduce(fate.Kept), fate.Why)
			}
		}
	}
}

// collectEscapes replaces the escapes and shares of the draft by those of the machine.
func (d *draft) collectEscapes() {
	d.spreadEscapes()
	d.fills = slices.DeleteFunc(d.fills, func(f fill) bool { return f.kind == shareFill })
	var escapes []escape
	var shares []fill
	// With too many, fewer and shallower ones stand for all below them.
	for _, limit := range []escapeLimit{{maxDepth, false, maxEscapes}, {2, false, maxEscapes}, {1, true, 2 * maxEscapes}, {0, true, 0}} {
		if escapes, shares = d.escapesWithin(limit); len(escapes)+len(shares) <= limit.entries {
			break
		}
	}
	d.escapes, d.fills = escapes, append(shares, d.fills...)
}

// escaped returns when the caller must take c to have escaped.
func (d *draft) escaped(c *memory.Cell) guards.Guard {
	if d.m.Fate(c).Escaped == guards.False || c.Kind == memory.Global || d.b.Bits(c.Term) < descriptorBits {
		return guards.False
	}
	// A cursor into a string that is only read may have been lost track of, but takes no ownership.
	if types := d.m.Func.Unit.Types; c.Kind == memory.Param && types[c.Var.Type].ElemConst && types[types[c.Var.Type].Elem].Size == 1 {
		return d.m.Facts.Reduce(d.m.Fate(c).Kept)
	}
	return d.m.Facts.Reduce(d.m.Fate(c).Escaped)
}

type escapeLimit struct {
	depth   uint8
	whole   bool // the deepest cells are shared whole, not member by member
	entries int
}

func (d *draft) escapesWithin(limit escapeLimit) (escapes []escape, shares []fill) {
	depth := limit.depth
	addEscape := func(c *memory.Cell, g guards.Guard) {
		if i := slices.IndexFunc(escapes, func(e escape) bool { return e.pointer == c.Term }); i >= 0 {
			escapes[i].guard = d.b.Or(escapes[i].guard, g)
		} else {
			escapes = append(escapes, escape{c.Term, g, d.m.Fate(c).Kept != guards.False, d.m.Fate(c).Why.Approximation})
		}
	}
	addShare := func(c *memory.Cell, r memory.Range, g guards.Guard, why *history.Mark) {
		for c.Kind == memory.Element || !d.nameable(c, depth) {
			c, r = c.Parent, memory.Range{Lo: c.Off, Hi: c.Off + c.Size}
			if r.Lo == r.Hi {
				r = memory.Everything
			}
		}
		if limit.whole && c.Depth == depth {
			r = memory.Everything
		}
		same := func(f fill) bool { return f.pointer == c.Term && f.Range == r }
		if i := slices.IndexFunc(shares, same); i >= 0 {
			shares[i].guard = d.b.Or(shares[i].guard, g)
		} else if c.Root().Kind != memory.Global || d.globals[1] != guards.True && len(shares) < maxGlobalEffects {
			shares = append(shares, fill{Range: r, kind: shareFill, pointer: c.Term, guard: g, why: why.Approximation})
		}
	}
	for _, c := range d.m.Cells[1:] {
		switch g := d.escaped(c); {
		case g == guards.False:
		case c.Root().Kind == memory.Global && d.globals[1] == guards.True:
		case d.nameable(c, depth) || slices.Contains(d.objects, c):
			addEscape(c, g)
		case c.Interface && depth == 0:
			addShare(c.Root(), memory.Everything, g, d.m.Fate(c).Why)
		case c.Interface:
			addShare(c.Parent, memory.Range{Lo: c.Off, Hi: c.Off + c.Size}, g, d.m.Fate(c).Why)
		}
	}
	for _, s := range d.m.Shares {
		if g := d.m.Facts.Reduce(s.Guard); g != guards.False {
			addShare(s.Cell, s.Range, g, s.Why)
		}
	}
	return escapes, shares
}

// trustSign deals with a function that hands out blocks and returns a count. That
// the count could also be negative, and so look like an error code, is no leak.
func (d *draft) trustSign() {
	if len(d.objects) == 0 || d.result == 0 || d.b.Term(d.result).Traits&guards.Pointer != 0 {
		return
	}
	for _, alt := range d.leaves(d.result) {
		negative := d.b.Compare(guards.SLt, alt.value, d.b.Const(d.b.Bits(alt.value), 0))
		if negative == guards.False || d.solver.Refutes(d.m.When(d.b.And(alt.guard, negative.Not()))) {
			continue
		}
		for _, o := range d.objects {
			d.m.LoseTrack(o.Term, d.b.And(alt.guard, negative), d.omitted)
		}
	}
}
