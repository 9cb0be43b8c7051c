package bounds

import (
	"slices"

	"github.com/saturnish/saturnish/guards"
)

// A sum is a constant plus multiples of unknowns, which are in order.
type sum struct {
	constant int64
	addends  []addend
}

// An addend's unknown is any term that is no sum itself.
type addend struct {
	unknown guards.Term
	factor  int64
	signed  bool // how it is widened
}

func (s sum) isConstant() bool { return len(s.addends) == 0 }

func (s sum) moved(by int64) sum { return sum{s.constant + by, s.addends} }

func (s sum) times(k int64) sum { return sum{}.plus(s, k) }

// plus returns s + k*t.
func (s sum) plus(t sum, k int64) sum {
	result := sum{s.constant + k*t.constant, s.addends}
	if len(t.addends) > 0 {
		result.addends = slices.Clone(s.addends)
	}
	for _, a := range t.addends {
		i, found := slices.BinarySearchFunc(result.addends, a, func(x, y addend) int { return int(x.unknown - y.unknown) })
		if a.factor *= k; found {
			result.addends[i].factor += a.factor
		} else {
			result.addends = slices.Insert(result.addends, i, a)
		}
		if result.addends[i].factor == 0 {
			result.addends = slices.Delete(result.addends, i, i+1)
		}
	}
	return result
}

func (s sum) factorOf(unknown guards.Term) int64 {
	if i := slices.IndexFunc(s.addends, func(a addend) bool { return a.unknown == unknown }); i >= 0 {
		return s.addends[i].factor
	}
	return 0
}

// as returns k and c such that s is k*t + c.
func (s sum) as(t sum) (k, c int64, ok bool) {
	if t.isConstant() || len(s.addends) != len(t.addends) {
		return 0, 0, false
	}
	k = s.addends[0].factor / t.addends[0].factor
	for i, a := range s.addends {
		if a.unknown != t.addends[i].unknown || a.factor != k*t.addends[i].factor {
			return 0, 0, false
		}
	}
	return k, s.constant - k*t.constant, true
}

// tightened returns the sum with the smallest factors that is at most 0 exactly where s is.
func (s sum) tightened() sum {
	var divisor int64
	for _, a := range s.addends {
		for rest := max(a.factor, -a.factor); rest != 0; {
			divisor, rest = rest, divisor%rest
		}
	}
	if divisor <= 1 {
		return s
	}
	result := sum{s.constant / divisor, slices.Clone(s.addends)}
	if s.constant%divisor > 0 {
		result.constant++
	}
	for i := range result.addends {
		result.addends[i].factor /= divisor
	}
	return result
}

// isModest reports whether a sum is short, and its numbers are safe to compute with.
func (s sum) isModest() bool {
	return len(s.addends) <= maxAddends && modest(s.constant) && !slices.ContainsFunc(s.addends, func(a addend) bool { return !modest(a.factor) })
}

func modest(n int64) bool { return -maxNumber < n && n < maxNumber }
