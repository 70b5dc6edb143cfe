package parallel

// A Sums holds the same number of sums for each key. The keys are small integers.
type Sums struct {
	width  int
	values []float64

	touched []bool
	keys    []int
}

// NewSums returns a Sums of zeros.
func NewSums(keys, width int) *Sums {
	return &Sums{width: width, values: make([]float64, keys*width), touched: make([]bool, keys)}
}

// Empty returns a Sums of t's shape, for one goroutine's share of one batch at a time.
func (t *Sums) Empty() *Sums { return NewSums(len(t.touched), t.width) }

// Get returns a key's sums, to read.
func (t *Sums) Get(key int) []float64 { return t.values[key*t.width:][:t.width] }

// At returns a key's sums, to add to.
func (t *Sums) At(key int) []float64 {
	if !t.touched[key] {
		t.touched[key], t.keys = true, append(t.keys, key)
	}
	return t.Get(key)
}

// Add adds values to a key's first sums.
func (t *Sums) Add(key int, values ...float64) {
	sums := t.At(key)
	for i, v := range values {
		sums[i] += v
	}
}

// MoveTo adds t to total and empties it, in time that follows the keys that were
// touched. Call it in the order of the batches.
func (t *Sums) MoveTo(total *Sums) {
	for _, key := range t.keys {
		from, to := t.Get(key), total.Get(key)
		for i, v := range from {
			to[i], from[i] = to[i]+v, 0
		}
		t.touched[key] = false
	}
	t.keys = t.keys[:0]
}
