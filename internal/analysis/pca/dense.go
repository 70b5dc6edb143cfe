package pca

import (
	"gonum.org/v1/gonum/mat"

	"dmkit/internal/base/parallel"
)

// Products of tall matrices, which are lists of panels, with each other and with small
// matrices. Each sum is taken by one goroutine in a fixed order.

// rowsPerJob is enough rows of a panel to outweigh the start of a job.
const rowsPerJob = 512

func width[F precision](panels []panel[F]) int { return len(panels) * lanes[F]() }

// innerProduct returns aᵀb. Each pair of panels is cut into a few parts, so that even one pair is several jobs.
func innerProduct[F precision](a, b []panel[F]) *mat.Dense {
	const fewestJobs = 8
	n, pairs, rows := lanes[F](), len(a)*len(b), a[0].rows()
	parts := make([]*mat.Dense, (fewestJobs+pairs-1)/pairs)
	for part := range parts {
		parts[part] = mat.NewDense(width(a), width(b), nil)
	}
	parallel.Range(pairs*len(parts), 1, func(job, _ int) {
		part, i, j := job/pairs, job%pairs/len(b), job%len(b)
		lo, hi := rows*part/len(parts), rows*(part+1)/len(parts)
		square := parts[part].Slice(i*n, (i+1)*n, j*n, (j+1)*n).(*mat.Dense)
		addInnerProduct(square, a[i].span(lo, hi), b[j].span(lo, hi))
	})
	for _, part := range parts[1:] {
		parts[0].Add(parts[0], part)
	}
	return parts[0]
}

// addInnerProduct adds aᵀb to sum. Only short runs of rows are added in the precision F.
func addInnerProduct[F precision](sum *mat.Dense, a, b panel[F]) {
	n := lanes[F]()
	run := make(panel[F], n*n)
	for lo := 0; lo < a.rows(); lo += rowsPerJob {
		clear(run)
		hi := min(lo+rowsPerJob, a.rows())
		run.addProduct(a.span(lo, hi).matrix().transposed(), b.span(lo, hi))
		for i := range n {
			sums := sum.RawRowView(i)
			for j, v := range run.row(i) {
				sums[j] += float64(v)
			}
		}
	}
}

// addProduct adds a·small to sum, which shares no panel with a.
func addProduct[F precision](sum, a []panel[F], small mat.Matrix) {
	multiplyRows(sum, a, small, true)
}

// setProduct sets dst to a·small. The panels of dst may be among those of a.
func setProduct[F precision](dst, a []panel[F], small mat.Matrix) {
	multiplyRows(dst, a, small, false)
}

func multiplyRows[F precision](dst, a []panel[F], small mat.Matrix, add bool) {
	const rowsAtOnce = 16 * kernelRows
	factors := toPanels[F](small)
	n := lanes[F]()
	parallel.Range(a[0].rows(), rowsPerJob, func(lo, end int) {
		sums := newPanels[F](rowsAtOnce, width(dst))
		for ; lo < end; lo += rowsAtOnce {
			hi := min(lo+rowsAtOnce, end)
			for j := range dst {
				sum := sums[j].span(0, hi-lo)
				clear(sum)
				if add {
					copy(sum, dst[j].span(lo, hi))
				}
				for i, p := range a {
					sum.addProduct(p.span(lo, hi).matrix(), factors[j].span(i*n, (i+1)*n))
				}
			}
			for j, p := range dst {
				copy(p.span(lo, hi), sums[j])
			}
		}
	})
}

// toPanels rounds m to the precision F, and pads it with columns of zeros.
func toPanels[F precision](m mat.Matrix) []panel[F] {
	rows, cols := m.Dims()
	panels := newPanels[F](rows, cols)
	for i := range rows {
		for j := range cols {
			*cell(panels, i, j) = F(m.At(i, j))
		}
	}
	return panels
}

// toDense returns the first columns of a list of panels.
func toDense[F precision](panels []panel[F], cols int) *mat.Dense {
	m := mat.NewDense(panels[0].rows(), cols, nil)
	m.Apply(func(i, j int, _ float64) float64 { return float64(*cell(panels, i, j)) }, m)
	return m
}
