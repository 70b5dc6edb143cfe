package dmcore

import (
	"math"

	"golang.org/x/sys/cpu"
)

// runVector is runPlain for the first entries, four at a time. It returns how many it took.
func (l *lookup) runVector(cols []uint32, counts, out []float64) (done int, missing uint64) {
	const lanes = 4
	done = len(cols) &^ (lanes - 1)
	tooLarge := len(l.table) > math.MaxInt32 // a gather's indices are signed 32-bit integers
	if done == 0 || !cpu.X86.HasAVX2 || tooLarge {
		return 0, 0
	}
	return done, lookupAVX2(l, &cols[0], &counts[0], &out[0], done, nearTie*nearTie)
}

//go:noescape
func lookupAVX2(l *lookup, cols *uint32, counts, out *float64, n int, minSquare float64) (missing uint64)
