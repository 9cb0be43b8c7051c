package confirm

import (
	"github.com/saturnish/saturnish/internal/engine/history"
	"github.com/saturnish/saturnish/internal/report/finding"
	"github.com/saturnish/saturnish/internal/wire"
	"github.com/saturnish/saturnish/summaries"
)

// A Candidate is a finding in one function, before the whole program has had its say. It holds no absolute position.
type Candidate struct {
	history.Trace
	Checker, Message, Condition string
	// Subject, Source and Sink are the source text that a fingerprint is made from, with Trace.Context.
	Subject, Source, Sink string

	Doubt Doubt
	// CheckerDoubt is set if the checker itself finds the evidence weak.
	CheckerDoubt string
	Open         []history.Point
	Loses        bool // it is about a lost block
	AtExit       bool // which the function holds until it returns
	Plain        bool // as in a Verdict
	// Debt is the number, from 1, of the function's debt that it comes from, or 0.
	Debt   int
	Lost   LostBlock
	Extent *finding.Extent
	// Ways lists the paths of a loss by kind, where they are known.
	Ways []history.Way
	// FindWays, if it is set, works those out. It is for when the run is finished, so that it has no bearing on any other answer.
	FindWays func() []history.Way
	// Entry is set if the function's callers have a say.
	Entry *Entry
	// UnlessHabitual and IfOwned are as in checkers.Finding.
	UnlessHabitual, IfOwned string
}

// A LostBlock is what a patch has to know of the block that a candidate is about.
type LostBlock struct {
	How                     finding.LossKind
	Subject, Member, Family string   // as in a memmodel.Event
	Allocators              []string // the function's own callee first, and then those that it has the block from
}

// An Entry is what a candidate asks of the state at the entry of a function.
type Entry struct {
	// Conditions holds, as a summary does, Verdict.Paths and Verdict.Needs.
	Conditions *summaries.Summary
	// Unproven is set if it needs something that there is no evidence for yet.
	Unproven bool
	// Members and Combined are as in a Verdict.
	Members  []string
	Combined bool
}

// Code writes or reads c, apart from what only Refine reads.
func (c *Candidate) Code(w *wire.Codec) {
	c.Trace.Code(w)
	wire.String(w, &c.Checker, &c.Message, &c.Condition, &c.Subject, &c.Source, &c.Sink, &c.CheckerDoubt, &c.UnlessHabitual, &c.IfOwned)
	c.Doubt.Code(w)
	wire.Bool(w, &c.Plain)
	wire.Int(w, &c.Debt)
	wire.Int(w, &c.Lost.How)
	wire.String(w, &c.Lost.Subject, &c.Lost.Member, &c.Lost.Family)
	wire.List(w, &c.Lost.Allocators, func(name *string) { wire.String(w, name) })
	wire.List(w, &c.Ways, func(way *history.Way) { way.Code(w) })
	codeEntry(w, &c.Entry)
	codeExtent(w, &c.Extent)
}

func codeExtent(w *wire.Codec, at **finding.Extent) {
	present := *at != nil
	if wire.Bool(w, &present); !present {
		return
	}
	if w.Reading() {
		*at = new(finding.Extent)
	}
	e := *at
	wire.Bool(w, &e.Before, &e.Write)
	for _, q := range [...]*finding.Quantity{&e.Size, &e.Offset, &e.Width} {
		wire.String(w, &q.Text)
		wire.Int(w, &q.Value)
		wire.Bool(w, &q.Fixed)
	}
}

func codeEntry(w *wire.Codec, at **Entry) {
	present := *at != nil
	if wire.Bool(w, &present); !present {
		return
	}
	var data []byte
	if w.Reading() {
		*at = &Entry{Conditions: new(summaries.Summary)}
	} else {
		data, _ = (*at).Conditions.MarshalBinary() // it cannot fail
	}
	e := *at
	wire.Bool(w, &e.Unproven, &e.Combined)
	wire.List(w, &e.Members, func(name *string) { wire.String(w, name) })
	if wire.Blob(w, &data); w.Reading() && e.Conditions.UnmarshalBinary(data) != nil {
		w.Fail()
	}
}
