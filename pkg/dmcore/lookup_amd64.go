package dmcore

import (
	"math"

	"golang.org/x/sys/cpu"
)

// runVector is runPlain for the first entries, four at a time.
func (l *lookup) runVector(cols []uint32, counts, out []float64) (done int, missing uint64) {
	if done = len(cols) &^ 3; done == 0 || !cpu.X86.HasAVX2 || len(l.table) > math.MaxInt32 {
		return 0, 0
	}
	return done, lookupAVX2(l, &cols[0], &counts[0], &out[0], done, nearTie*nearTie)
}

//go:noescape
func lookupAVX2(l *lookup, cols *uint32, counts, out *float64, n int, leastSquare float64) (missing uint64)
