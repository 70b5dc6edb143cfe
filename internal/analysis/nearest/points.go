// Package nearest finds the nearest neighbours of points, by Euclidean distance: exactly, or for many
// points approximately, to a recall that it checks. No result depends on the number of threads.
package nearest

// lanes is the number of coordinates that are worked on at once.
const lanes = 8

// Points are stored in float32, each padded with zeros to a multiple of lanes. They go by their numbers.
type Points struct {
	values []float32
	stride int
}

// NewPoints returns points at the origin.
func NewPoints(count, dimensions int) *Points {
	stride := (dimensions + lanes - 1) / lanes * lanes
	return &Points{values: make([]float32, count*stride), stride: stride}
}

// Len returns their number.
func (p *Points) Len() int { return len(p.values) / p.stride }

// Set places a point. The caller keeps the coordinates within what float32 can square.
func (p *Points) Set(id int, coordinates []float64) {
	point := p.at(uint32(id))
	for axis, x := range coordinates {
		point[axis] = float32(x)
	}
}

func (p *Points) at(id uint32) []float32 { return p.values[int(id)*p.stride:][:p.stride] }

// squaresPlain sets dst to the squared distances of some points from one. The conversion keeps a compiler
// from fusing a product with its sum, so all processors give the same bits.
func (p *Points) squaresPlain(dst []float32, from uint32, to []uint32) {
	a := p.at(from)
	for i, id := range to {
		b := p.at(id)
		var s [lanes]float32
		for axis, x := range a {
			gap := x - b[axis]
			s[axis%lanes] += float32(gap * gap)
		}
		dst[i] = ((s[0] + s[1]) + (s[2] + s[3])) + ((s[4] + s[5]) + (s[6] + s[7]))
	}
}

// Span returns the numbers from lo to before hi.
func Span(lo, hi int) []uint32 {
	ids := make([]uint32, hi-lo)
	for i := range ids {
		ids[i] = uint32(lo + i)
	}
	return ids
}
