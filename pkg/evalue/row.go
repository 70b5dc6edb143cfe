// Package evalue weighs the evidence that rows do not follow a dmcore model.
//
// An e-value has expectation 1 under the null, so by Markov's inequality 1/e is a
// p-value. A process of them that reaches 1/level does so with at most that
// probability under the null, however long it is watched. All values here are
// natural logs, and a row costs time in proportion to its nonzeros. The guarantee
// needs independent rows, and a model that was not fitted on them.
package evalue

import (
	"math"

	"dmkit/internal/base/buffer"
	"dmkit/internal/base/random"
	"dmkit/internal/base/special"
	"dmkit/pkg/dmcore"
)

// The other concentrations are the null's times these. On a boundary, where that
// would change nothing, they are the powers of ten from 1, or from 1e-4.
var factors = [...]float64{1.0 / 64, 1.0 / 32, 1.0 / 16, 1.0 / 8, 1.0 / 4, 1.0 / 2, 2, 4}

func alternative(alpha0 float64, k int) float64 {
	switch {
	case math.IsInf(alpha0, 1):
		return math.Pow10(k)
	case alpha0 <= dmcore.FloorAlpha0:
		return math.Pow10(k - 4)
	}
	return alpha0 * factors[k]
}

// logProb returns the log probability of counts, which are those of p's columns,
// under a Dirichlet-multinomial whose shares are given by the index in p.
func logProb(alpha0 float64, counts []float64, share func(i int) float64) float64 {
	var sum, total float64
	for i, x := range counts {
		if x > 0 {
			sum, total = sum+special.LogMass(alpha0, share(i), x), total+x
		}
	}
	return sum - special.LogMass(alpha0, 1, total)
}

// logMean returns the log of the mean of the exponentials.
func logMean(logs ...float64) float64 {
	top := math.Inf(-1)
	for _, v := range logs {
		top = max(top, v)
	}
	if math.IsInf(top, 0) {
		return top
	}
	var sum float64
	for _, v := range logs {
		sum += math.Exp(v - top)
	}
	return top + math.Log(sum/float64(len(logs)))
}

// Evidence is what one row says by itself.
type Evidence struct {
	// LogE is the row's e-value.
	LogE float64

	logNull float64
	ratios  [len(factors)]float64 // against the other concentrations
}

// A Judge computes the e-values of single rows. It is not safe for concurrent use.
type Judge struct {
	model  *dmcore.Model
	splits []float64
	r      *random.Source

	train, eval []float64
}

// NewJudge returns a Judge that averages the given number of random splits, which
// depend on the seed and the row.
func NewJudge(m *dmcore.Model, splits int, seed int64) *Judge {
	return &Judge{model: m, splits: make([]float64, max(splits, 1)), r: random.New(seed, "evalue split")}
}

// Split returns the paper's e-value: half of the counts give a composition, and the
// other half is scored under it, against the null's posterior predictive. It is
// zero if a feature falls only in the second half, as in most sparse rows.
func (j *Judge) Split(key string, row *dmcore.Split) Evidence {
	return Evidence{LogE: j.meanSplit(key, row, 0)}
}

// Mixture returns the mean of two e-values: the mean likelihood ratio of the other
// concentrations, and a split e-value whose composition is half the null's.
func (j *Judge) Mixture(key string, row *dmcore.Split) Evidence {
	e := concentrations(j.model, row)
	e.LogE = logMean(e.LogE, j.meanSplit(key, row, 0.5))
	return e
}

func concentrations(m *dmcore.Model, row *dmcore.Split) (e Evidence) {
	for i := range row.Parts {
		p := &row.Parts[i]
		null := m.LogProb(p)
		e.logNull += null
		for k := range e.ratios {
			e.ratios[k] += logProb(alternative(m.Blocks[p.Block].Alpha0, k), p.Counts, func(i int) float64 { return m.Cols[p.Cols[i]].Share }) - null
		}
	}
	e.LogE = logMean(e.ratios[:]...)
	return e
}

// meanSplit splits each part on its own. Given the parts above it, each has
// expectation 1, and so has their product.
func (j *Judge) meanSplit(key string, row *dmcore.Split, smoothing float64) float64 {
	j.r.Start(key, row.Total)
	for s := range j.splits {
		j.splits[s] = 0
		for i := range row.Parts {
			p := &row.Parts[i]
			j.train = buffer.Resize(j.train, len(p.Counts))
			trained := j.r.Thin(j.train, p.Counts, 0.5)
			j.splits[s] += j.splitRatio(p, j.train, float64(trained), smoothing)
		}
	}
	return logMean(j.splits...)
}

// splitRatio is the e-value of one split of a part. With an empty side it is 1.
func (j *Judge) splitRatio(p *dmcore.Part, train []float64, trained, smoothing float64) float64 {
	if trained == 0 || trained == float64(p.Total) {
		return 0
	}
	j.eval = buffer.Resize(j.eval, len(train))
	for i, x := range p.Counts {
		j.eval[i] = x - train[i]
	}
	alpha0, cols := j.model.Blocks[p.Block].Alpha0, j.model.Cols
	// Both compositions lie between the training half's and the null's.
	toward := func(own, null float64) func(int) float64 {
		return func(i int) float64 { return own*train[i]/trained + null*cols[p.Cols[i]].Share }
	}
	predictive := toward(trained/(alpha0+trained), 1/(1+trained/alpha0))
	return logProb(alpha0, j.eval, toward(1-smoothing, smoothing)) - logProb(alpha0+trained, j.eval, predictive)
}
