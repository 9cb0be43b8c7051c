package driver

import (
	"crypto/sha256"
	"fmt"
	"slices"
	"sync"

	"github.com/saturnish/saturnish/internal/engine/confirm"
	"github.com/saturnish/saturnish/internal/link"
	"github.com/saturnish/saturnish/internal/wire"
)

// A function's result is a pure function of its code and of what it asked about the
// rest of the program. The cache keeps each result with those questions and digests
// of their answers, and a result is reused if the answers are still the same. So an
// edit that leaves a summary as it was goes no further.

type digest [16]byte

func digestOf(data []byte) (d digest) {
	sum := sha256.Sum256(data)
	copy(d[:], sum[:])
	return d
}

func (d *digest) code(c *wire.Codec) {
	data := d[:]
	if wire.Blob(c, &data); c.Reading() {
		copy(d[:], data)
	}
}

type questionKind uint8

const (
	askSummary    questionKind = iota
	askDefinition              // a global's contents, or the body of a function that is inlined
	askCallees
)

type question struct {
	kind         questionKind
	key          string
	block, index int
}

type dependency struct {
	question
	answer digest
}

type definition struct {
	once            sync.Once
	whole, declared digest
}

// definition identifies a symbol's code or contents, and what the names in it mean.
func (a *Analysis) definition(s *link.Symbol) digest {
	known := &a.definitions[s.ID]
	known.once.Do(func() {
		text := fmt.Append(s.Digest[:], s.Key, s.Decl.Kind, s.Constant, s.Aliased, s.Decl.Const, s.Decl.Static, s.Decl.InSystem, s.HasBody(), s.Attrs)
		for _, ref := range s.Refs {
			text = append(append(text, 0), ref.Key...)
		}
		known.whole = digestOf(text)
		known.declared = digestOf(fmt.Append(nil, s.Name(), s.Decl.InSystem, s.HasBody(), s.Attrs))
	})
	return known.whole
}

func (a *Analysis) answer(t *task, q question) digest {
	s := a.Program.Lookup(q.key)
	if s == nil {
		return digest{}
	}
	whole := a.definition(s)
	switch q.kind {
	case askCallees:
		targets, open := a.callees(s, q.block, q.index)
		text := fmt.Append(nil, open)
		for _, target := range targets {
			text = append(append(text, 0), target.Key...)
		}
		return digestOf(text)
	case askDefinition:
		return whole
	case askSummary:
	}
	text := append([]byte(nil), a.definitions[s.ID].declared[:]...)
	if model, description := a.opts.Library.Model(s); model != nil {
		return digestOf(append(text, description...))
	}
	if callee := a.functions[s.ID]; callee != nil {
		if other, recursive := t.sees(callee); other != nil {
			text = append(text, a.resultOf(other).digest[:]...)
		} else {
			text = fmt.Append(text, recursive)
		}
	}
	return digestOf(text)
}

// identity covers all that a task's result depends on without asking.
func (a *Analysis) identity(t *task) digest {
	whole := a.definition(t.Symbol)
	text := fmt.Append(whole[:], t.Called, t.reports(), a.unneeded(t), t.Unit.Files[t.Start.File], t.audits)
	for _, d := range a.debts(t) {
		text = d.AppendDigest(text)
	}
	if q := t.question; q != nil {
		conditions, _ := q.Entry.Conditions.MarshalBinary() // it cannot fail
		text = fmt.Append(append(text, conditions...), q.Callee.Key, q.Entry.Unproven)
	}
	return digestOf(text)
}

// recall returns a stored result of t that still holds, or nil.
func (a *Analysis) recall(t *task) *result {
	var known []stored
	if a.earlier != nil {
		known = a.earlier[a.identity(t)]
	} else if a.opts.Cache != nil {
		for _, data := range a.fileCache(t.Unit).entries[a.identity(t)] {
			known = append(known, stored{data: data})
		}
	}
next:
	for _, s := range known {
		r := &result{stored: s.data, original: s.original}
		c := wire.Reader(s.data)
		if r.code(c); c.Finish() != nil {
			continue
		}
		for _, d := range r.dependencies {
			if a.answer(t, d.question) != d.answer {
				continue next
			}
		}
		r.recalled, r.dependencies = true, nil
		return r
	}
	return nil
}

// encode gives a new result the digest of its summary.
func (r *result) encode() {
	if r.digest != (digest{}) {
		return
	}
	if s := r.summary(); s != nil {
		r.encoded, _ = s.MarshalBinary() // it cannot fail
	}
	r.digest = digestOf(r.encoded)
}

// seal prepares a new result to be stored. Those of its callees must have been encoded.
func (a *Analysis) seal(t *task, r *result) {
	if r.stored != nil {
		return
	}
	r.encode()
	for _, q := range r.questions {
		r.dependencies = append(r.dependencies, dependency{q, a.answer(t, q)})
	}
	c := new(wire.Codec)
	r.code(c)
	r.stored, r.dependencies, r.questions = c.Bytes(), nil, nil
}

// distinct returns each question once.
func distinct(questions []question) []question {
	asked := map[question]bool{}
	return slices.Clone(slices.DeleteFunc(questions, func(q question) bool {
		again := asked[q]
		asked[q] = true
		return again
	}))
}

func (r *result) code(c *wire.Codec) {
	wire.List(c, &r.dependencies, func(d *dependency) {
		wire.Int(c, &d.kind)
		wire.String(c, &d.key)
		wire.Int(c, &d.block, &d.index)
		d.answer.code(c)
	})
	wire.Blob(c, &r.encoded)
	r.digest.code(c)
	wire.Int(c, &r.outline)
	wire.String(c, &r.incomplete)
	r.answer.Code(c)
	wire.List(c, &r.checked, func(name *string) { wire.String(c, name) })
	r.limits.Code(c)
	wire.List(c, &r.safety, func(s *confirm.Safety) { wire.Int(c, s) })
	wire.List(c, &r.findings, func(f *confirm.Candidate) { f.Code(c) })
}
