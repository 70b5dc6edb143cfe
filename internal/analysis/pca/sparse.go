package pca

// An entry is a value of a sparse matrix, at the row `to` and the column `from`.
type entry struct {
	to, from uint32
	value    float64
}

func transpose(entries []entry) {
	for i := range entries {
		e := &entries[i]
		e.to, e.from = e.from, e.to
	}
}

// addProductPlain adds a sparse matrix times src to dst. Both of those are dense, by rows of width values.
func addProductPlain(dst, src []float64, width int, entries []entry) {
	for _, e := range entries {
		sum, row := dst[int(e.to)*width:][:width], src[int(e.from)*width:][:width]
		for j, v := range row {
			sum[j] += e.value * v
		}
	}
}
