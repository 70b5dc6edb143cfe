package evalue

import "dmkit/pkg/dmcore"

// A Process is an e-process against the null hypothesis that the rows follow exactly the
// model. It bets on other concentrations, and on compositions learned from all earlier
// rows and from the last hundred or so. New bets start at every row, so it finds a late
// change too. Its memory follows the size of the model, not the number of rows.
type Process struct {
	model     *dmcore.Model
	learners  [2]learner
	wealth    wealth
	logRatios []float64 // a buffer, by bet
}

// NewProcess returns a Process that has seen no row.
func NewProcess(m *dmcore.Model) *Process {
	const (
		noFading = 1
		fading   = 1.01 // a row's weight falls to about 1/e in 100 rows
	)
	return &Process{
		model: m,
		learners: [...]learner{
			newLearner(m, noFading, 1, 10, 100, 1000),
			newLearner(m, fading, 10, 100),
		},
	}
}

// Add takes the next row, and returns the log of the process. e must be what
// [Judge.Mixture] gave for that row under the same model; the result of [Judge.Split]
// will not do.
//
// The process can fall again. An alarm stands from the first row at which the result
// reaches -log(level).
func (p *Process) Add(row *dmcore.Split, e *Evidence) float64 {
	p.logRatios = append(p.logRatios[:0], e.logRatios[:]...)
	for i := range p.learners {
		l := &p.learners[i]
		first := len(p.logRatios)
		for range l.priorRows {
			p.logRatios = append(p.logRatios, -e.logNull)
		}
		for j := range row.Parts {
			l.predict(p.model, &row.Parts[j], p.logRatios[first:])
			l.learn(p.model, &row.Parts[j])
		}
	}
	return p.wealth.add(p.logRatios)
}
