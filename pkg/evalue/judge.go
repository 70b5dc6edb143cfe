package evalue

import (
	"dmkit/internal/base/buffer"
	"dmkit/internal/base/random"
	"dmkit/pkg/dmcore"
)

// Evidence is what one row says by itself. A [Judge] makes it.
type Evidence struct {
	// LogE is the log of the row's e-value. It is -Inf if that is zero.
	LogE float64

	// For a Process, from Judge.Mixture: the row's log probability under the model, and
	// the log likelihood ratio of each alternative concentration.
	logNull   float64
	logRatios [len(alpha0Factors)]float64
}

// A Judge computes the e-values of single rows, against the null hypothesis that a row
// follows the model. They leave out the counts on features that the model never saw.
// A Judge is not safe for concurrent use.
type Judge struct {
	model  *dmcore.Model
	source *random.Source

	// Buffers: the log e-value of each split, and the two halves of one part's counts.
	splitLogs []float64
	train     []float64
	eval      []float64
}

// NewJudge returns a Judge of rows that were cut by a [dmcore.Splitter] of m.
//
// Both of its e-values divide a row's counts at random. They average that many splits,
// and at least one; more take longer, and leave less to chance. The splits depend on the
// seed and on the row with its key, and not on which rows were judged before.
func NewJudge(m *dmcore.Model, splits int, seed int64) *Judge {
	return &Judge{
		model:     m,
		source:    random.New(seed, "evalue split"),
		splitLogs: make([]float64, max(splits, 1)),
	}
}

// Mixture returns the e-value to use by default, and the one that [Process.Add] and
// [Strangeness] need. key is the row's name, and should differ from row to row.
//
// It is the mean of two e-values. One looks for another concentration: it is the mean
// likelihood ratio of eight, from α0/64 to 4·α0. The other looks for another composition:
// it is that of [Judge.Split], with the composition moved halfway to π, so it is never zero.
func (j *Judge) Mixture(key string, row *dmcore.Split) Evidence {
	const halfway = 0.5
	e := concentrations(j.model, row)
	e.LogE = logMean(e.LogE, j.meanSplit(key, row, halfway))
	return e
}

// Split returns the split likelihood ratio. A random half of the counts gives a
// composition, and the other half is scored under it, against the null's posterior
// predictive distribution. key is as in [Judge.Mixture].
//
// The sum of LogE over rows is the log of an e-process. But the e-value is zero if a
// feature falls only in the second half, as in most sparse rows, and that process then
// stays zero. So Split suits only deep rows, in which every feature is common.
func (j *Judge) Split(key string, row *dmcore.Split) Evidence {
	return Evidence{LogE: j.meanSplit(key, row, 0)}
}

// meanSplit returns the log of the mean e-value of the random splits. It splits each part
// on its own: given the parts above it, each has expectation 1, and so has their product.
func (j *Judge) meanSplit(key string, row *dmcore.Split, smoothing float64) float64 {
	const trainShare = 0.5
	j.source.Start(key, row.Total)
	for s := range j.splitLogs {
		j.splitLogs[s] = 0
		for i := range row.Parts {
			p := &row.Parts[i]
			j.train = buffer.Resize(j.train, len(p.Counts))
			trainTotal := j.source.Thin(j.train, p.Counts, trainShare)
			j.splitLogs[s] += j.splitRatio(p, j.train, float64(trainTotal), smoothing)
		}
	}
	return logMean(j.splitLogs...)
}

// splitRatio returns the log e-value of one split of a part's counts, into train and eval.
// With t the total of train:
//
//	fitted     = (1 - smoothing)·train/t + smoothing·π
//	predictive = (train + α0·π) / (t + α0)
//	e          = DM(eval; α0, fitted) / DM(eval; α0 + t, predictive)
//
// The halves share the row's own draw from the Dirichlet, so they are not independent.
// The denominator must be the null's distribution of eval given train, or the expectation
// exceeds 1. If a half is empty, e is 1.
func (j *Judge) splitRatio(p *dmcore.Part, train []float64, t, smoothing float64) float64 {
	if t == 0 || t == float64(p.Total) {
		return 0
	}
	j.eval = buffer.Resize(j.eval, len(train))
	for i, x := range p.Counts {
		j.eval[i] = x - train[i]
	}
	alpha0 := j.model.Blocks[p.Block].Alpha0
	cols := j.model.Cols
	blend := func(trainWeight, nullWeight float64) func(int) float64 {
		return func(i int) float64 { return trainWeight*train[i]/t + nullWeight*cols[p.Cols[i]].Share }
	}
	fitted := blend(1-smoothing, smoothing)
	predictive := blend(t/(alpha0+t), 1/(1+t/alpha0)) // in this form it holds at α0 = ∞
	return logProb(alpha0, j.eval, fitted) - logProb(alpha0+t, j.eval, predictive)
}
