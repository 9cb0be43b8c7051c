package mend

import (
	"bytes"
	"context"
	"encoding/gob"
	"fmt"
	"slices"

	"github.com/saturnish/saturnish/internal/report/finding"
)

// A round of proof infers ownership anew, and costs about a tenth of a check with an empty cache. So only a small program,
// or the few findings of a gate, can afford reportRounds. Any other report has one, and none with more than manyLeaks.
const (
	reportRounds = 4
	smallProgram = 100 // functions
	fewLeaks     = 10
	manyLeaks    = 50
)

// An offer is a finding's fix, as the cache keeps it.
type offer struct {
	Edits []finding.Edit
	Note  string
}

// Offer gives those findings their fixes for which one can be proven at a cost that suits a report.
func (m *Mender) Offer(ctx context.Context, findings []finding.Finding) error {
	if !slices.ContainsFunc(findings, CanMend) {
		return nil
	}
	name := []byte("fixes")
	for _, f := range findings {
		name = fmt.Append(name, f.File, f.Line, f.Fingerprint)
	}
	var offers []offer
	if data, ok := m.session.Recall(name); ok && gob.NewDecoder(bytes.NewReader(data)).Decode(&offers) == nil && len(offers) == len(findings) {
		for i, o := range offers {
			findings[i].Fix, findings[i].FixNote = o.Edits, o.Note
		}
		return nil
	}
	p := m.newProof(findings)
	if err := p.run(ctx, m.affordableRounds(len(p.attempts), len(findings)), false); err != nil {
		return err
	}
	p.attach()
	offers = nil
	for _, f := range findings {
		offers = append(offers, offer{f.Fix, f.FixNote})
	}
	var data bytes.Buffer
	if gob.NewEncoder(&data).Encode(offers) == nil {
		m.session.Keep(name, data.Bytes())
	}
	return nil
}

func (m *Mender) affordableRounds(leaks, shown int) int {
	switch isGate := shown < m.certain; {
	case m.report.Stats.Functions <= smallProgram || isGate && leaks <= fewLeaks:
		return reportRounds
	case leaks <= manyLeaks:
		return 1
	}
	return 0
}
