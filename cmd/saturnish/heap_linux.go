package main

import (
	"bytes"
	"math"
	"os"
	"runtime"
	"syscall"
)

// hugeHeap is how much of the heap is asked to have huge pages. Few runs need more.
const hugeHeap = 512 << 20

// A short run spends up to a third of its time on the faults of small pages, most of all in a virtual
// machine. Linux often gives huge ones only on request, and Go makes none. So a large block is marked
// and freed untouched: the heap then grows into it.
func init() {
	if !mayMarkHeap() {
		return
	}
	_ = syscall.Madvise(make([]byte, hugeHeap), syscall.MADV_HUGEPAGE) // small pages will do
	runtime.GC()
}

// mayMarkHeap reports whether the request is needed, and the block is sure to be had.
func mayMarkHeap() bool {
	mode, _ := os.ReadFile("/sys/kernel/mm/transparent_hugepage/enabled")
	if !bytes.Contains(mode, []byte("[madvise]")) {
		return false
	}
	const strict = "2"
	if overcommit, err := os.ReadFile("/proc/sys/vm/overcommit_memory"); err != nil || bytes.HasPrefix(overcommit, []byte(strict)) {
		return false
	}
	for _, resource := range []int{syscall.RLIMIT_AS, syscall.RLIMIT_DATA} {
		var limit syscall.Rlimit
		if syscall.Getrlimit(resource, &limit) != nil || limit.Cur != math.MaxUint64 {
			return false
		}
	}
	var system syscall.Sysinfo_t
	return math.MaxInt > math.MaxInt32 && syscall.Sysinfo(&system) == nil && float64(system.Totalram)*float64(system.Unit) >= 4*hugeHeap
}
