package pca

import (
	"unsafe"

	"golang.org/x/sys/cpu"
)

// useAVX512 makes the kernels take the wider registers. A test turns it off.
var useAVX512 = cpu.X86.HasAVX512F && cpu.X86.HasAVX512DQ

// gather is gatherPlain. It does not check the row indices against the bounds of p.
func (p panel[F]) gather(sum []F, at []uint16, weights []F) {
	switch {
	case !cpu.X86.HasAVX2 || len(weights) == 0:
		gatherPlain(p, sum, at, weights)
	case isSingle[F]():
		gather32(start(p), start(sum), &at[0], start(weights), len(weights))
	default:
		gather64(start(p), start(sum), &at[0], start(weights), len(weights))
	}
}

// scatter is scatterPlain. It does not check the row indices against the bounds of p.
func (p panel[F]) scatter(row []F, at []uint16, weights []F) {
	switch {
	case !cpu.X86.HasAVX2 || len(weights) == 0:
		p.scatterPlain(row, at, weights)
	case isSingle[F]():
		scatter32(start(p), start(row), &at[0], start(weights), len(weights))
	default:
		scatter64(start(p), start(row), &at[0], start(weights), len(weights))
	}
}

// gatherFar is gather for a long panel.
func gatherFar(p panel[float64], sum []float64, at []uint32, weights []float64) {
	if !cpu.X86.HasAVX2 || len(weights) == 0 {
		gatherPlain(p, sum, at, weights)
		return
	}
	gatherFar64(start(p), start(sum), &at[0], start(weights), len(weights))
}

// hasDenseKernel says that addSix is faster for each entry than gather and scatter.
var hasDenseKernel = cpu.X86.HasAVX2 && cpu.X86.HasFMA

// addSix is addSixPlain, but rounds each product and its sum together. It does not check the bounds of w.
func (p panel[F]) addSix(w strided[F], q panel[F]) {
	size := int(unsafe.Sizeof(F(0)))
	switch {
	case !hasDenseKernel:
		p.addSixPlain(w, q)
	case isSingle[F]():
		addSix32(start(p), start(q), start(w.values), w.down*size, w.across*size, q.rows())
	default:
		addSix64(start(p), start(q), start(w.values), w.down*size, w.across*size, q.rows())
	}
}

func start[F precision](s []F) unsafe.Pointer { return unsafe.Pointer(&s[0]) }

//go:noescape
func gather32(p, row unsafe.Pointer, at *uint16, weights unsafe.Pointer, n int)

//go:noescape
func gather64(p, row unsafe.Pointer, at *uint16, weights unsafe.Pointer, n int)

//go:noescape
func scatter32(p, row unsafe.Pointer, at *uint16, weights unsafe.Pointer, n int)

//go:noescape
func scatter64(p, row unsafe.Pointer, at *uint16, weights unsafe.Pointer, n int)

//go:noescape
func gatherFar64(p, row unsafe.Pointer, at *uint32, weights unsafe.Pointer, n int)

//go:noescape
func addSix32(sum, p, weights unsafe.Pointer, down, across, n int)

//go:noescape
func addSix64(sum, p, weights unsafe.Pointer, down, across, n int)
