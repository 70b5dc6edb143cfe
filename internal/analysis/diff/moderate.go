package diff

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/mathext"

	"dmkit/internal/base/special"
)

// setModeratedZ tests with few replicates, by Smyth's empirical Bayes moderation. It
// sorts the features by abundance.
//
// A variance about the common p would be inflated by the very effect that is tested, so
// a feature's ratio of observed to expected squares is taken about each side's own p, on
// df degrees of freedom. The ratios are modelled as priorRatio·F(df, priorDF). Features
// of like abundance share a priorRatio, and all share priorDF. Both are fitted to the
// moments of the logs of the ratios:
//
//	e              = log ratio - E log(χ²/df)
//	Var e          = Var log(χ²/df) + Var log(χ²/priorDF)
//	log priorRatio = mean e + E log(χ²/priorDF)
func setModeratedZ(features []*feature) {
	bins := binByAbundance(features)
	means := make([]float64, len(bins))
	var excess excessVariance
	for i, bin := range bins {
		means[i] = excess.addBin(bin)
	}

	priorDF := excess.priorDF()
	bias, _ := logChiSquared(priorDF)
	for i, bin := range bins {
		priorRatio := math.Exp(means[i] + bias)
		for _, f := range bin {
			f.z = f.moderatedZ(priorRatio, priorDF)
		}
	}
}

// moderatedZ returns the normal score of the statistic at the posterior ratio, which
// follows Student's t on priorDF + df degrees of freedom:
//
//	posterior = (priorDF·priorRatio + df·observed/expected) / (priorDF + df)
func (f *feature) moderatedZ(priorRatio, priorDF float64) float64 {
	w := f.within
	posterior := priorRatio
	if f.replicated() {
		posterior = (priorDF*priorRatio + w.df*w.observed/w.expected) / (priorDF + w.df)
	}
	return studentToNormal(f.statistic(posterior), priorDF+w.df)
}

// binByAbundance sorts the features, and cuts them into bins of about equal size.
func binByAbundance(features []*feature) [][]*feature {
	const (
		minBinSize = 250 // unless all the features are fewer
		maxBins    = 40
	)
	slices.SortStableFunc(features, func(a, b *feature) int { return cmp.Compare(a.abundance(), b.abundance()) })
	count := min(max(len(features)/minBinSize, 1), maxBins)
	bins := make([][]*feature, count)
	for i := range bins {
		lo, hi := i*len(features)/count, (i+1)*len(features)/count
		bins[i] = features[lo:hi]
	}
	return bins
}

// An excessVariance estimates Var log(χ²/priorDF) as squares/df: how much e varies within
// the bins, beyond what sampling explains.
type excessVariance struct {
	squares float64
	df      float64
}

// minSquares stands in for a smaller sum of squares, since small counts can tie exactly,
// and 0 has no log. It is the square of half a count.
const minSquares = 0.25

// addBin takes the n replicated features of a bin, and returns their mean e.
//
//	noise    = ΣVar log(χ²/df)
//	squares += Σ(e - mean)² - noise·(n-1)/n
//	df      += n - 1
func (v *excessVariance) addBin(bin []*feature) float64 {
	var es []float64
	var sum, noise float64
	for _, f := range bin {
		if !f.replicated() {
			continue
		}
		bias, variance := logChiSquared(f.within.df)
		e := math.Log(max(f.within.observed, minSquares)/f.within.expected) - bias
		es = append(es, e)
		sum += e
		noise += variance
	}
	if len(es) == 0 {
		return 0 // the DM's own variance
	}
	n := float64(len(es))
	mean := sum / n
	for _, e := range es {
		v.squares += (e-mean)*(e-mean) - noise*(n-1)/(n*n)
	}
	v.df += n - 1
	return mean
}

// priorDF solves Var log(χ²/priorDF) = squares/df, by bisection on the log scale.
//
// Without any excess the solution would be infinite. It is held to at most df, so that a
// prior from few features does not pass for a known variance.
func (v *excessVariance) priorDF() float64 {
	const (
		minPriorDF = 0.5
		maxPriorDF = 1000
		bisections = 60 // enough to narrow that range to the last bit
	)
	lo, hi := minPriorDF, min(max(v.df, 1), maxPriorDF)
	for range bisections {
		mid := math.Sqrt(lo * hi)
		_, variance := logChiSquared(mid)
		if variance*v.df > v.squares {
			lo = mid
		} else {
			hi = mid
		}
	}
	return lo
}

// logChiSquared returns the moments of log(χ²/df), where χ² has df degrees of freedom.
// With z = df/2 and g = log z - ψ(z):
//
//	mean     = -g
//	variance = ψ′(z) = (1 - dg/d log z) / z
func logChiSquared(df float64) (mean, variance float64) {
	z := df / 2
	g, derivative := special.LogMinusDigamma(z)
	return -g, (1 - derivative) / z
}

// studentToNormal returns the normal score that has the tail probability of Student's t.
// Both tails together have the incomplete beta function
//
//	p = I(df/(df + t²); df/2, 1/2)
//
// Where that is about to underflow, z² ≈ (df - 1/2)·log(1 + t²/df) takes over.
func studentToNormal(t, df float64) float64 {
	const nearUnderflow = 1e-290
	p := mathext.RegIncBeta(df/2, 0.5, df/(df+t*t))
	if p < nearUnderflow {
		return math.Copysign(math.Sqrt((df-0.5)*math.Log1p(t*t/df)), t)
	}
	return math.Copysign(mathext.NormalQuantile(p/2), t)
}
