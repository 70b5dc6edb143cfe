package random

import (
	"math"
)

// searchBelow is the mean under which a distribution is inverted term by term.
const searchBelow = 24

// Binomial draws the number of successes in n trials.
func (s *Source) Binomial(n int64, p float64) int64 {
	switch {
	case n == 0 || p <= 0:
		return 0
	case p >= 1:
		return n
	case p > 0.5:
		return n - s.Binomial(n, 1-p)
	case n <= 4:
		var k int64
		for range n {
			if s.Uniform() < p {
				k++
			}
		}
		return k
	case float64(n)*p < searchBelow:
		u, mass, odds := s.Uniform(), math.Exp(float64(n)*math.Log1p(-p)), p/(1-p)
		var k int64
		for ; u > mass && k < n && mass > 0; k++ {
			u -= mass
			mass *= odds * float64(n-k) / float64(k+1)
		}
		return k
	}
	// Think of the trials as uniform numbers, and draw the one that is expected to
	// lie at p. That settles all on one side of it, and leaves a mean near √(np).
	rank := int64(float64(n) * p)
	x := s.Beta(float64(rank), float64(n+1-rank))
	if x <= p {
		return rank + s.Binomial(n-rank, (p-x)/(1-x))
	}
	return rank - 1 - s.Binomial(rank-1, (x-p)/x)
}

// Poisson draws from the Poisson distribution.
func (s *Source) Poisson(mean float64) (k int64) {
	for mean >= searchBelow { // skip to the time of a late arrival
		arrivals := int64(mean * 7 / 8)
		time := s.gamma(float64(arrivals))
		if time > mean {
			return k + s.Binomial(arrivals-1, mean/time)
		}
		k, mean = k+arrivals, mean-time
	}
	u, mass := s.Uniform(), math.Exp(-mean)
	for i := 1.0; u > mass && mass > 0; i++ {
		u, mass, k = u-mass, mass*mean/i, k+1
	}
	return k
}
