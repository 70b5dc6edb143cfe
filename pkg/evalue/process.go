package evalue

import (
	"math"

	"dmkit/pkg/dmcore"
)

// wealth averages running products of likelihood ratios over several bets, and
// over the rows at which they start. The weight of all starts after row t is
// 1/√(t+1), so a late change is not buried under what was lost before it.
type wealth struct {
	rows float64
	logs []float64 // each bet's products that have started, weighted and summed
}

func logAdd(a, b float64) float64 { return logMean(a, b) + math.Ln2 }

// stake takes one row's log ratios, and returns the log of the process.
func (w *wealth) stake(ratios []float64) float64 {
	for len(w.logs) < len(ratios) {
		w.logs = append(w.logs, math.Inf(-1))
	}
	w.rows++
	before, after := math.Sqrt(w.rows), math.Sqrt(w.rows+1)
	starting := -math.Log(before * after * (before + after)) // 1/before - 1/after
	for k, ratio := range ratios {
		w.logs[k] = logAdd(w.logs[k], starting) + ratio
	}
	return logAdd(logMean(w.logs...), -math.Log(after))
}

// A learner predicts each block's composition from earlier rows, as (S+κπ)/(T+κ).
// S and T add the counts and totals, each row weighted by (1+α0)/(n+α0).
type learner struct {
	priors []float64 // the values of κ, in rows
	growth float64   // of the weight from one row to the next; above 1, old rows fade
	sums   []float64 // S, by column
	blocks []learned
}

// The sums of a block are kept multiplied by its scale, so fading touches no column.
type learned struct{ total, scale float64 }

func newLearner(m *dmcore.Model, growth float64, priors ...float64) learner {
	l := learner{priors, growth, make([]float64, len(m.Cols)), make([]learned, len(m.Blocks))}
	for i := range l.blocks {
		l.blocks[i].scale = 1
	}
	return l
}

func rowWeight(alpha0, total float64) float64 { return (1 + 1/alpha0) / (1 + total/alpha0) }

// predict adds the part's log probability under each prior to logs, and then learns from it.
func (l *learner) predict(m *dmcore.Model, p *dmcore.Part, logs []float64) {
	b, state := &m.Blocks[p.Block], &l.blocks[p.Block]
	depth := float64(b.Total) / float64(b.Rows)
	for k, rows := range l.priors {
		kappa := rows * depth * rowWeight(b.Alpha0, depth) * state.scale
		perTotal := 1 / (state.total + kappa)
		logs[k] += logProb(b.Alpha0, p.Counts, func(i int) float64 { return (l.sums[p.Cols[i]] + kappa*m.Cols[p.Cols[i]].Share) * perTotal })
	}

	if state.scale *= l.growth; state.scale > 1e100 {
		for col := b.First; col < b.End; col++ {
			l.sums[col] /= state.scale
		}
		*state = learned{state.total / state.scale, 1}
	}
	weight := rowWeight(b.Alpha0, float64(p.Total)) * state.scale
	for i, col := range p.Cols {
		l.sums[col] += weight * p.Counts[i]
	}
	state.total += weight * float64(p.Total)
}

// A Process tests that the rows follow exactly the model. It bets on other
// concentrations, and on compositions learned from all earlier rows and from the
// last hundred or so.
type Process struct {
	model    *dmcore.Model
	learners [2]learner
	wealth   wealth
	ratios   []float64
}

// NewProcess returns a Process that has seen no row.
func NewProcess(m *dmcore.Model) *Process {
	return &Process{model: m, learners: [...]learner{newLearner(m, 1, 1, 10, 100, 1000), newLearner(m, 1.01, 10, 100)}}
}

// Add takes the next row, with its result from [Judge.Mixture], and returns the
// log of the process.
func (p *Process) Add(row *dmcore.Split, e *Evidence) float64 {
	p.ratios = append(p.ratios[:0], e.ratios[:]...)
	for i := range p.learners {
		l, start := &p.learners[i], len(p.ratios)
		for range l.priors {
			p.ratios = append(p.ratios, -e.logNull)
		}
		for j := range row.Parts {
			l.predict(p.model, &row.Parts[j], p.ratios[start:])
		}
	}
	return p.wealth.stake(p.ratios)
}
