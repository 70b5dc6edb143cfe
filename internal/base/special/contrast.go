package special

import "math"

// nearTie is the δ/b under which the midpoint rule serves. It errs by (δ/b)²/12.
const nearTie = 1e-5

// Contrast returns Σ_{m<x} log((αq+m)/(αp+m)) for a whole x ≥ 1, shares q and p,
// and α up to 1e30 or +Inf. gap is q-p, which the caller can know more exactly
// than their rounded difference. The result has the sign of gap.
func Contrast(alpha, x, q, p, gap float64) float64 {
	// Swapping q and p only flips the sign, and leaves every log1p a positive argument.
	low := min(q, p)
	size := math.Abs(gap)
	if x == 1 || alpha > math.MaxFloat64 {
		return math.Copysign(x*log1p(size/low), gap)
	}
	return math.Copysign(rise(alpha*low, alpha*size, x), gap)
}

// rise returns Σ_{m<x} log((b+δ+m)/(b+m)) for δ ≥ 0: the log of the ratio of the
// rising factorials of a = b+δ and of b.
func rise(b, delta, x float64) float64 {
	if delta < nearTie*b {
		mid := b + delta/2
		return delta / mid * Urn(mid, 0, x).Fresh
	}
	if x > stirlingFrom {
		return deepRise(b, delta, x)
	}
	a := b + delta
	numerator := a
	denominator := b
	for m := 1.0; m < x; m++ {
		numerator *= a + m
		denominator *= b + m
	}
	return log1p((numerator - denominator) / denominator)
}

// deepRise is rise for x > 8. The first eight terms are a product, which takes the
// rest to where Stirling's series holds. deep_amd64.s repeats it step by step.
func deepRise(b, delta, x float64) float64 {
	a := b + delta
	numerator := rising8(a)
	denominator := rising8(b)
	sum := log1p((numerator - denominator) / denominator)
	a += 8
	b += 8
	x -= 8

	// The rest is log Γ(a+x) - log Γ(a) - log Γ(b+x) + log Γ(b). Stirling's formula for
	// the four is regrouped so that each term is of the order of the result.
	ra := 1 / a
	rb := 1 / b
	rax := 1 / (a + x)
	rbx := 1 / (b + x)
	sum += (stirling(rax) - stirling(rbx)) - (stirling(ra) - stirling(rb))
	return sum + x*log1p(delta*rbx) + (delta*log1p(x*ra) - (b-0.5)*log1p(delta*x*rb*rax))
}

// rising8 returns z(z+1)...(z+7). The factors pair off from the ends: with u = z(z+7),
// (z+1)(z+6) is u+6, and so on.
func rising8(z float64) float64 {
	u := z * (z + 7)
	return u * (u + 6) * ((u + 10) * (u + 12))
}
