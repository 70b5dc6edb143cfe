// Package random makes the random draws of dmkit. None takes time in proportion to
// a count.
package random

import (
	"crypto/sha256"
	"encoding/binary"
	"math"
	"math/rand/v2"
)

// A Source draws for one purpose. It is not safe for concurrent use.
type Source struct {
	*rand.Rand
	pcg    *rand.PCG
	prefix []byte
}

// New returns a Source that is started for the empty key. Sources of different
// purposes share no draws.
func New(seed int64, purpose string) *Source {
	pcg := &rand.PCG{}
	prefix := binary.LittleEndian.AppendUint64(make([]byte, 0, 256), uint64(seed))
	s := &Source{rand.New(pcg), pcg, append(append(prefix, purpose...), 0)}
	s.Start("", 0)
	return s
}

// Start makes the next draws depend on the seed, the purpose, key and number alone.
func (s *Source) Start(key string, number int64) {
	sum := sha256.Sum256(binary.LittleEndian.AppendUint64(append(s.prefix, key...), uint64(number)))
	s.pcg.Seed(binary.LittleEndian.Uint64(sum[:]), binary.LittleEndian.Uint64(sum[8:]))
}

// Bits is Uint64 without the call through an interface.
func (s *Source) Bits() uint64 { return s.pcg.Uint64() }

// Uniform draws from the open interval (0, 1).
func (s *Source) Uniform() float64 { return (float64(int64(s.Bits()>>12)) + 0.5) / (1 << 52) }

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

// Thin keeps each unit of counts with probability p, and returns the total kept.
func (s *Source) Thin(kept, counts []float64, p float64) (total int64) {
	for i, x := range counts {
		k := s.Binomial(int64(x), p)
		kept[i], total = float64(k), total+k
	}
	return total
}

// Take keeps exactly want of the total units of counts, uniformly at random: a
// multivariate hypergeometric draw. It thins, and then thins the surplus away or
// the shortfall in; every step treats all units alike, so the result is uniform.
func (s *Source) Take(kept, counts []float64, total, want int64) {
	clear(kept)
	for have := int64(0); have != want; {
		add := have < want
		p := float64(want-have) / float64(total-have)
		if !add {
			p = float64(have-want) / float64(have)
		}
		for i, x := range counts {
			var k int64
			if add {
				k = s.Binomial(int64(x-kept[i]), p)
			} else {
				k = -s.Binomial(int64(kept[i]), p)
			}
			kept[i], have = kept[i]+float64(k), have+k
		}
	}
}
