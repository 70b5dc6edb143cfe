//go:build !amd64

package pca

func (p panel[F]) gather(sum []F, at []uint16, weights []F) { gatherPlain(p, sum, at, weights) }

func (p panel[F]) scatter(row []F, at []uint16, weights []F) { p.scatterPlain(row, at, weights) }

func gatherFar(p panel[float64], sum []float64, at []uint32, weights []float64) {
	gatherPlain(p, sum, at, weights)
}

const hasDenseKernel = false

func (p panel[F]) addSix(w strided[F], q panel[F]) { p.addSixPlain(w, q) }
