package ownership

import (
	"slices"
	"testing"

	"pgregory.net/rapid"
)

var offsets = rapid.OneOf(rapid.Int64Range(-64, 64), rapid.Just(int64(anywhere)), rapid.Int64())

func TestContentTableIsAMap(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var table contentTable
		want := map[ref]valueID{}
		for range rapid.IntRange(0, 300).Draw(t, "steps") {
			at := refAt(valueID(rapid.IntRange(0, 9).Draw(t, "holder")), offsets.Draw(t, "off"))
			if got := table.at(at.value, at.off); got != want[at] {
				t.Fatalf("%v holds %d, want %d", at, got, want[at])
			}
			want[at] = valueID(rapid.IntRange(1, 99).Draw(t, "content"))
			table.set(at.value, at.off, want[at])
		}
	})
}

// The hash leaves out the traits, so these collide.
func TestSetKeepsEachItemOnce(t *testing.T) {
	var s set[effect]
	rapid.Check(t, func(t *rapid.T) {
		s.reset()
		var want []effect
		for range rapid.IntRange(0, 300).Draw(t, "steps") {
			e := effect{ref: refAt(1, offsets.Draw(t, "off")), traits: traits{certain: rapid.Bool().Draw(t, "certain")}}
			known := slices.Contains(want, e)
			if s.has(e) != known || s.add(e) == known {
				t.Fatalf("%v: want known to be %v", e, known)
			}
			if !known {
				want = append(want, e)
			}
		}
		if !slices.Equal(s.items, want) {
			t.Fatalf("got %v, want %v", s.items, want)
		}
	})
}

func TestSlabListsDoNotOverlap(t *testing.T) {
	var s slab[int]
	for range 2 {
		s.reset()
		var lists [][]int
		for n := range 600 {
			list := s.zeroed(n)
			if list == nil || cap(list) != n || slices.ContainsFunc(list, func(x int) bool { return x != 0 }) {
				t.Fatalf("a list of %d is %v", n, list)
			}
			for i := range list {
				list[i] = n
			}
			lists = append(lists, list)
		}
		for n, list := range lists {
			if slices.ContainsFunc(list, func(x int) bool { return x != n }) {
				t.Fatalf("the list of %d is overwritten", n)
			}
		}
	}
}
