//go:build !amd64

package pca

func (p panel[F]) gather(sum []F, at []uint32, weights []F) { p.gatherPlain(sum, at, weights) }

func (p panel[F]) scatter(row []F, at []uint32, weights []F) { p.scatterPlain(row, at, weights) }
