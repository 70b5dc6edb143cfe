// Package glm tests one column of any design, feature by feature, by a moderated quasi-likelihood
// F-test on the digamma score of the counts.
//
// If a count x is negative binomial with mean μ and size k, then t = ψ(k + x) − ψ(k) has the mean
// m = log(1 + μ/k) at any depth, and a variance nearly proportional to d = μ/(k + μ). t is 0 at x = 0,
// linear in small counts and logarithmic in large ones, so one wild count moves little. For row i and feature j:
//
//	η = log(μ/k) = size_i − log k + z_i·β_j
//
// The fit of β needs only Zᵀt, and that of the sizes only the rows' sums of t. So the counts are
// read four times and never held. docs/evidence.md has the steps.
package glm

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"dmkit/internal/base/fileio"
	"dmkit/internal/base/parallel"
	"dmkit/internal/base/quantile"
)

// A Problem is counts and their design.
type Problem struct {
	Design *Design
	// NewReader returns a reader of the Design's rows, for one goroutine.
	NewReader func() Reader
	// RowTotals are all positive. With Controls, they are over those.
	RowTotals, FeatureTotals []float64
	// Controls, if not nil, marks the features that alone set the rows' sizes and what is no change.
	Controls []bool
	// FixedSizes takes RowTotals for the sizes, so that shares of those are compared.
	FixedSizes bool
	Progress   fileio.Progress
}

// A Reader returns the nonzero counts of a row, by feature. The caller may change them until its next call.
type Reader func(row int) (features []uint32, counts []float64, err error)

// A Result is the test of one feature.
type Result struct {
	// Log2FC is for one unit of the tested column, and SE is its standard error.
	Log2FC, SE float64
	// T is the signed root of the F statistic. It follows Student's t on DF degrees of freedom.
	T, DF float64
}

const (
	firstK, minK, maxK = 4.0, 1.0, 100.0
	// effectSD is that of a weak prior on the tested effect, in natural logs over its column's range.
	effectSD = 3.0
	// alternations is how often features and rows are fitted in turn.
	alternations = 3
)

// A fitter holds the state of a fit. All that it has for each feature is stored column by column.
type fitter struct {
	Problem
	k     float64
	sizes []float64 // by row, in natural logs

	beta  [][]float64 // by the design's column
	zt    [][]float64 // Zᵀt, likewise
	rowT  []float64   // Σt of each row, over the features that set the sizes
	cov   []float64   // the inverse Hessian's entry for the tested column
	nodes *nodes

	// centreVariance is that of the controls' typical effect.
	centreVariance float64
}

// Test fits and tests all features. shift is how far the rows' sizes move against their totals over the range
// of the tested column, in log2. So it is the fold change of the share of a feature that has no effect.
func Test(p Problem) (results []Result, shift float64, err error) {
	f := newFitter(p)
	first, err := f.round()
	if err != nil {
		return nil, 0, err
	}
	f.k = first.size(f.k)
	final, err := f.round()
	if err != nil {
		return nil, 0, err
	}
	return f.results(final), f.shift(), nil
}

func (f *fitter) shift() float64 {
	var tested, excess []float64
	for row, size := range f.sizes {
		tested = append(tested, f.Design.tested(row))
		excess = append(excess, size-math.Log(f.RowTotals[row]))
	}
	_, slope := stat.LinearRegression(tested, excess, nil, false)
	return slope / math.Ln2
}

func newFitter(p Problem) *fitter {
	features := len(p.FeatureTotals)
	f := &fitter{Problem: p, k: firstK, cov: make([]float64, features)}
	mean := stat.Mean(p.RowTotals, nil)
	for _, total := range p.RowTotals {
		f.sizes = append(f.sizes, math.Log(total/mean))
	}
	for range p.Design.width() {
		f.beta = append(f.beta, make([]float64, features))
		f.zt = append(f.zt, make([]float64, features))
	}
	for j := range features {
		for level := range p.Design.levels {
			f.beta[level][j] = f.logMean(j)
		}
	}
	return f
}

func (f *fitter) logMean(feature int) float64 {
	return math.Log(max(f.FeatureTotals[feature], 1) / float64(len(f.sizes)))
}

func (f *fitter) setsSizes(feature int) bool { return f.Controls == nil || f.Controls[feature] }

// ridge is the prior's precision for the tested column, whose range is 1.
func (f *fitter) ridge() float64 { return 1 / (effectSD * effectSD * f.k) }

// round fits everything at the current k, and returns the residuals' sums.
func (f *fitter) round() (*residuals, error) {
	if err := f.sumScores(); err != nil {
		return nil, err
	}
	if !f.FixedSizes {
		for range alternations {
			f.fitSizes(f.fitFeatures())
		}
		f.centre()
	}
	f.fitFeatures()
	return f.residuals()
}

