package mend

import (
	"bytes"
	"context"
	"encoding/gob"
	"fmt"
	"slices"

	"github.com/saturnish/saturnish/internal/report/finding"
)

// A round of proof costs about as much as a check with a warm cache, so a report can afford few. With more than
// fewLeaks it has one in a program of more than smallProgram functions, and none in one of more than hugeProgram.
const (
	reportRounds = 4
	fewLeaks     = 10
	smallProgram = 500
	hugeProgram  = 20_000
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
	if err := p.run(ctx, m.affordableRounds(len(p.attempts)), false); err != nil {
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

func (m *Mender) affordableRounds(leaks int) int {
	switch size := m.report.Stats.Functions; {
	case leaks <= fewLeaks || size <= smallProgram:
		return reportRounds
	case size <= hugeProgram:
		return 1
	}
	return 0
}
