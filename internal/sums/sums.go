// Package sums adds floats by key on many threads, with a result that does not
// depend on how many.
package sums

// A Table holds the same number of sums for each key. The keys are small integers.
type Table struct {
	width  int
	values []float64

	touched []bool
	keys    []int
}

// New returns a Table of zeros.
func New(keys, width int) *Table {
	return &Table{width: width, values: make([]float64, keys*width), touched: make([]bool, keys)}
}

// Empty returns a Table of t's shape, for one goroutine's share of one batch at a time.
func (t *Table) Empty() *Table { return New(len(t.touched), t.width) }

// Get returns a key's sums, to read.
func (t *Table) Get(key int) []float64 { return t.values[key*t.width:][:t.width] }

// At returns a key's sums, to add to.
func (t *Table) At(key int) []float64 {
	if !t.touched[key] {
		t.touched[key], t.keys = true, append(t.keys, key)
	}
	return t.Get(key)
}

// Add adds values to a key's first sums.
func (t *Table) Add(key int, values ...float64) {
	sums := t.At(key)
	for i, v := range values {
		sums[i] += v
	}
}

// MoveTo adds t to total and empties it, in time that follows the keys that were
// touched. Call it in the order of the batches.
func (t *Table) MoveTo(total *Table) {
	for _, key := range t.keys {
		from, to := t.Get(key), total.Get(key)
		for i, v := range from {
			to[i], from[i] = to[i]+v, 0
		}
		t.touched[key] = false
	}
	t.keys = t.keys[:0]
}
