package main

import (
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
)

// ballastSize is that of a block that is never touched. It takes no memory, and spares small heaps most of their collections.
const ballastSize = 24 << 20

// roomyHeap is how large the heap may grow before it is collected as often as Go would.
// Most of what an analysis allocates is short-lived, so on a small heap collecting takes a tenth of the time.
const roomyHeap = 320 << 20

// prepareHeap is for the commands that analyse a program. GOGC and GOMEMLIMIT have the last word.
func prepareHeap() {
	if os.Getenv("GOGC") != "" || os.Getenv("GOMEMLIMIT") != "" || !hasAmpleMemory() {
		return
	}
	askForHugePages()
	leaveRoom(struct{}{})
}

// leaveRoom sets the goal of the next collection, and has itself called again after it.
func leaveRoom(struct{}) {
	live := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
	metrics.Read(live)
	debug.SetGCPercent(heapGrowth(max(live[0].Value.Uint64(), ballastSize)))
	runtime.AddCleanup(new([32]byte), leaveRoom, struct{}{})
}

// heapGrowth returns by how many per cent a heap of this size may grow before the next collection.
func heapGrowth(live uint64) int { return max(100, int(100*roomyHeap/live)-100) }
