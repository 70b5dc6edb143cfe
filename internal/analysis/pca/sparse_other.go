//go:build !amd64

package pca

func addProduct(dst, src []float64, width int, entries []entry) {
	addProductPlain(dst, src, width, entries)
}
