package special

import "math"

// seriesFrom is where the digamma series, as cut here, errs by 2e-15.
const seriesFrom = 12

// digammaTail returns log z - ψ(z) - 1/2z - 1/12z², given r = 1/z.
func digammaTail(r float64) float64 {
	r2 := r * r
	return r2 * r2 * (-1.0/120 + r2*(1.0/252+r2*(-1.0/240+r2*(1.0/132))))
}

// trigammaTail returns ψ'(z) - 1/z - 1/2z², given r = 1/z.
func trigammaTail(r float64) float64 {
	r2 := r * r
	return r * r2 * (1.0/6 + r2*(-1.0/30+r2*(1.0/42+r2*(-1.0/30+r2*(5.0/66)))))
}

// LogMinusDigamma returns g = log z - ψ(z), and its derivative in log z.
func LogMinusDigamma(z float64) (g, derivative float64) {
	if z < seriesFrom {
		// Shift z to where the series holds, by ψ(z+n) = ψ(z) + Σ_{m<n} 1/(z+m).
		s := Urn(z, 0, seriesFrom)
		g, derivative = LogMinusDigamma(z + seriesFrom)
		ratio := z / (z + seriesFrom)
		g = g + math.Log(ratio) + s.Fresh/z
		derivative = derivative*ratio + 1 - ratio + (s.Second-s.Fresh)/z
		return g, derivative
	}
	r := 1 / z
	return r/2 + r*r/12 + digammaTail(r), -r/2 - z*trigammaTail(r)
}
