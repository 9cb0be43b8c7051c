package pointsto

import (
	"golang.org/x/tools/container/intsets"

	"github.com/saturnish/saturnish/internal/ir"
	"github.com/saturnish/saturnish/internal/link"
)

// A footprint is the objects in which some code may store pointers.
type footprint struct {
	objects intsets.Sparse
	outside bool // also those that have escaped, and those that callbacks write
	calls   []*link.Symbol
}

func (r *Result) written(fp *footprint, in *instance, pointer ir.Operand) {
	for _, p := range r.operand(in, pointer) {
		fp.objects.Insert(p.id)
		fp.outside = fp.outside || p.Kind == Unknown
	}
}

func (r *Result) operand(in *instance, o ir.Operand) []Place {
	if p, ok := r.g.place(in, o); ok {
		return []Place{p}
	}
	if n := in.nodes[o.Index]; n != 0 {
		return r.g.places(n)
	}
	return nil
}

func (r *Result) addCall(fp *footprint, in *instance, t *target) {
	fp.outside, fp.calls = fp.outside || t.outside, append(fp.calls, t.bodies...)
	for _, pointer := range t.written {
		r.written(fp, in, pointer)
	}
}

// own returns the footprint of f without its callees. That of nil is that of code outside the program.
func (r *Result) own(f *link.Symbol) *footprint {
	if r.changes[f] != nil {
		return r.changes[f]
	}
	fp := &footprint{}
	r.changes[f] = fp
	for _, in := range r.byCode[f] {
		for i := range in.statements {
			s := &in.statements[i]
			if fp.outside = fp.outside || s.volatile; s.op == store || s.op == blit {
				r.written(fp, in, s.a)
			}
		}
		for _, t := range in.calls {
			r.addCall(fp, in, t)
		}
	}
	if f == nil {
		for _, in := range r.g.all {
			if in.open && !in.symbol.IsMain() {
				fp.calls = append(fp.calls, in.symbol)
			}
		}
	}
	return fp
}

// close adds to fp what its callees do, and theirs.
func (r *Result) close(fp *footprint) {
	seen := map[*link.Symbol]bool{}
	for work := fp.calls; len(work) > 0 || fp.outside && !seen[nil]; {
		var f *link.Symbol
		if len(work) > 0 {
			f, work = work[len(work)-1], work[:len(work)-1]
		}
		if !seen[f] {
			own := r.own(f)
			fp.objects.UnionWith(&own.objects)
			seen[f], fp.outside, work = true, fp.outside || own.outside, append(work, own.calls...)
		}
	}
	fp.calls = nil
}
