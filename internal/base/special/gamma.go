// Package special computes differences of log-gamma, digamma and trigamma
// functions without cancellation, in a time that does not grow with a count.
package special

import "math"

// stirlingFrom is where Stirling's series, as cut here, errs by about 1e-14.
const stirlingFrom = 8

// nearTie is the δ/b under which the midpoint rule serves. It errs by (δ/b)²/12.
const nearTie = 1e-5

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

// Contrast returns Σ_{m<x} log((αq+m)/(αp+m)) for a whole x ≥ 1, shares q and p,
// and α up to 1e30 or +Inf. gap is q-p, which the caller can know more exactly
// than their rounded difference. The result has the sign of gap.
func Contrast(alpha, x, q, p, gap float64) float64 {
	// Swapping q and p only flips the sign, and leaves every log1p a positive argument.
	low, size := min(q, p), math.Abs(gap)
	if x == 1 || alpha > math.MaxFloat64 {
		return math.Copysign(x*log1p(size/low), gap)
	}
	return math.Copysign(rise(alpha*low, alpha*size, x), gap)
}

// rise returns Σ_{m<x} log((b+δ+m)/(b+m)) for δ ≥ 0.
func rise(b, delta, x float64) float64 {
	if delta < nearTie*b {
		mid := b + delta/2
		return delta / mid * Urn(mid, 0, x).Fresh
	}
	if x > stirlingFrom {
		return deepRise(b, delta, x)
	}
	a := b + delta
	top, bottom := a, b
	for m := 1.0; m < x; m++ {
		top, bottom = top*(a+m), bottom*(b+m)
	}
	return log1p((top - bottom) / bottom)
}

// deepRise is rise for x > 8. The first eight terms are a product, which takes the
// rest to where Stirling's series holds. deep_amd64.s repeats it step by step.
func deepRise(b, delta, x float64) float64 {
	a := b + delta
	top, bottom := rising8(a), rising8(b)
	sum := log1p((top - bottom) / bottom)
	a, b, x = a+8, b+8, x-8
	// Stirling's formula for the four log-gammas, regrouped so that each term is
	// of the order of the result.
	ra, rb, rax, rbx := 1/a, 1/b, 1/(a+x), 1/(b+x)
	sum += (stirling(rax) - stirling(rbx)) - (stirling(ra) - stirling(rb))
	return sum + x*log1p(delta*rbx) + (delta*log1p(x*ra) - (b-0.5)*log1p(delta*x*rb*rax))
}

// rising8 returns z(z+1)...(z+7).
func rising8(z float64) float64 {
	u := z * (z + 7)
	return u * (u + 6) * ((u + 10) * (u + 12))
}

var inverseFactorials = [...]float64{1, 1, 1.0 / 2, 1.0 / 6, 1.0 / 24, 1.0 / 120, 1.0 / 720, 1.0 / 5040, 1.0 / 40320}

// LogMultichoose returns log(Γ(a+x)/(Γ(a) x!)) for 0 < a ≤ 1e30 and a whole x ≥ 0.
// Its error follows the smaller of a and x.
func LogMultichoose(a, x float64) float64 {
	if x <= stirlingFrom {
		product := inverseFactorials[int(x)]
		for m := 0.0; m < x; m++ {
			product *= a + m
		}
		return math.Log(product)
	}
	// It is -log(x·B(a,x)).
	small, large := min(a, x), max(a, x)
	tail := stirling(1/(a+x)) - stirling(1/large) + (large-0.5)*log1p(small/large)
	if small < stirlingFrom {
		return tail + small*(log1p(a+x-1)-1) - LogGamma(small) - log1p(x-1)
	}
	return tail + small*log1p(large/small) - stirling(1/small) - 0.5*log1p(2*math.Pi*x*x/small-1)
}

// LogMass returns the part of a Dirichlet-multinomial's log probability that
// belongs to x counts of a feature with the given share. A row's log probability
// is the sum over its features, less LogMass(alpha, 1, total). alpha may be +Inf.
func LogMass(alpha, share, x float64) float64 {
	if alpha > math.MaxFloat64 {
		return x*math.Log(share) - LogGamma(x+1)
	}
	return LogMultichoose(alpha*share, x)
}
