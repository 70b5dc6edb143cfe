package cli

import (
	"os"
	"runtime"
	"runtime/debug"
)

const (
	// The heap is a few large arrays without pointers. Collecting those is cheap, so it may
	// grow by only a quarter in between.
	gcPercent = 25
	// The ballast is never touched, and so takes no memory. It only spares a small heap many collections.
	ballastBytes = 64 << 20
	// Page faults are a sixth of a short run, so this much is marked for huge pages and
	// freed, for the first buffers to reuse.
	hugeSpanBytes = 28 << 20
)

// tuneHeap suits the collector to the tools, unless GOGC is set. The caller keeps the ballast alive.
func tuneHeap() (ballast []byte) {
	if os.Getenv("GOGC") != "" {
		return nil
	}
	debug.SetGCPercent(-1) // or these allocations would start a collection
	defer debug.SetGCPercent(gcPercent)
	ballast = make([]byte, ballastBytes)
	marked := preferHugePages(make([]byte, hugeSpanBytes))
	if marked {
		runtime.GC()
	}
	return ballast
}
