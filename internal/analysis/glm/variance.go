package glm

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"dmkit/internal/base/parallel"
	"dmkit/internal/base/special"
)

// residuals are each feature's sums over the rows. With h a row's leverage, w = d·(1 − h).
type residuals struct {
	squares []float64 // Σ(t − m)²
	w       []float64 // Σw
	wd      []float64 // Σw·d
}

func (f *fitter) residuals() (*residuals, error) {
	n := len(f.cov)
	r := &residuals{squares: make([]float64, n), w: make([]float64, n), wd: make([]float64, n)}
	f.eachFeature(func(s *solver) (work func(int), flush func()) {
		return func(j int) { r.squares[j], r.w[j], r.wd[j] = s.denseSums(f.ridge()) }, func() {}
	})
	return r, f.addSparseSquares(r.squares)
}

// size returns the next k, from the pooled squares at the current one:
//
//	Var t = d·(1 − d)/k + d²/(next k)
func (r *residuals) size(k float64) float64 {
	wd := floats.Sum(r.wd)
	dispersion := (floats.Sum(r.squares) - (floats.Sum(r.w)-wd)/k) / wd
	if !(dispersion > 1/maxK) { // NaN too
		return maxK
	}
	return max(1/dispersion, minK)
}

// A variance is an estimate of Var t / d, with its degrees of freedom.
type variance struct{ s2, df float64 }

// tiny keeps a feature without residuals from dividing by 0.
const tiny = 1e-12

func (r *residuals) variances() []variance {
	variances := make([]variance, len(r.w))
	for j := range variances {
		w := r.w[j] + tiny
		variances[j] = variance{s2: max(r.squares[j], 0) / w, df: w * w / (r.wd[j] + tiny)}
	}
	return variances
}

// priorDFs are the candidates for d0. More would hide the rare features that come in bursts.
var priorDFs = []float64{1, 1.5, 2, 3, 4, 5, 6, 8, 10}

// moderate fits s2 ~ s0·F(df, d0) by maximum likelihood, with an s0 for each bin of abundance and one d0.
// It returns each feature's posterior variance and degrees of freedom.
func moderate(variances []variance, abundance []float64) (phi, df []float64) {
	bins := binByAbundance(abundance)
	priors := make([][]float64, len(priorDFs)) // s0, by candidate and bin
	logLiks := make([]float64, len(priorDFs))
	parallel.Range(len(priorDFs), 1, func(c, _ int) {
		for _, bin := range bins {
			s0, logLik := fitPrior(variances, bin, priorDFs[c])
			priors[c] = append(priors[c], s0)
			logLiks[c] += logLik
		}
	})

	best := floats.MaxIdx(logLiks)
	d0 := priorDFs[best]
	phi = make([]float64, len(variances))
	df = make([]float64, len(variances))
	for b, bin := range bins {
		for _, j := range bin {
			v := variances[j]
			df[j] = d0 + v.df
			phi[j] = (d0*priors[best][b] + v.df*v.s2) / df[j]
		}
	}
	return phi, df
}

// binByAbundance cuts the features into bins of about equal size, from the rarest up.
func binByAbundance(abundance []float64) [][]int {
	const (
		minBinSize = 250 // unless all the features are fewer
		maxBins    = 40
	)
	rest := make([]int, len(abundance))
	floats.ArgsortStable(slices.Clone(abundance), rest)
	var bins [][]int
	for left := min(max(len(rest)/minBinSize, 1), maxBins); left > 0; left-- {
		size := (len(rest) + left - 1) / left
		bins = append(bins, rest[:size])
		rest = rest[size:]
	}
	return bins
}

// fitPrior returns the best s0 of a bin for a given d0, and its log-likelihood but for a constant. With
// ss = df·s2, s0 is the fixed point of
//
//	s0 = s0·Σ[(d0 + df)·ss/(d0·s0 + ss)] / Σdf
func fitPrior(variances []variance, bin []int, d0 float64) (s0, logLik float64) {
	const iterations = 30
	var ss, dfs []float64
	for _, j := range bin {
		ss = append(ss, variances[j].df*variances[j].s2)
		dfs = append(dfs, variances[j].df)
	}
	allDF := max(floats.Sum(dfs), tiny)
	s0 = floats.Sum(ss)/allDF + tiny
	for range iterations {
		var sum float64
		for i, df := range dfs {
			sum += (d0 + df) * ss[i] / (d0*s0 + ss[i])
		}
		s0 = s0*sum/allDF + tiny
	}
	logLik = float64(len(bin)) * (d0/2*math.Log(d0*s0) - special.LogGamma(d0/2))
	for i, df := range dfs {
		logLik += special.LogGamma((d0+df)/2) - (d0+df)/2*math.Log(d0*s0+ss[i])
	}
	return s0, logLik
}
