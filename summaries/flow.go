package summaries

import (
	"github.com/saturnish/saturnish/internal/engine/models"
	"github.com/saturnish/saturnish/internal/link"
)

// Flow returns the model of f as saturnish's whole-program analysis needs it, or nil.
func (l *Library) Flow(f *link.Symbol) *models.Flow {
	s, _ := l.Model(f)
	if s == nil {
		return nil
	}
	m := &models.Flow{Rest: -1}
	for _, c := range s.model.clauses {
		c.addFlow(m)
	}
	return m
}

func (c clause) addFlow(m *models.Flow) {
	switch c.verb {
	case allocates, returnsStack:
		m.Allocates, m.Zeroed = true, c.zeroed
	case reallocates:
		m.Allocates, m.Moves = true, c.args
	case allocatesInto, reallocatesInto:
		m.Allocated = append(m.Allocated, c.args...)
	case copies:
		m.Copies = append(m.Copies, models.Transfer{From: c.args[0], To: c.args[1], Length: c.length})
	case fills:
		m.Fills = append(m.Fills, models.Transfer{To: c.args[0], From: c.args[1], Length: c.length})
	case zeroes:
		m.Fills = append(m.Fills, models.Transfer{To: c.args[0], From: -1, Length: c.length})
	case pointsInside:
		m.PointsIn = append(m.PointsIn, models.Transfer{To: c.args[0], From: c.args[1]})
	case sets, maySet:
		m.Overwrites = append(m.Overwrites, c.args...)
	case writes, allocatesPairInto:
		m.Chars = append(m.Chars, c.args...)
	case returnsArgument:
		m.Returns = append(m.Returns, c.args...)
	case returnsInside:
		m.ReturnsIn = append(m.ReturnsIn, c.args...)
	case mayFail, mayFindNothing:
		m.Fails = true
	case returnsTwice:
		m.ReturnsTwice = true
	case formats:
		m.Rest = c.args[0]
	case pure, harmless, exits:
		m.Rest = 0
	case keeps, adopts, advances:
		return // the pointer escapes
	default:
	}
	m.Inspects = append(m.Inspects, c.args...)
}
