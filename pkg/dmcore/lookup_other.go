//go:build !amd64

package dmcore

// runVector takes no entries here, and leaves them all to runPlain.
func (*lookup) runVector([]uint32, []float64, []float64) (done int, missing uint64) { return 0, 0 }
