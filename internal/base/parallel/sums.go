package parallel

// A Sums holds the same number of sums for each key. The keys are small integers.
// It is not safe for concurrent use: each worker has its own, from [Sums.Empty].
type Sums struct {
	width  int       // the number of sums for a key
	values []float64 // key by key

	// The keys that were added to since the last MoveTo, as a set and as a list.
	touched []bool
	keys    []int
}

// NewSums returns a Sums of zeros, with width of them for each key below keys.
func NewSums(keys, width int) *Sums {
	return &Sums{
		width:   width,
		values:  make([]float64, keys*width),
		touched: make([]bool, keys),
	}
}

// Empty returns a Sums of zeros in the shape of s, for one worker's batch at a time.
func (s *Sums) Empty() *Sums { return NewSums(len(s.touched), s.width) }

// Get returns a key's sums, to read. They are not a copy.
func (s *Sums) Get(key int) []float64 { return s.values[key*s.width:][:s.width] }

// At returns a key's sums, to add to until the next MoveTo.
func (s *Sums) At(key int) []float64 {
	if !s.touched[key] {
		s.touched[key] = true
		s.keys = append(s.keys, key)
	}
	return s.Get(key)
}

// Add adds values to a key's first sums.
func (s *Sums) Add(key int, values ...float64) {
	sums := s.At(key)
	for i, v := range values {
		sums[i] += v
	}
}

// MoveTo adds s to total and empties s, in time proportional to the keys that were
// added to. Call it in the order of the batches, so that the rounding is always the
// same. total is only for reading: its own MoveTo would not see these keys.
func (s *Sums) MoveTo(total *Sums) {
	for _, key := range s.keys {
		from := s.Get(key)
		to := total.Get(key)
		for i, v := range from {
			to[i] += v
			from[i] = 0
		}
		s.touched[key] = false
	}
	s.keys = s.keys[:0]
}
