package pca

import "golang.org/x/sys/cpu"

// addProduct is addProductPlain. It does not check the entries against the bounds.
func addProduct(dst, src []float64, width int, entries []entry) {
	if !cpu.X86.HasAVX2 || len(entries) == 0 {
		addProductPlain(dst, src, width, entries)
		return
	}
	addProductAVX2(&dst[0], &src[0], width, &entries[0], len(entries))
}

//go:noescape
func addProductAVX2(dst, src *float64, width int, entries *entry, n int)
