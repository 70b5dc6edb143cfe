//go:build !amd64 || amd64.v3

package special

// There are no vector instructions here, or the compiler fuses multiplications
// and additions in the Go version, so that the two would not agree.
func deepRises(*Deep) (done int) { return 0 }
