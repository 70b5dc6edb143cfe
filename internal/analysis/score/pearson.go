package score

import (
	"cmp"
	"maps"
	"math"
	"math/bits"
	"slices"

	"dmkit/internal/base/parallel"
	"dmkit/pkg/dmcore"
)

// pearsonTheta is the negative binomial's size in the residual that ranks features: the usual one.
// A smaller size drops more housekeeping genes from the top, but it loses abundant markers too.
const pearsonTheta = 100

// pearsonSpread is the Measure of each feature's clipped Pearson residual,
//
//	r = (x − μ)/√(μ + μ²/θ),  μ = nπ,  kept within ±√rows
//
// over all rows. A zero's residual depends only on the row's total. So every cell is first taken
// for a zero, from a histogram of the totals, and each nonzero then adds what it changes.
type pearsonSpread struct {
	model *dmcore.Model
	clip  float64

	changes *parallel.Sums // by the model's column: of Σr and Σr²
	rows    map[blockTotal]float64
}

type blockTotal struct {
	block uint32
	total int64
}

func newPearsonSpread(m *dmcore.Model) *pearsonSpread {
	return &pearsonSpread{
		model:   m,
		clip:    math.Sqrt(float64(m.Size().Rows)),
		changes: parallel.NewSums(len(m.Cols), 2),
		rows:    map[blockTotal]float64{},
	}
}

func (s *pearsonSpread) residual(x, mu float64) float64 {
	r := (x - mu) / math.Sqrt(mu+mu*mu/pearsonTheta)
	return min(max(r, -s.clip), s.clip)
}

// coarse rounds a total to its first ten bits, which bounds the histogram however many rows
// there are. That moves the residual of a zero by under 0.05%.
func coarse(total int64) int64 {
	dropped := max(bits.Len64(uint64(total))-10, 0)
	half := int64(1) << dropped >> 1
	return (total + half) >> dropped << dropped
}

// NewScorer implements Measure.
func (s *pearsonSpread) NewScorer() Scorer {
	changes := s.changes.Empty()
	var totals []blockTotal
	add := func(row *Row) error {
		for i := range row.Parts {
			p := &row.Parts[i]
			totals = append(totals, blockTotal{block: p.Block, total: coarse(p.Total)})
			s.addChanges(changes, p)
		}
		return nil
	}
	flush := func() error {
		changes.MoveTo(s.changes)
		for _, t := range totals {
			s.rows[t]++
		}
		totals = totals[:0]
		return nil
	}
	return Scorer{Add: add, Flush: flush}
}

func (s *pearsonSpread) addChanges(changes *parallel.Sums, p *dmcore.Part) {
	n, coarseN := float64(p.Total), float64(coarse(p.Total))
	for i, col := range p.Cols {
		share := s.model.Cols[col].Share
		r := s.residual(p.Counts[i], n*share)
		zero := s.residual(0, coarseN*share)
		sums := changes.At(int(col))
		sums[0] += r - zero
		sums[1] += r*r - zero*zero
	}
}

// variances returns the variance of r over that many rows, by the model's key. Where a row
// has no count in a feature's block, r is 0.
func (s *pearsonSpread) variances(rows float64) []float64 {
	m := s.model
	histograms := make([][]totalRows, len(m.Blocks))
	byTotal := func(a, b blockTotal) int { return cmp.Compare(a.total, b.total) }
	for _, t := range slices.SortedFunc(maps.Keys(s.rows), byTotal) {
		histograms[t.block] = append(histograms[t.block], totalRows{total: float64(t.total), rows: s.rows[t]})
	}

	sums := make([]float64, len(m.Cols))
	squares := make([]float64, len(m.Cols))
	parallel.Range(len(m.Cols), 1024, func(lo, hi int) {
		for col := lo; col < hi; col++ {
			sums[col], squares[col] = s.sumsOf(col, histograms[m.Cols[col].Block])
		}
	})

	means := make([]float64, m.Keys().Len())
	variances := make([]float64, m.Keys().Len())
	for col, c := range m.Cols {
		means[c.Key] += sums[col] / rows
		variances[c.Key] += squares[col] / rows
	}
	for key, mean := range means {
		variances[key] = max(variances[key]-mean*mean, 0) // rounding could take it below 0
	}
	return variances
}

// totalRows is a bar of a block's histogram.
type totalRows struct{ total, rows float64 }

// sumsOf returns Σr and Σr² of one of the model's columns.
func (s *pearsonSpread) sumsOf(col int, histogram []totalRows) (sum, squares float64) {
	changes := s.changes.Get(col)
	sum, squares = changes[0], changes[1]
	share := s.model.Cols[col].Share
	for _, bar := range histogram {
		zero := s.residual(0, bar.total*share)
		sum += bar.rows * zero
		squares += bar.rows * zero * zero
	}
	return sum, squares
}