// expectedSums are Σm and Σd at each node, over the features that set the sizes.
type expectedSums struct{ m, d []float64 }

// fitFeatures solves Zᵀ(t − m) = ridge·β for every feature, at the current sizes.
func (f *fitter) fitFeatures() expectedSums {
	f.nodes = newNodes(f.Design, f.sizes, math.Log(f.k))
	newSums := func() expectedSums {
		return expectedSums{m: make([]float64, f.nodes.len()), d: make([]float64, f.nodes.len())}
	}
	all := newSums()
	f.eachFeature(func(s *solver) (work func(int), flush func()) {
		own := newSums()
		work = func(j int) {
			f.cov[j] = s.solve(f.ridge())
			for c, b := range s.beta {
				f.beta[c][j] = b
			}
			if f.setsSizes(j) {
				s.addExpected(own)
			}
		}
		return work, func() {
			floats.Add(all.m, own.m)
			floats.Add(all.d, own.d)
			clear(own.m)
			clear(own.d)
		}
	})
	return all
}

// eachFeature calls a goroutine's work with each feature in its solver. Its flush follows every
// run of features, in their order, so no sum depends on the number of threads.
func (f *fitter) eachFeature(newWorker func(*solver) (work func(feature int), flush func())) {
	const featuresPerJob = 64
	advance := f.Progress.Begin("regression", int64(len(f.cov)))
	_ = parallel.RangeInOrder(len(f.cov), featuresPerJob, func() (func(lo, hi int) error, func()) { // no work fails
		s := newSolver(f.Design, f.nodes)
		work, flush := newWorker(s)
		return func(lo, hi int) error {
			for j := lo; j < hi; j++ {
				for c := range s.beta {
					s.beta[c] = f.beta[c][j]
					s.zt[c] = f.zt[c][j]
				}
				work(j)
			}
			advance(int64(hi - lo))
			return nil
		}, flush
	})
}

// fitSizes takes one step of Newton's method, of at most 1, toward Σt = Σm in each row.
func (f *fitter) fitSizes(sums expectedSums) {
	m := f.nodes.atRows(sums.m)
	d := f.nodes.atRows(sums.d)
	for i := range f.sizes {
		f.sizes[i] += min(max((f.rowT[i]-m[i])/d[i], -1), 1)
	}
}

// centre moves the typical feature's effect from the features to the rows' sizes.
func (f *fitter) centre() {
	effects := f.beta[f.Design.width()-1]
	var candidates, variances []float64
	for j, effect := range effects {
		if f.setsSizes(j) {
			candidates = append(candidates, effect)
			variances = append(variances, f.cov[j])
		}
	}
	shift, variance := typical(candidates, variances)
	if f.Controls != nil {
		f.centreVariance = variance
	}
	floats.AddConst(-shift, effects)
	for i := range f.sizes {
		f.sizes[i] += shift * f.Design.tested(i)
	}
}

// typical returns the median effect of the more precise half of the features, and again without those
// over three median absolute deviations away. It also returns that median's variance, as for normal effects.
func typical(effects, variances []float64) (centre, variance float64) {
	const (
		reach    = 3
		sdPerMAD = 1.4826
	)
	limit := quantile.Median(variances)
	var precise []float64
	for j, effect := range effects {
		if variances[j] <= limit {
			precise = append(precise, effect)
		}
	}
	centre = quantile.Median(precise)
	distances := make([]float64, len(precise))
	for j, effect := range precise {
		distances[j] = math.Abs(effect - centre)
	}
	mad := quantile.Median(distances)
	near := slices.DeleteFunc(precise, func(effect float64) bool { return math.Abs(effect-centre) > reach*mad })
	sd := sdPerMAD * mad
	return quantile.Median(near), math.Pi / 2 * sd * sd / float64(len(near))
}

// results tests each feature's gain in quasi-likelihood over the fit without the tested column.
func (f *fitter) results(r *residuals) []Result {
	phi, df := moderate(r.variances(), f.FeatureTotals)
	results := make([]Result, len(phi))
	perUnit := 1 / (math.Ln2 * f.Design.testedRange)
	f.eachFeature(func(s *solver) (work func(int), flush func()) {
		return func(j int) {
			effect := s.beta[len(s.beta)-1]
			full := s.quasiLikelihood() - f.ridge()*effect*effect/2
			s.solveWithoutTested(f.logMean(j))
			gain := max(2*(full-s.quasiLikelihood()), 0)

			// Few controls leave doubt about what is no change, and that adds to every effect's variance.
			variance := phi[j]*f.cov[j] + f.centreVariance
			results[j] = Result{
				Log2FC: effect * perUnit,
				SE:     math.Sqrt(variance) * perUnit,
				T:      math.Copysign(math.Sqrt(gain*f.cov[j]/variance), effect),
				DF:     df[j],
			}
		}, func() {}
	})
	return results
}
