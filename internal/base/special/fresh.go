package special

import "math"

// Fresh returns Σ a/(a+m) over the whole numbers m < x, which is a·[ψ(a+x) - ψ(a)]. It is how many
// of x draws from a Pólya urn of weight a are expected to be fresh ones, and not repeats: 0 at
// x = 0, 1 at x = 1, then like a logarithm. a may be +Inf, where it is x.
func Fresh(a, x float64) float64 {
	if x <= 1 || math.IsInf(a, 1) {
		return x
	}
	return Urn(a, 0, x).Fresh
}
