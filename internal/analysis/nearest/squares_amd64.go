package nearest

import "golang.org/x/sys/cpu"

// squares is squaresPlain. It does not check the numbers in to.
func (p *Points) squares(dst []float32, from uint32, to []uint32) {
	if !cpu.X86.HasAVX2 {
		p.squaresPlain(dst, from, to)
		return
	}
	const group = 4
	dst = dst[:len(to)]
	whole := len(to) / group * group
	if whole > 0 {
		squaresAVX2(&dst[0], &p.at(from)[0], &p.values[0], p.stride*4, &to[0], whole)
	}
	if whole < len(to) {
		var ids [group]uint32
		var rest [group]float32
		copy(ids[:], to[whole:])
		squaresAVX2(&rest[0], &p.at(from)[0], &p.values[0], p.stride*4, &ids[0], group)
		copy(dst[whole:], rest[:])
	}
}

//go:noescape
func squaresAVX2(dst, from, points *float32, pointBytes int, to *uint32, n int)
