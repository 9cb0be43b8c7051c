package main

import "testing"

func TestOnlyASmallHeapGetsRoom(t *testing.T) {
	for live, want := range map[uint64]int{roomyHeap / 8: 700, roomyHeap / 2: 100, 4 * roomyHeap: 100} {
		if got := heapGrowth(live); got != want {
			t.Errorf("a heap of %d MB may grow by %d%%; want %d%%", live>>20, got, want)
		}
	}
}
