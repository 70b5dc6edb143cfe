package glm

import (
	"math"

	"dmkit/internal/base/buffer"
	"dmkit/internal/base/parallel"
	"dmkit/internal/base/special"
)

// scores gives t = ψ(k + x) − ψ(k), from a table for the usual counts.
type scores struct {
	k     float64
	table []float64
}

func newScores(k float64) scores {
	s := scores{k: k, table: make([]float64, 1<<12)}
	for x := 1; x < len(s.table); x++ {
		s.table[x] = s.table[x-1] + 1/(k+float64(x-1))
	}
	return s
}

// replace overwrites counts with their scores.
func (s scores) replace(counts []float64) {
	for i, x := range counts {
		if x < float64(len(s.table)) {
			counts[i] = s.table[int(x)]
		} else {
			counts[i] = special.Fresh(s.k, x) / s.k
		}
	}
}

// A scoredRow has a value for each feature that has counts in a row. At first that is t.
type scoredRow struct {
	index    int
	features []uint32
	values   []float64
}

// eachRow reads the counts. A goroutine's transform may change a row's values, in parallel with
// others. Then add gets the rows in their order.
func (f *fitter) eachRow(newTransform func() func(*scoredRow), add func(*scoredRow)) error {
	const cellsPerJob = 1 << 18
	t := newScores(f.k)
	rowsPerJob := max(cellsPerJob/len(f.cov), 1)
	return parallel.RangeInOrder(len(f.sizes), rowsPerJob, func() (func(lo, hi int) error, func()) {
		read := f.NewReader()
		transform := newTransform()
		var rows []scoredRow
		work := func(lo, hi int) error {
			rows = buffer.Extend(rows, hi-lo)[:hi-lo]
			for i := range rows {
				features, counts, err := read(lo + i)
				if err != nil {
					return err
				}
				t.replace(counts)
				row := &rows[i]
				row.index = lo + i
				row.features = append(row.features[:0], features...)
				row.values = append(row.values[:0], counts...)
				transform(row)
			}
			return nil
		}
		return work, func() {
			for i := range rows {
				add(&rows[i])
			}
		}
	})
}

// sumScores sets zt and rowT, at the current k.
func (f *fitter) sumScores() error {
	for _, column := range f.zt {
		clear(column)
	}
	f.rowT = make([]float64, len(f.sizes))
	sumRow := func(row *scoredRow) {
		var sum float64
		for i, j := range row.features {
			if f.setsSizes(int(j)) {
				sum += row.values[i]
			}
		}
		f.rowT[row.index] = sum
	}
	return f.eachRow(func() func(*scoredRow) { return sumRow }, func(row *scoredRow) {
		pattern := f.Design.patternOf(row.index)
		row.addTo(f.zt[pattern.level], 1)
		for _, z := range pattern.entries {
			row.addTo(f.zt[f.Design.levels+z.column], z.value)
		}
	})
}

func (row *scoredRow) addTo(sums []float64, factor float64) {
	for i, j := range row.features {
		sums[j] += factor * row.values[i]
	}
}

// addSparseSquares adds to each feature's Σm² what its counts make of Σ(t − m)², which is Σt·(t − 2m).
func (f *fitter) addSparseSquares(squares []float64) error {
	logK := math.Log(f.k)
	newTransform := func() func(*scoredRow) {
		var eta, m, d []float64
		return func(row *scoredRow) {
			eta = buffer.Resize(eta, len(row.features))
			m = buffer.Resize(m, len(eta))
			d = buffer.Resize(d, len(eta))
			pattern := f.Design.patternOf(row.index)
			for i, j := range row.features {
				eta[i] = f.sizes[row.index] - logK + f.beta[pattern.level][j]
			}
			for _, z := range pattern.entries {
				beta := f.beta[f.Design.levels+z.column]
				for i, j := range row.features {
					eta[i] += z.value * beta[j]
				}
			}
			special.Softplus(m, d, eta)
			for i, t := range row.values {
				row.values[i] = t * (t - 2*m[i])
			}
		}
	}
	return f.eachRow(newTransform, func(row *scoredRow) { row.addTo(squares, 1) })
}
