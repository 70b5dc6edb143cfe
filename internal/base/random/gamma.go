package random

import "math"

// LogGamma draws the log of a gamma variate, which for a tiny shape would itself underflow.
func (s *Source) LogGamma(shape float64) float64 {
	if shape < 1 {
		// Gamma(shape) is distributed as Gamma(shape+1)·U^(1/shape), for a uniform U.
		return math.Log(s.gamma(shape+1)) + math.Log(s.Uniform())/shape
	}
	return math.Log(s.gamma(shape))
}

// gamma is Marsaglia and Tsang's method, for a shape of at least 1. It proposes d·v,
// where v = (1+cz)³ for a normal z, and accepts if log u < z²/2 + d·(log v - (v-1)).
func (s *Source) gamma(shape float64) float64 {
	// 1 - squeeze·z⁴ is a lower bound on the chance of acceptance that needs no logarithm.
	const squeeze = 0.0331
	d := shape - 1.0/3
	c := 1 / math.Sqrt(9*d)
	for {
		z := s.NormFloat64()
		t := c * z
		if t <= -1 {
			continue
		}
		vMinus1 := t * (3 + t*(3+t))
		u := s.Uniform()
		if u < 1-squeeze*z*z*z*z || math.Log(u) < z*z/2+d*(3*math.Log1p(t)-vMinus1) {
			return d * (1 + t) * (1 + t) * (1 + t)
		}
	}
}

// Beta draws from the beta distribution, as x/(x+y) for gamma variates of shapes a and b.
func (s *Source) Beta(a, b float64) float64 {
	if a < 1 || b < 1 {
		logY := s.LogGamma(b)
		logX := s.LogGamma(a)
		return 1 / (1 + math.Exp(logY-logX))
	}
	x := s.gamma(a)
	y := s.gamma(b)
	return x / (x + y)
}
