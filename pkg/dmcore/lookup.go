package dmcore

// A lookup gives the terms of one row's small counts as differences of two tables.
// lookup_amd64.s reads its fields.
type lookup struct {
	rowSums [maxDepth]float64 // Σ_{m<x} log(x/n + mt) for x = 1, 2 and so on
	table   []float64         // the kernel's
	stride  uint32            // its number of columns
	depth   uint32            // the largest count in both
	root    bool              // residuals are wanted, not terms
}

// lookupRun is the most entries that run takes: one for each bit of its result.
const lookupRun = 64

// run sets out for up to lookupRun entries, and returns a bit for each one that the
// tables cannot give. If out is counts, those keep their count.
func (l *lookup) run(cols []uint32, counts, out []float64) (missing uint64) {
	// The vector code checks no bounds, so a short slice must fail here.
	counts = counts[:len(cols)]
	out = out[:len(cols)]
	done, missing := l.runVector(cols, counts, out)
	return missing | l.runPlain(cols[done:], counts[done:], out[done:])<<done
}

// runPlain is run in plain Go. Its two remainders change no value. They show the
// compiler that the index and the shift are in range, so that it checks neither.
func (l *lookup) runPlain(cols []uint32, counts, out []float64) (missing uint64) {
	for i, col := range cols {
		level := uint64(int64(counts[i]) - 1)
		if level < uint64(l.depth) {
			c := l.rowSums[level%maxDepth] - l.table[level*uint64(l.stride)+uint64(col)]
			if c*c >= nearTie*nearTie {
				out[i] = finish(c, l.root)
				continue
			}
		}
		missing |= 1 << (uint(i) % lookupRun)
	}
	return missing
}
