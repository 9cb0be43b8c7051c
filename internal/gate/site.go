package gate

import (
	"encoding/binary"
	"encoding/hex"
	"fmt"
	"slices"
	"strings"
)

// What each statement of a site counts for, nearest first. The one just before a
// finding is usually its condition, and what leads up to a finding says more
// about it than what follows.
var (
	weightsBefore = [...]float64{6, 4, 3, 2}
	weightsAfter  = [...]float64{4, 2, 1}
)

const (
	weightAt = 3

	// maxDrift is how many statements may come between a neighbour and the
	// finding before the neighbour stops counting: about one new error check.
	maxDrift = 6

	hashSize = 4
)

// A site is the statement at a finding and its neighbours. The zero site belongs
// to a finding whose function is not in the source.
type site struct {
	before []statementHash // nearest first
	at     []statementHash // one, or none
	after  []statementHash
}

func siteAt(b *body, at int) site {
	if b == nil {
		return site{}
	}
	s := site{at: []statementHash{b.statements[at].hash}}
	for i := at - 1; i >= max(0, at-len(weightsBefore)); i-- {
		s.before = append(s.before, b.statements[i].hash)
	}
	for i := at + 1; i < min(len(b.statements), at+1+len(weightsAfter)); i++ {
		s.after = append(s.after, b.statements[i].hash)
	}
	return s
}

func (s site) equal(t site) bool {
	return slices.Equal(s.before, t.before) && slices.Equal(s.at, t.at) && slices.Equal(s.after, t.after)
}

// similarity says how much of s is found around a statement of b, from 0 to 1.
func (s site) similarity(b *body, at int) float64 {
	if b == nil || len(s.at) == 0 {
		return 0
	}
	var found, sought float64
	seek := func(m statementHash, weight float64, distance, direction int) {
		// A statement that the function repeats says little about the position.
		weight /= float64(max(1, b.count[m]))
		sought += weight
		found += weight * b.scoreNear(m, at, distance, direction)
	}
	seek(s.at[0], weightAt, 0, 0)
	for i, m := range s.before {
		seek(m, weightsBefore[i], i+1, -1)
	}
	for i, m := range s.after {
		seek(m, weightsAfter[i], i+1, +1)
	}
	return found / sought
}

// scoreNear is 1 if m stands at the distance from a statement where it used to. It is
// less the further m has drifted, and half if only its shape is left.
func (b *body) scoreNear(m statementHash, at, distance, direction int) float64 {
	best := 0.0
	for d := min(distance, 1); d <= distance+maxDrift; d++ {
		i := at + d*direction
		if i < 0 || i >= len(b.statements) {
			break
		}
		closeness := 2 / float64(2+max(d-distance, distance-d))
		switch other := b.statements[i].hash; {
		case other == m:
			best = max(best, closeness)
		case other.shape == m.shape && b.count[m] == 0:
			best = max(best, closeness/2)
		}
	}
	return best
}

// MarshalText writes s as "before-at-after", eight hexadecimal digits to a hash.
func (s site) MarshalText() ([]byte, error) {
	var groups []string
	for _, hashes := range [][]statementHash{s.before, s.at, s.after} {
		var raw []byte
		for _, m := range hashes {
			raw = binary.BigEndian.AppendUint16(binary.BigEndian.AppendUint16(raw, m.shape), m.text)
		}
		groups = append(groups, hex.EncodeToString(raw))
	}
	return []byte(strings.Join(groups, "-")), nil
}

func (s *site) UnmarshalText(text []byte) error {
	*s = site{}
	groups := strings.Split(string(text), "-")
	lists := []*[]statementHash{&s.before, &s.at, &s.after}
	limits := []int{len(weightsBefore), 1, len(weightsAfter)}
	if len(groups) != len(lists) {
		return fmt.Errorf("%q is not a site", text)
	}
	for i, group := range groups {
		raw, err := hex.DecodeString(group)
		if err != nil || len(raw)%hashSize != 0 || len(raw) > hashSize*limits[i] {
			return fmt.Errorf("%q is not a site", text)
		}
		for ; len(raw) > 0; raw = raw[hashSize:] {
			*lists[i] = append(*lists[i], statementHash{binary.BigEndian.Uint16(raw), binary.BigEndian.Uint16(raw[2:])})
		}
	}
	return nil
}
