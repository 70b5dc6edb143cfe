package diff

import (
	"gonum.org/v1/gonum/floats"

	"dmkit/internal/analysis/score"
	"dmkit/internal/base/parallel"
	"dmkit/pkg/dmcore"
)

// Sums over one side's rows: of a column's count x, where n is its block's total.
const (
	sumX = iota
	sumXX
	sumXN
	sumXXX
	sumXXN
	sumXNN
	sumXOverN
	sumXShrunk // x/(n+α0)
	colWidth
)

// Sums over one side's rows that have counts in a block.
const (
	sumRows = iota
	sumN
	sumNN
	sumNNN
	sumOverN
	sumShrunk // 1/(n+α0)
	blockWidth
)

// moments is the score.Measure that gathers all that the tests need, in one pass.
type moments struct {
	model        *dmcore.Model
	sides        *Sides
	cols, blocks *parallel.Sums // by 2·index + side; the block after the last is whole rows
}

func newMoments(m *dmcore.Model, sides *Sides) *moments {
	return &moments{m, sides, parallel.NewSums(2*len(m.Cols), colWidth), parallel.NewSums(2*len(m.Blocks)+2, blockWidth)}
}

// NewScorer implements score.Measure.
func (m *moments) NewScorer() score.Scorer {
	cols, blocks := m.cols.Empty(), m.blocks.Empty()
	add := func(r *score.Row) error {
		side := m.sides.of(m.sides.Sheet.Group(r.Key))
		blocks.At(2*len(m.model.Blocks) + side)[sumRows]++
		for _, p := range r.Parts {
			n := float64(p.Total)
			overN, shrunk := 1/n, 1/(n+m.model.Blocks[p.Block].Alpha0)
			blocks.Add(2*int(p.Block)+side, 1, n, n*n, n*n*n, overN, shrunk)
			for i, x := range p.Counts {
				cols.Add(2*int(p.Cols[i])+side, x, x*x, x*n, x*x*x, x*x*n, x*n*n, x*overN, x*shrunk)
			}
		}
		return nil
	}
	return score.Scorer{Add: add, Flush: func() error { cols.MoveTo(m.cols); blocks.MoveTo(m.blocks); return nil }}
}

func (m *moments) rows(side int) float64 { return m.blocks.Get(2*len(m.model.Blocks) + side)[sumRows] }

// A sample is the sums of one column over some rows, with their block's concentration.
type sample struct {
	x      [colWidth]float64
	n      [blockWidth]float64
	alpha0 float64
}

func (m *moments) sample(col, side int) sample {
	block := int(m.model.Cols[col].Block)
	return sample{[colWidth]float64(m.cols.Get(2*col + side)), [blockWidth]float64(m.blocks.Get(2*block + side)), m.model.Blocks[block].Alpha0}
}

func (s sample) plus(t sample) sample {
	floats.Add(s.x[:], t.x[:])
	floats.Add(s.n[:], t.n[:])
	return s
}

func (s *sample) share() float64 { return s.x[sumX] / s.n[sumN] }

// inflated returns the sum of f·(n+α0)/(1+α0), given those of f and of f·n.
func (s *sample) inflated(f, fn float64) float64 { return f + (fn-f)/(1+s.alpha0) }

// spread returns ΣVar(x)/π(1-π) under the DM.
func (s *sample) spread() float64 { return s.inflated(s.n[sumN], s.n[sumNN]) }

// squares returns Σ(x-np)² about the sample's own share p, and its expectation
// under the DM, which allows for p being estimated.
func (s *sample) squares() (observed, expected float64) {
	p, total := s.share(), s.n[sumN]
	observed = s.x[sumXX] - 2*p*s.x[sumXN] + p*p*s.n[sumNN]
	expected = s.spread()*(1+s.n[sumNN]/(total*total)) - 2*s.inflated(s.n[sumNN], s.n[sumNNN])/total
	return max(observed, 0), p * (1 - p) * expected
}

// cubes returns Σ(x-np)³ about the sample's own share.
func (s *sample) cubes() float64 {
	p := s.share()
	return s.x[sumXXX] - p*(3*s.x[sumXXN]-p*(3*s.x[sumXNN]-p*s.n[sumNNN]))
}
