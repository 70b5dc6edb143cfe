package special

import "math"

// nearTie is the δ/b under which the midpoint rule serves. It errs by (δ/b)²/12.
const nearTie = 1e-5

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
