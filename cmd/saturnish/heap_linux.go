package main

import (
	"bytes"
	"math"
	"os"
	"runtime"
	"strconv"
	"syscall"
)

// hugeHeap is how much of the heap is asked to have huge pages. Few runs need more.
const hugeHeap = 512 << 20

// askForHugePages spares a short run up to a third of its time, which goes to the faults of small pages,
// most of all in a virtual machine. Linux often gives huge ones only on request, and Go makes none.
// So a large block is marked and freed untouched: the heap then grows into it.
func askForHugePages() {
	if mode, _ := os.ReadFile("/sys/kernel/mm/transparent_hugepage/enabled"); bytes.Contains(mode, []byte("[madvise]")) {
		_ = syscall.Madvise(make([]byte, hugeHeap), syscall.MADV_HUGEPAGE) // small pages will do
		runtime.GC()
	}
}

// hasAmpleMemory reports whether a block of hugeHeap is sure to be had, and small beside what there is.
func hasAmpleMemory() bool {
	if limit, err := os.ReadFile("/sys/fs/cgroup/memory.max"); err == nil {
		if n, err := strconv.ParseUint(string(bytes.TrimSpace(limit)), 10, 64); err == nil && n < 4*hugeHeap {
			return false
		}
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
