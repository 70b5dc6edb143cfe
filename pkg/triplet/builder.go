package triplet

// A Builder gathers rows for a [Batch], in buffers that it reuses. Give it a row's entries
// with Add, or append them to both Cols and Values, and then call EndRow. The zero value
// is ready.
type Builder struct {
	Cols   []uint32
	Values []float64

	rows []Row // without entries until Rows, since appending may move those
	ends []int // of each row, in Cols and Values
}

// Reset forgets all rows.
func (b *Builder) Reset() {
	b.Cols = b.Cols[:0]
	b.Values = b.Values[:0]
	b.rows = b.rows[:0]
	b.ends = b.ends[:0]
}

// Add appends an entry to the current row. col is a number in the batch's [Labels].
func (b *Builder) Add(col uint32, value float64) {
	b.Cols = append(b.Cols, col)
	b.Values = append(b.Values, value)
}

// EndRow makes a row of the entries since the last one. Without any, it does nothing.
func (b *Builder) EndRow(key string) {
	start := 0
	if len(b.ends) > 0 {
		start = b.ends[len(b.ends)-1]
	}
	if len(b.Cols) > start {
		b.rows = append(b.rows, Row{Key: key})
		b.ends = append(b.ends, len(b.Cols))
	}
}

// Rows returns the rows that were ended, which are valid until Reset.
func (b *Builder) Rows() []Row {
	start := 0
	for i, end := range b.ends {
		b.rows[i].Cols = b.Cols[start:end:end]
		b.rows[i].Values = b.Values[start:end:end]
		start = end
	}
	return b.rows
}
