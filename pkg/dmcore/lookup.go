package dmcore

// A lookup gives the terms of one row's small counts as differences of two tables.
type lookup struct {
	rowSums [maxDepth]float64 // Σ log(x/n + mt) for x = 1, 2 and so on
	table   []float64         // the kernel's
	stride  uint32            // its number of columns
	depth   uint32            // the largest count in both
	root    bool
}

// run sets out for up to 64 entries, and returns a bit for each one that the tables
// cannot give. If out is counts, those keep their count.
func (l *lookup) run(cols []uint32, counts, out []float64) (missing uint64) {
	counts, out = counts[:len(cols)], out[:len(cols)]
	done, missing := l.runVector(cols, counts, out)
	return missing | l.runPlain(cols[done:], counts[done:], out[done:])<<done
}

func (l *lookup) runPlain(cols []uint32, counts, out []float64) (missing uint64) {
	for i, col := range cols {
		if x := uint64(int64(counts[i]) - 1); x < uint64(l.depth) {
			if c := l.rowSums[x%maxDepth] - l.table[x*uint64(l.stride)+uint64(col)]; c*c >= nearTie*nearTie {
				out[i] = finish(c, l.root)
				continue
			}
		}
		missing |= 1 << (i & 63)
	}
	return missing
}
