package align

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// A point is the scores of a row, or a shift of them.
type point = []float64

// A model says how each batch lies from the others.
type model struct {
	shifts  []point   // by batch
	centres []point   // of unit length
	local   [][]point // by centre and batch: a further shift
}

const (
	// A row belongs to a centre in proportion to exp(2·(cos − 1)/width).
	width = 0.1
	// negligible is a membership that no sum needs.
	negligible = 1e-4
)

// unit returns p at a length of 1, or at the origin if it lies there.
func unit(p point) point {
	scaled := slices.Clone(p)
	if length := floats.Norm(p, 2); length > 0 {
		for axis := range scaled {
			scaled[axis] /= length
		}
	}
	return scaled
}

// memberships returns how far a point belongs to each centre. They add up to 1.
func (m *model) memberships(p point) []float64 {
	direction := unit(p)
	shares := make([]float64, len(m.centres))
	for c, centre := range m.centres {
		shares[c] = math.Exp(2 * (floats.Dot(direction, centre) - 1) / width)
	}
	floats.Scale(1/floats.Sum(shares), shares)
	return shares
}

// place sets dst to a point less its batch's shift, and less the further shifts by its memberships.
func (m *model) place(dst, original point, batch int, memberships []float64) {
	floats.SubTo(dst, original, m.shifts[batch])
	for c, share := range memberships {
		if share > negligible {
			floats.AddScaled(dst, -share, m.local[c][batch])
		}
	}
}

// move aligns any point of a batch. Its memberships go by where it ends, so they are found in a few steps.
func (m *model) move(p point, batch int) {
	const steps = 3
	original := slices.Clone(p)
	m.place(p, original, batch, nil)
	for range steps {
		m.place(p, original, batch, m.memberships(p))
	}
}
