package special

import "math"

// deep_amd64.s depends on the layout of a logEntry.
type logEntry struct{ inverse, log float64 }

// logTable holds, for each of the leading 8 bits of a mantissa, 1/c and log c,
// where c is the mantissa cut after those bits.
var logTable = func() [256]logEntry {
	var t [256]logEntry
	for i := range t {
		t[i].inverse = 1 / (1 + float64(i)/256)
		t[i].log = -math.Log(t[i].inverse)
	}
	return t
}()

// log1p returns log(1+u) for 0 ≤ u < 1e300, to a relative 5e-14. It has no branch
// and no division, so several calls overlap, unlike those of math.Log1p.
//
// With 1+u = 2^exponent · c · (1+r), it is exponent·log 2 + log c + log(1+r), and six
// terms of the Taylor series give the last.
func log1p(u float64) float64 {
	const (
		mantissaBits = 52
		exponentBias = 1023
	)
	raw := math.Float64bits(1 + u)
	exponent := raw>>mantissaBits - exponentBias
	entry := &logTable[uint8(raw>>(mantissaBits-8))]
	// Lowering the exponent of 1/c gives 1/(2^exponent · c).
	scale := math.Float64frombits(math.Float64bits(entry.inverse) - exponent<<mantissaBits)
	r := u*scale + (scale - 1) // below 1/256, and exactly u for a small u
	r2 := r * r
	series := r + r2*((r*(1.0/3)-0.5)+r2*((r*0.2-0.25)-r2*(1.0/6)))
	return float64(int64(exponent))*math.Ln2 + entry.log + series
}

// log1pDeficit returns u - log(1+u) for u ≥ -0.1.
func log1pDeficit(u float64) float64 {
	if u > 0.1 { // the difference loses little to cancellation
		return u - math.Log1p(u)
	}
	// log(1+u) = 2 atanh(s), and u - 2s = u·s.
	s := u / (2 + u)
	s2 := s * s
	return u*s - 2*s*s2*(1.0/3+s2*(1.0/5+s2*(1.0/7+s2*(1.0/9+s2*(1.0/11+s2/13)))))
}

// Deviance returns x·log(x/μ) - (x-μ), half the Poisson deviance, for x ≥ 0. gap
// is x-μ, which the caller can know more exactly than their rounded difference.
func Deviance(x, mu, gap float64) float64 {
	switch {
	case x == 0:
		return mu
	case gap > x/16: // keeps log1pDeficit within its domain
		return x*math.Log(x/mu) - gap
	}
	return x * log1pDeficit(-gap/x)
}
