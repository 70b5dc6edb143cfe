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
	fixed   int
	weights []float64 // by link
	ridges  []float64 // by batch
	pulls   []point   // by batch: its weighted gaps, toward the others
}

func (f *fitter) newSystem() *system {
	return &system{
		links:   f.links,
		fixed:   f.fixed,
		weights: make([]float64, len(f.links)),
		ridges:  make([]float64, len(f.sizes)),
		pulls:   f.origins(len(f.sizes)),
	}
}

// add takes the sums of a link's weights, and of its weighted gaps.
func (s *system) add(link int, weight float64, gap point) {
	s.weights[link] = weight
	floats.Add(s.pulls[s.links[link].from], gap)
	floats.Sub(s.pulls[s.links[link].to], gap)
}

// solve returns the shifts. That of the fixed batch, which is the last, is 0.
func (s *system) solve() ([]point, error) {
	batches, dimensions := len(s.ridges), len(s.pulls[0])
	normal := mat.NewSymDense(batches, nil)
	diagonal := slices.Clone(s.ridges)
	for i, l := range s.links {
		diagonal[l.from] += s.weights[i]
		diagonal[l.to] += s.weights[i]
		if l.to != s.fixed {
			normal.SetSym(l.from, l.to, -s.weights[i])
		}
	}
	for batch, d := range diagonal {
		normal.SetSym(batch, batch, d)
	}
	if s.fixed != noBatch {
		clear(s.pulls[s.fixed])
	}
	var factors mat.Cholesky
	if !factors.Factorize(normal) {
		return nil, errors.New("the batches' shifts cannot be solved; check the scores, and merge the smallest batches")
	}
	shifts := mat.NewDense(batches, dimensions, slices.Concat(s.pulls...))
	err := factors.SolveTo(shifts, shifts)
	return slices.Collect(slices.Chunk(shifts.RawMatrix().Data, dimensions)), err
}
