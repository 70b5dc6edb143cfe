//go:build !amd64

package nearest

func (p *Points) squares(dst []float32, from uint32, to []uint32) { p.squaresPlain(dst, from, to) }
