package buffer

// Grow makes room in s for n more elements. Unlike append and slices.Grow it at
// least doubles, and does not write to the new room, so the system commits no memory
// to the part that is never used.
func Grow[T any](s []T, n int) []T {
	if cap(s)-len(s) >= n {
		return s
	}
	return append(make([]T, 0, max(len(s)+n, 2*cap(s))), s...)
}

// Resize returns a buffer of n elements, which is s if that has room. The caller must
// set them all: they may or may not be what s held.
func Resize[T any](s []T, n int) []T { return Grow(s[:0], n)[:n] }

// Extend lengthens s, with zeros, to at least n elements.
func Extend[T any](s []T, n int) []T {
	if n <= len(s) {
		return s
	}
	return append(Grow(s, n-len(s)), make([]T, n-len(s))...)
}
