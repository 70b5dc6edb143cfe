package align

import (
	"errors"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// A system is the least squares problem of a shift s for each batch:
//
//	Σ weight·|gap − (s_from − s_to)|² + Σ ridge·|s|²
type system struct {
	links   []link
	still   []bool    // by batch: its shift is 0
	weights []float64 // by link
	ridges  []float64 // by batch
	pulls   []point   // by batch: its weighted gaps, toward the others
}

// newSystem holds still the fixed batch, and those under leastRows.
func (f *fitter) newSystem(ridge float64, leastRows int) *system {
	s := &system{links: f.links, weights: make([]float64, len(f.links)), pulls: f.origins(len(f.sizes))}
	for batch, size := range f.sizes {
		s.still = append(s.still, batch == f.fixed || size < leastRows)
		s.ridges = append(s.ridges, ridge)
	}
	return s
}

// add takes the sums of a link's weights, and of its weighted gaps.
func (s *system) add(link int, weight float64, gap point) {
	s.weights[link] = weight
	floats.Add(s.pulls[s.links[link].from], gap)
	floats.Sub(s.pulls[s.links[link].to], gap)
}

func (s *system) solve() ([]point, error) {
	batches, dimensions := len(s.ridges), len(s.pulls[0])
	normal := mat.NewSymDense(batches, nil)
	diagonal := slices.Clone(s.ridges)
	for i, l := range s.links {
		diagonal[l.from] += s.weights[i]
		diagonal[l.to] += s.weights[i]
		if !s.still[l.from] && !s.still[l.to] {
			normal.SetSym(l.from, l.to, -s.weights[i])
		}
	}
	for batch, d := range diagonal {
		normal.SetSym(batch, batch, d)
		if s.still[batch] {
			clear(s.pulls[batch])
		}
	}
	var factors mat.Cholesky
	if !factors.Factorize(normal) {
		return nil, errors.New("the batches' shifts cannot be solved; check the scores, and merge the smallest batches")
	}
	shifts := mat.NewDense(batches, dimensions, slices.Concat(s.pulls...))
	err := factors.SolveTo(shifts, shifts)
	return slices.Collect(slices.Chunk(shifts.RawMatrix().Data, dimensions)), err
}
