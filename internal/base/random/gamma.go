package random

import (
	"math"
)

// LogGamma draws the log of a gamma variate, which for a tiny shape would itself underflow.
func (s *Source) LogGamma(shape float64) float64 {
	if shape < 1 {
		return math.Log(s.gamma(shape+1)) + math.Log(s.Uniform())/shape
	}
	return math.Log(s.gamma(shape))
}

// gamma is Marsaglia and Tsang's method, for a shape of at least 1.
func (s *Source) gamma(shape float64) float64 {
	d := shape - 1.0/3
	c := 1 / math.Sqrt(9*d)
	for {
		z := s.NormFloat64()
		t := c * z
		if t <= -1 {
			continue
		}
		grown := t * (3 + t*(3+t)) // (1+t)³ - 1
		if u := s.Uniform(); u < 1-0.0331*z*z*z*z || math.Log(u) < z*z/2+d*(3*math.Log1p(t)-grown) {
			return d * (1 + t) * (1 + t) * (1 + t)
		}
	}
}

// Beta draws from the beta distribution.
func (s *Source) Beta(a, b float64) float64 {
	if a < 1 || b < 1 {
		return 1 / (1 + math.Exp(s.LogGamma(b)-s.LogGamma(a)))
	}
	x := s.gamma(a)
	return x / (x + s.gamma(b))
}
