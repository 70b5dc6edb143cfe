package dmcore

import (
	"math"
	"math/bits"

	"dmkit/internal/base/parallel"
	"dmkit/internal/base/special"
)

// A Kernel computes cell terms and residuals. It is safe for concurrent use.
//
// With t = 1/α0, the term of count x in a row of total n is
//
//	c = Σ_{m<x} log(x/n + mt) - Σ_{m<x} log(π + mt).
//
// For a small x the second sum comes from a table, and the first is computed once
// a row. Large counts, and near ties, where the two would cancel, are computed directly.
type Kernel struct {
	model *Model
	depth int       // the largest count in the table
	table []float64 // by count, then by column
}

const (
	maxDepth     = 16
	tableEntries = 1 << 20 // the table's size, unless there are more columns than that
	// A row's sum for one more count must be repaid by this many entries.
	entriesPerSum = 6
	// The table errs by under 1e-11, so above this term a residual errs by under 1e-9.
	nearTie = 1e-4
)

// NewKernel returns the kernel of m.
func NewKernel(m *Model) *Kernel {
	k, cols := &Kernel{model: m}, len(m.Cols)
	widest := uint32(0)
	for i := range m.Blocks {
		widest = max(widest, m.Blocks[i].End-m.Blocks[i].First)
	}
	if widest < entriesPerSum {
		return k
	}
	k.depth = min(max(tableEntries/cols, 1), maxDepth)
	k.table = make([]float64, k.depth*cols)
	parallel.Range(cols, 4096, func(lo, hi int) {
		for col := lo; col < hi; col++ {
			c := &m.Cols[col]
			t, sum := 1/m.Blocks[c.Block].Alpha0, 0.0
			for x := range k.depth {
				sum += math.Log(c.Share + float64(x)*t)
				k.table[x*cols+col] = sum
			}
		}
	})
	return k
}

// rowSum returns Σ_{m<x} log(q + mt). A product of eight factors stays in range.
func rowSum(x int, q, t float64) (sum float64) {
	for m := 0; m < x; {
		product := 1.0
		for end := min(m+8, x); m < end; m++ {
			product *= q + float64(m)*t
		}
		sum += math.Log(product)
	}
	return sum
}

// Terms sets out[i] to the term c of p's entry i: its share of the log-likelihood
// ratio between the row's own composition and the null's. Twice their sum is the
// deviance. A tie gives exactly 0. out may be p.Counts.
func (k *Kernel) Terms(p *Part, out []float64) { k.apply(p, out, false) }

// Residuals is Terms, followed by the signed root sgn(x - nπ)·√|c|.
func (k *Kernel) Residuals(p *Part, out []float64) { k.apply(p, out, true) }

// finish takes the signed root if it is wanted. A term has the sign of x - nπ.
func finish(c float64, root bool) float64 {
	if root {
		return math.Copysign(math.Sqrt(math.Abs(c)), c)
	}
	return c
}

func (k *Kernel) apply(p *Part, out []float64, root bool) {
	if len(p.Cols) >= entriesPerSum {
		k.applyInRuns(p, out, root)
		return
	}
	b := &k.model.Blocks[p.Block]
	for i, col := range p.Cols {
		x, c := p.Counts[i], &k.model.Cols[col]
		q := x / float64(p.Total)
		out[i] = finish(special.Contrast(b.Alpha0, x, q, c.Share, k.gap(b, c, x, q, p.Total)), root)
	}
}

// applyInRuns takes the entries from the tables, then the deep ones together, and
// the few that are left one by one.
func (k *Kernel) applyInRuns(p *Part, out []float64, root bool) {
	b, n := &k.model.Blocks[p.Block], float64(p.Total)
	l := lookup{table: k.table, stride: uint32(len(k.model.Cols)), depth: uint32(min(k.depth, len(p.Cols)/entriesPerSum)), root: root}
	for x := 1; x <= int(l.depth); x++ {
		l.rowSums[x-1] = rowSum(x, float64(x)/n, 1/b.Alpha0)
	}
	var deep special.Deep
	var queue [special.DeepRun]struct {
		at  int
		gap float64
	}
	queued := 0
	flush := func() {
		for j, size := range deep.Sizes() {
			out[queue[j].at] = finish(math.Copysign(size, queue[j].gap), root)
		}
		queued = 0
	}
	for lo := 0; lo < len(p.Cols); lo += 64 {
		hi := min(lo+64, len(p.Cols))
		for missing := l.run(p.Cols[lo:hi], p.Counts[lo:], out[lo:]); missing != 0; missing &= missing - 1 {
			i := lo + bits.TrailingZeros64(missing)
			x, c := p.Counts[i], &k.model.Cols[p.Cols[i]]
			q := x / n
			gap := k.gap(b, c, x, q, p.Total)
			if !deep.Add(b.Alpha0, x, q, c.Share, gap) {
				out[i] = finish(special.Contrast(b.Alpha0, x, q, c.Share, gap), root)
				continue
			}
			queue[queued].at, queue[queued].gap = i, gap
			if queued++; queued == len(queue) {
				flush()
			}
		}
	}
	flush()
}

// gap returns q - π, where q is x over the total.
func (k *Kernel) gap(b *Block, c *Col, x, q float64, total int64) float64 {
	if gap := q - c.Share; math.Abs(gap) >= 1e-4*c.Share {
		return gap
	}
	return k.exactGap(b, c, x, total) // the rounding of both shares would show
}

func (k *Kernel) exactGap(b *Block, c *Col, x float64, total int64) float64 {
	n := float64(total)
	if k.model.Fit.Joint {
		return math.FMA(-n, c.Share, x) / n
	}
	return product(int64(x), b.Total).minus(product(total, c.Sum)) / (n * float64(b.Total))
}

// LogProb returns the log probability of a part given its total. That of a row is
// the sum over its parts.
func (m *Model) LogProb(p *Part) float64 {
	alpha := m.Blocks[p.Block].Alpha0
	sum := -special.LogMass(alpha, 1, float64(p.Total))
	for i, col := range p.Cols {
		sum += special.LogMass(alpha, m.Cols[col].Share, p.Counts[i])
	}
	return sum
}
