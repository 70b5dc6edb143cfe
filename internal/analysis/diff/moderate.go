package diff

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/mathext"

	"dmkit/internal/base/special"
)

// testModerated tests with few replicates. A variance about the common share would
// then be inflated by the very effect, so each ratio is taken about the sides' own
// shares, and moderated toward that of features of like abundance. The ratios are
// modelled as scaled F variates, whose prior is fitted to the moments of their logs.
func testModerated(features []*feature) {
	const perBin, mostBins = 250, 40
	slices.SortStableFunc(features, func(a, b *feature) int { return cmp.Compare(a.abundance(), b.abundance()) })
	bins := min(max(len(features)/perBin, 1), mostBins)
	bin := func(i int) []*feature { return features[i*len(features)/bins : (i+1)*len(features)/bins] }

	centres := make([]float64, bins)
	var excess, freedom float64 // the variance of the logs, beyond what sampling explains
	for i := range centres {
		var logs []float64
		var noise float64
		for _, f := range bin(i) {
			if w := f.within; w.freedom > 0 {
				bias, variance := logChiSquared(w.freedom)
				// Small counts can tie exactly; one count's worth stands in for none.
				logs, noise = append(logs, math.Log(max(w.observed, 0.25)/w.expected)-bias), noise+variance
				centres[i] += logs[len(logs)-1]
			}
		}
		n := float64(len(logs))
		centres[i] /= max(n, 1)
		for _, v := range logs {
			excess += (v-centres[i])*(v-centres[i]) - noise*(n-1)/(n*n)
		}
		freedom += max(n-1, 0)
	}

	prior := priorFreedom(excess, freedom)
	bias, _ := logChiSquared(prior)
	for i, centre := range centres {
		for _, f := range bin(i) {
			ratio, w := math.Exp(centre+bias), f.within
			if w.freedom > 0 {
				ratio = (prior*ratio + w.freedom*w.observed/w.expected) / (prior + w.freedom)
			}
			f.z = studentToNormal(f.statistic(ratio), prior+w.freedom)
		}
	}
}

func (f *feature) abundance() float64 { return f.counts[sideA] + f.counts[sideB] }

// logChiSquared returns the mean and the variance of log(χ²/freedom).
func logChiSquared(freedom float64) (mean, variance float64) {
	g, slope := special.LogLessDigamma(freedom / 2)
	return -g, (1 - slope) / (freedom / 2)
}

// priorFreedom finds the degrees of freedom whose log χ² has the variance excess/n.
// A few features can vouch for no more freedom than they have themselves.
func priorFreedom(excess, n float64) float64 {
	lo, hi := 0.5, min(max(n, 1), 1000)
	for range 60 {
		mid := math.Sqrt(lo * hi)
		if _, variance := logChiSquared(mid); variance*n > excess {
			lo = mid
		} else {
			hi = mid
		}
	}
	return lo
}

// studentToNormal returns the normal score with the tail probability of t.
func studentToNormal(t, freedom float64) float64 {
	p := mathext.RegIncBeta(freedom/2, 0.5, freedom/(freedom+t*t))
	if p < 1e-290 {
		return math.Copysign(math.Sqrt((freedom-0.5)*math.Log1p(t*t/freedom)), t)
	}
	return math.Copysign(mathext.NormalQuantile(p/2), t)
}
