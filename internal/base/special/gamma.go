// Package special computes differences of log-gamma, digamma and trigamma
// functions without cancellation, in a time that does not grow with a count.
package special

import "math"

// stirlingFrom is where Stirling's series, as cut here, errs by about 1e-14.
const stirlingFrom = 8

// stirling returns log Γ(z) - (z-½) log z + z - ½ log 2π, given r = 1/z.
func stirling(r float64) float64 {
	r2 := r * r
	return r * (1.0/12 + r2*(-1.0/360+r2*(1.0/1260+r2*(-1.0/1680+r2*(1.0/1188+r2*(-691.0/360360))))))
}

// LogGamma returns log Γ(z) for z > 0.
func LogGamma(z float64) float64 {
	v, _ := math.Lgamma(z)
	return v
}

// inverseFactorials[x] is 1/x!.
var inverseFactorials = [stirlingFrom + 1]float64{
	1, 1, 1.0 / 2, 1.0 / 6, 1.0 / 24, 1.0 / 120, 1.0 / 720, 1.0 / 5040, 1.0 / 40320,
}

// LogMultichoose returns log(Γ(a+x)/(Γ(a) x!)) for 0 < a ≤ 1e30 and a whole x ≥ 0.
// Its rounding error grows with the smaller of a and x, not the larger.
func LogMultichoose(a, x float64) float64 {
	if x <= stirlingFrom {
		product := inverseFactorials[int(x)]
		for m := 0.0; m < x; m++ {
			product *= a + m
		}
		return math.Log(product)
	}
	// It is -log(x·B(a,x)), and the beta function B is symmetric. Stirling's series serves
	// for Γ(a+x)/Γ(large), and for Γ(small) only if that is large enough too.
	small := min(a, x)
	large := max(a, x)
	tail := stirling(1/(a+x)) - stirling(1/large) + (large-0.5)*log1p(small/large)
	if small < stirlingFrom {
		return tail + small*(log1p(a+x-1)-1) - LogGamma(small) - log1p(x-1)
	}
	return tail + small*log1p(large/small) - stirling(1/small) - 0.5*log1p(2*math.Pi*x*x/small-1)
}

// LogMass returns the part of a Dirichlet-multinomial's log probability that
// belongs to x counts of a feature with the given share. A row's log probability
// is the sum over its features, minus LogMass(alpha, 1, total). alpha may be +Inf.
func LogMass(alpha, share, x float64) float64 {
	if alpha > math.MaxFloat64 {
		return x*math.Log(share) - LogGamma(x+1)
	}
	return LogMultichoose(alpha*share, x)
}
