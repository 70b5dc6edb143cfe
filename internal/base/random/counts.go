package random

import "math"

const (
	// searchBelow is the mean under which a distribution is inverted term by term.
	searchBelow = 24
	// fewTrials is the most trials that are drawn one by one.
	fewTrials = 4
)

// Binomial draws the number of successes in n trials, each of probability p.
func (s *Source) Binomial(n int64, p float64) int64 {
	switch {
	case n == 0 || p <= 0:
		return 0
	case p >= 1:
		return n
	case p > 0.5:
		return n - s.Binomial(n, 1-p)
	case n <= fewTrials:
		var k int64
		for range n {
			if s.Uniform() < p {
				k++
			}
		}
		return k
	case float64(n)*p < searchBelow:
		return s.binomialByInversion(n, p)
	}
	// Think of the trials as uniform numbers, and draw the order statistic that is expected
	// to lie at p. That settles all on one side of it, and leaves a mean near √(np).
	rank := int64(float64(n) * p)
	x := s.Beta(float64(rank), float64(n+1-rank))
	if x <= p {
		return rank + s.Binomial(n-rank, (p-x)/(1-x))
	}
	return rank - 1 - s.Binomial(rank-1, (x-p)/x)
}

// binomialByInversion takes the probabilities of 0, 1, ... off a uniform number until it
// is used up. Rounding can leave some over, so it also stops when they underflow.
func (s *Source) binomialByInversion(n int64, p float64) int64 {
	u := s.Uniform()
	mass := math.Exp(float64(n) * math.Log1p(-p))
	odds := p / (1 - p)
	var k int64
	for ; u > mass && k < n && mass > 0; k++ {
		u -= mass
		mass *= odds * float64(n-k) / float64(k+1)
	}
	return k
}

// Poisson draws from the Poisson distribution: it counts the arrivals of a process of
// unit rate up to the time mean.
func (s *Source) Poisson(mean float64) int64 {
	var k int64
	for mean >= searchBelow {
		// Skip to an arrival that is late, but likely to be in time. If it is not, those
		// before it are spread uniformly up to its time.
		arrivals := int64(mean * 7 / 8)
		time := s.gamma(float64(arrivals))
		if time > mean {
			return k + s.Binomial(arrivals-1, mean/time)
		}
		k += arrivals
		mean -= time
	}
	u := s.Uniform()
	mass := math.Exp(-mean)
	for i := 1.0; u > mass && mass > 0; i++ {
		u -= mass
		mass = mass * mean / i
		k++
	}
	return k
}
