package score

import (
	"bufio"
	"math"

	"dmkit/internal/base/parallel"
	"dmkit/internal/base/table"
	"dmkit/pkg/dmcore"
)

// The indices of the sums over nonzero entries, each with its count x, its term c, and its
// residual d = sgn(c)·√|c|. ByCol and ByBlock both keep these.
const (
	entryTotal    = iota // Σx
	entryNonzeros        // Σ1
	entryTerms           // Σc
	entrySquares         // Σd²
	entryWidth
)

// ByCol keeps one more.
const (
	colResiduals = entryWidth + iota // Σd
	colWidth
)

func addEntry(sum []float64, count, term float64) {
	sum[entryTotal] += count
	sum[entryNonzeros]++
	sum[entryTerms] += term
	sum[entrySquares] += math.Abs(term)
}

// ByCol totals each feature, or each branch of a tree, over all groups.
type ByCol struct {
	sweep *Sweep
	// sums is by the sumsKey of the model's key. After those comes rowsKey, whose first
	// sum counts the rows.
	sums    *parallel.Sums
	rowsKey int

	pearson          *pearsonSpread
	pearsonVariances []float64 // by the model's key, once the pass has ended
}

// NewByCol returns an empty ByCol.
func (s *Sweep) NewByCol() *ByCol {
	rowsKey := s.sumsKey(s.Null.Model.Keys().Len(), 0)
	return &ByCol{
		sweep:   s,
		sums:    parallel.NewSums(rowsKey+1, colWidth),
		rowsKey: rowsKey,
		pearson: newPearsonSpread(s.Null.Model),
	}
}

// NewScorer implements Measure.
func (b *ByCol) NewScorer() Scorer { return both(b.newDevianceScorer(), b.pearson.NewScorer()) }

func (b *ByCol) newDevianceScorer() Scorer {
	sweep := b.sweep
	cols := sweep.Null.Model.Cols
	return Summing(b.sums, func(r *Row, own *parallel.Sums) {
		own.At(b.rowsKey)[0]++
		sweep.eachPart(r, func(candidate int, p *dmcore.Part, terms []float64) {
			for j, term := range terms {
				sum := own.At(sweep.sumsKey(int(cols[p.Cols[j]].Key), candidate))
				addEntry(sum, p.Counts[j], term)
				sum[colResiduals] += math.Copysign(math.Sqrt(math.Abs(term)), term)
			}
		})
	})
}

// A ColScore is a column's totals.
type ColScore struct {
	Total      float64
	Nonzeros   float64
	Deviance   float64 // twice the sum of the terms
	SumSquares float64 // of the residuals
	// Mean and Variance are those of the residual over all rows, zeros included, with the
	// number of rows as divisor.
	Mean     float64
	Variance float64
	// PearsonVariance is that of the clipped Pearson residual. It is the one to rank features by.
	PearsonVariance float64
}

// Score returns the totals of one of the model's keys, once the pass has ended.
func (b *ByCol) Score(key uint32, candidate int) ColScore {
	sum := b.sums.Get(b.sweep.sumsKey(int(key), candidate))
	rows := b.sums.Get(b.rowsKey)[0]
	mean := sum[colResiduals] / rows
	if b.pearsonVariances == nil {
		b.pearsonVariances = b.pearson.variances(rows)
	}
	return ColScore{
		Total:      sum[entryTotal],
		Nonzeros:   sum[entryNonzeros],
		Deviance:   2 * sum[entryTerms],
		SumSquares: sum[entrySquares],
		Mean:       mean,
		Variance:   max(sum[entrySquares]/rows-mean*mean, 0), // rounding could take it below 0

		PearsonVariance: b.pearsonVariances[key],
	}
}

// Write implements Table.
func (b *ByCol) Write(w *bufio.Writer, digits int) {
	t := table.NewWriter(w, digits,
		"col", "total", "deviance", "sum_squares", "variance", "mean", "nnz", "alpha0", "pearson_variance")
	m := b.sweep.Null.Model
	for key, scored := range scoredKeys(m) {
		if !scored {
			continue
		}
		name := m.Key(uint32(key))
		for i, c := range b.sweep.Candidates {
			s := b.Score(uint32(key), i)
			t.Real(name, s.Total, s.Deviance, s.SumSquares, s.Variance, s.Mean, s.Nonzeros,
				c.alpha0(), s.PearsonVariance)
		}
	}
}

// scoredKeys reports for each of the model's keys whether it can have a term. A tree's
// root cannot, nor can an only child.
func scoredKeys(m *dmcore.Model) []bool {
	scored := make([]bool, m.Keys().Len())
	for i := range m.Cols {
		c := &m.Cols[i]
		if m.Splits(&m.Blocks[c.Block]) {
			scored[c.Key] = true
		}
	}
	return scored
}
