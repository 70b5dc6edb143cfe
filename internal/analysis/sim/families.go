package sim

import (
	"math"
	"slices"

	"dmkit/internal/base/random"
	"dmkit/internal/base/textio"
)

// DirichletMultinomial returns the flat DM. alpha0 may be +Inf, for the multinomial.
func (c Composition) DirichletMultinomial(alpha0 float64) *Distribution {
	shared := dmSampler{newUrn(alpha0, c.shares)}
	return c.distribution(func() sampler { return shared })
}

type dmSampler struct{ urn *urn }

func (s dmSampler) sample(r *random.Source, _ int, depth int64, out *rowAccumulator) {
	s.urn.draw(r, depth, 0, out)
}

// NegativeBinomial returns independent negative binomials with mean depth·π. Their size
// is theta. If theta is 0 it is α0·π, and a row given its total then follows the DM.
func (c Composition) NegativeBinomial(alpha0, theta float64) *Distribution {
	shared := &nbSampler{shares: c.shares, alpha0: alpha0, theta: theta}
	return c.distribution(func() sampler { return shared })
}

type nbSampler struct {
	shares        []float64
	alpha0, theta float64
}

// sample draws each count as Poisson(mean·G/size), with G ~ Gamma(size).
func (s *nbSampler) sample(r *random.Source, _ int, depth int64, out *rowAccumulator) {
	for j, share := range s.shares {
		size := s.theta
		if size == 0 {
			size = s.alpha0 * share
		}
		mean := float64(depth) * share
		if size < math.MaxFloat64 { // at an infinite size, G/size is 1
			mean *= math.Exp(r.LogGamma(size)) / size
		}
		count := r.Poisson(min(mean, textio.MaxCount))
		out.add(uint32(j), min(count, textio.MaxCount))
	}
}

// LogisticNormal returns multinomials whose shares are proportional to π·exp(sigma·z),
// with a normal z for each column. If rank is 0, the z are independent and standard.
// Otherwise they are sums over that many standard normal factors, whose loadings are
// drawn once from seed, with variance 1/rank.
func (c Composition) LogisticNormal(sigma float64, rank int, seed int64) *Distribution {
	r := random.New(seed, "sim loadings")
	loadings := make([]float64, rank*len(c.shares))
	for i := range loadings {
		loadings[i] = r.NormFloat64() / math.Sqrt(float64(rank))
	}
	return c.distribution(func() sampler {
		return &logisticNormalSampler{
			shares:   c.shares,
			sigma:    sigma,
			loadings: loadings,
			scratch:  make([]float64, len(c.shares)),
		}
	})
}

type logisticNormalSampler struct {
	shares   []float64
	sigma    float64
	loadings []float64 // factor by factor, a value for each column
	scratch  []float64 // a value for each column
}

func (s *logisticNormalSampler) sample(r *random.Source, _ int, depth int64, out *rowAccumulator) {
	s.drawNoise(r, s.scratch)
	rowShares := s.scratch // each z gives way to its share
	for j, z := range s.scratch {
		rowShares[j] = s.shares[j] * math.Exp(s.sigma*z)
	}
	scaleToSumOne(rowShares)
	newUrn(math.Inf(1), rowShares).draw(r, depth, 0, out)
}

func (s *logisticNormalSampler) drawNoise(r *random.Source, z []float64) {
	if len(s.loadings) == 0 {
		for j := range z {
			z[j] = r.NormFloat64()
		}
		return
	}
	clear(z)
	for loadings := range slices.Chunk(s.loadings, len(z)) {
		factor := r.NormFloat64()
		for j := range z {
			z[j] += factor * loadings[j]
		}
	}
}
