package cli

import (
	"os"
	"runtime"
	"runtime/debug"
)

// tuneHeap suits the collector to a heap of a few large arrays without pointers,
// unless GOGC is set. Collecting those is cheap, so the heap may grow by only a
// quarter in between. The ballast is never touched, and so takes no memory; it only
// spares a small heap many collections.
func tuneHeap() (ballast []byte) {
	if os.Getenv("GOGC") != "" {
		return nil
	}
	debug.SetGCPercent(-1)
	defer debug.SetGCPercent(25)
	ballast = make([]byte, 64<<20)

	// Page faults are a sixth of a short run. The first buffers reuse this freed span.
	if preferHugePages(make([]byte, 28<<20)) {
		runtime.GC()
	}
	return ballast
}
