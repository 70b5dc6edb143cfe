package dmcore

import (
	"math"

	"dmkit/internal/ordered"
	"dmkit/internal/special"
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
	// A part with fewer entries would not repay its row's sums.
	leastTabled = 8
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
	if widest < leastTabled {
		return k
	}
	k.depth = min(max(tableEntries/cols, 1), maxDepth)
	k.table = make([]float64, k.depth*cols)
	ordered.Range(cols, 4096, func(lo, hi int) {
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
func (k *Kernel) Terms(p *Part, out []float64) {
	b := &k.model.Blocks[p.Block]
	counts := p.Counts[:len(p.Cols)]
	out = out[:len(p.Cols)]
	if len(p.Cols) < leastTabled {
		for i, col := range p.Cols {
			out[i] = k.direct(b, col, counts[i], p.Total)
		}
		return
	}

	var row [maxDepth]float64
	var known uint32 // a bit for each count whose row sum is there
	for i := 0; ; i++ {
		if i += k.lookUp(&row, known, p.Cols[i:], counts[i:], out[i:]); i == len(out) {
			return
		}
		if x := int(counts[i]); x <= k.depth && known>>(x-1)&1 == 0 {
			row[x-1], known = rowSum(x, counts[i]/float64(p.Total), 1/b.Alpha0), known|1<<(x-1)
			i--
		} else {
			out[i] = k.direct(b, p.Cols[i], counts[i], p.Total)
		}
	}
}

// lookUp sets terms from the tables until it meets one that they cannot give, and
// returns how many it set. It makes no call, so its state stays in registers.
func (k *Kernel) lookUp(row *[maxDepth]float64, known uint32, cols []uint32, counts, out []float64) int {
	table, stride := k.table, uint64(len(k.model.Cols))
	counts, out = counts[:len(cols)], out[:len(cols)]
	for i, col := range cols {
		x := uint64(int64(counts[i]) - 1)
		if x >= maxDepth || known>>x&1 == 0 {
			return i
		}
		c := row[x] - table[x*stride+uint64(col)]
		if c*c < nearTie*nearTie {
			return i
		}
		out[i] = c
	}
	return len(cols)
}

func (k *Kernel) direct(b *Block, col uint32, x float64, total int64) float64 {
	c, n := &k.model.Cols[col], float64(total)
	gap := x/n - c.Share
	if math.Abs(gap) < 1e-4*c.Share { // the rounding of both shares would show
		if k.model.Fit.Joint {
			gap = math.FMA(-n, c.Share, x) / n
		} else {
			gap = product(int64(x), b.Total).minus(product(total, c.Sum)) / (n * float64(b.Total))
		}
	}
	return special.Contrast(b.Alpha0, x, x/n, c.Share, gap)
}

// Residuals is Terms, followed by the signed root sgn(x - nπ)·√|c|.
func (k *Kernel) Residuals(p *Part, out []float64) {
	k.Terms(p, out)
	for i, c := range out[:len(p.Cols)] {
		out[i] = math.Copysign(math.Sqrt(math.Abs(c)), c) // c has the sign of x - nπ
	}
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
