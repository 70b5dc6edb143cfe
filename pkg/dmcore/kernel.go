package dmcore

import (
	"math"
	"math/bits"

	"dmkit/internal/base/parallel"
	"dmkit/internal/base/special"
)

// A Kernel computes the terms and residuals of entries. It is safe for concurrent use.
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
	table []float64 // the second sum, by count and then by column
}

const (
	maxDepth     = 16
	tableEntries = 1 << 20 // the table's size, unless there are more columns than that

	// The first sum takes a logarithm for each count x up to the depth, whether or not the
	// row has that count. That pays only if entries share it, so a row uses the tables to a
	// depth of its length over this number, and a shorter row does not use them at all.
	minEntriesPerSum = 6

	// A term c that errs by e gives a residual that errs by e/(2√|c|). The tables err by
	// under 1e-11, so from this |c| up a residual errs by under 1e-9.
	nearTie = 1e-4

	// Below this fraction of π, the rounding of x/n and of π would show in their difference.
	minRelativeGap = 1e-4
)

// NewKernel returns the kernel of m. It fills a table of up to a million logarithms,
// or one for each column if that is more, so make one and share it.
func NewKernel(m *Model) *Kernel {
	k := &Kernel{model: m}
	var widest uint32
	for i := range m.Blocks {
		widest = max(widest, m.Blocks[i].End-m.Blocks[i].First)
	}
	if widest >= minEntriesPerSum { // or no part would use the table
		k.fillTable()
	}
	return k
}

func (k *Kernel) fillTable() {
	const colsPerJob = 4096
	m := k.model
	cols := len(m.Cols)
	k.depth = min(max(tableEntries/cols, 1), maxDepth)
	k.table = make([]float64, k.depth*cols)
	parallel.Range(cols, colsPerJob, func(lo, hi int) {
		for col := lo; col < hi; col++ {
			c := &m.Cols[col]
			t := 1 / m.Blocks[c.Block].Alpha0
			var sum float64
			for level := range k.depth { // the sum for the count level+1
				sum += math.Log(c.Share + float64(level)*t)
				k.table[level*cols+col] = sum
			}
		}
	})
}

// rowSum returns Σ_{m<x} log(q + mt), as the logs of a few products.
func rowSum(x int, q, t float64) float64 {
	// For any valid α0, a product of this many factors stays in the range of a float64.
	const factorsPerLog = 8
	var sum float64
	for m := 0; m < x; {
		end := min(m+factorsPerLog, x)
		product := 1.0
		for ; m < end; m++ {
			product *= q + float64(m)*t
		}
		sum += math.Log(product)
	}
	return sum
}

// Terms sets out[i] to the term c of p's entry i: its share of the log-likelihood
// ratio between the row's own composition and the null's. Twice their sum is the
// deviance. A tie, x = nπ, gives exactly 0.
//
// p comes from a [Splitter] of the kernel's model. out must be at least as long as
// p.Counts, and may be p.Counts itself.
func (k *Kernel) Terms(p *Part, out []float64) { k.apply(p, out, false) }

// Residuals is [Kernel.Terms], followed by the signed root sgn(x - nπ)·√|c|.
func (k *Kernel) Residuals(p *Part, out []float64) { k.apply(p, out, true) }

// finish takes the signed root if it is wanted. A term has the sign of x - nπ.
func finish(c float64, root bool) float64 {
	if root {
		return math.Copysign(math.Sqrt(math.Abs(c)), c)
	}
	return c
}

func (k *Kernel) apply(p *Part, out []float64, root bool) {
	if len(p.Cols) >= minEntriesPerSum {
		k.applyInRuns(p, out, root)
		return
	}
	b := &k.model.Blocks[p.Block]
	for i, col := range p.Cols {
		c := &k.model.Cols[col]
		x := p.Counts[i]
		q := x / float64(p.Total)
		gap := k.gap(b, c, x, q, p.Total)
		out[i] = finish(special.Contrast(b.Alpha0, x, q, c.Share, gap), root)
	}
}

// applyInRuns takes what entries it can from the tables. Of the others, it queues those
// that need Stirling's series, to compute them together, and does the rest one by one.
// It is one function so that its tables and queue stay on the stack, and an entry costs
// no further call.
func (k *Kernel) applyInRuns(p *Part, out []float64, root bool) {
	b := &k.model.Blocks[p.Block]
	n := float64(p.Total)
	tables := lookup{
		table:  k.table,
		stride: uint32(len(k.model.Cols)),
		depth:  uint32(min(k.depth, len(p.Cols)/minEntriesPerSum)),
		root:   root,
	}
	for x := 1; x <= int(tables.depth); x++ {
		tables.rowSums[x-1] = rowSum(x, float64(x)/n, 1/b.Alpha0)
	}

	// deep gives only |c|, so queue keeps each entry's place and sign.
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

	for lo := 0; lo < len(p.Cols); lo += lookupRun {
		hi := min(lo+lookupRun, len(p.Cols))
		missing := tables.run(p.Cols[lo:hi], p.Counts[lo:], out[lo:])
		for ; missing != 0; missing &= missing - 1 { // each set bit, from the lowest
			i := lo + bits.TrailingZeros64(missing)
			c := &k.model.Cols[p.Cols[i]]
			x := p.Counts[i]
			q := x / n
			gap := k.gap(b, c, x, q, p.Total)
			added := deep.Add(b.Alpha0, x, q, c.Share, gap)
			if !added {
				out[i] = finish(special.Contrast(b.Alpha0, x, q, c.Share, gap), root)
				continue
			}
			queue[queued].at = i
			queue[queued].gap = gap
			queued++
			if queued == len(queue) {
				flush()
			}
		}
	}
	flush()
}

// gap returns q - π, where q is x over the total.
func (k *Kernel) gap(b *Block, c *Col, x, q float64, total int64) float64 {
	gap := q - c.Share
	if math.Abs(gap) >= minRelativeGap*c.Share {
		return gap
	}
	return k.exactGap(b, c, x, total)
}

// exactGap returns x/n - π, with nothing rounded before the subtraction.
func (k *Kernel) exactGap(b *Block, c *Col, x float64, total int64) float64 {
	n := float64(total)
	if k.model.Fit.Joint {
		return math.FMA(-n, c.Share, x) / n
	}
	// π is c.Sum/b.Total, so over the common denominator the numerator is an integer.
	numerator := product(int64(x), b.Total).minus(product(total, c.Sum))
	return numerator / (n * float64(b.Total))
}
