package parallel

// A SparseSums is a [Sums] that has room only for the keys that were added to, at the cost
// of a look-up. It suits very many keys, of which a batch has few.
type SparseSums struct {
	width  int
	places []uint32 // by key: its index in keys plus one, or 0
	keys   []int
	pages  [][]float64 // the sums, in the order of keys. Growing copies none of them.
	zeros  []float64
}

const keysPerPage = 1 << 10

// NewSparseSums returns a SparseSums of zeros, with width of them for each key below keys.
func NewSparseSums(keys, width int) *SparseSums {
	return &SparseSums{width: width, places: make([]uint32, keys), zeros: make([]float64, width)}
}

// Get returns a key's sums, to read. They are not a copy.
func (s *SparseSums) Get(key int) []float64 {
	if s.places[key] == 0 {
		return s.zeros
	}
	place := int(s.places[key] - 1)
	return s.pages[place/keysPerPage][place%keysPerPage*s.width:][:s.width]
}

// At returns a key's sums, to add to until the next MoveTo.
func (s *SparseSums) At(key int) []float64 {
	if s.places[key] == 0 {
		if len(s.keys) == len(s.pages)*keysPerPage {
			s.pages = append(s.pages, make([]float64, keysPerPage*s.width))
		}
		s.keys = append(s.keys, key)
		s.places[key] = uint32(len(s.keys))
	}
	return s.Get(key)
}

// Add adds values to a key's first sums.
func (s *SparseSums) Add(key int, values ...float64) {
	sums := s.At(key)[:len(values)]
	for i, v := range values {
		sums[i] += v
	}
}

// MoveTo adds s to total and empties s, as [Sums.MoveTo] does.
func (s *SparseSums) MoveTo(total *Sums) {
	for _, key := range s.keys {
		from := s.Get(key)
		to := total.Get(key)[:len(from)]
		for i, v := range from {
			to[i] += v
			from[i] = 0
		}
		s.places[key] = 0
	}
	s.keys = s.keys[:0]
}
