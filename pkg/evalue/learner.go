package evalue

import "dmkit/pkg/dmcore"

// A learner predicts each block's composition from earlier rows, as
//
//	(S + κ·π) / (T + κ)
//
// S adds up their counts and T their totals, each row with its [rowWeight]. It makes one
// prediction for each of several κ.
type learner struct {
	priorRows []float64 // the values of κ, in rows of the block's mean total
	// growth is the factor by which a row outweighs the one before. Above 1, old rows fade.
	growth float64
	sums   []float64 // S, by column
	blocks []learnedBlock
}

// A learnedBlock has a block's T. S and T are kept multiplied by scale, so that fading
// raises scale and touches no column.
type learnedBlock struct {
	total float64
	scale float64
}

// maxScale is where a block's scale is divided out again, well before it could overflow.
const maxScale = 1e100

func newLearner(m *dmcore.Model, growth float64, priorRows ...float64) learner {
	l := learner{
		priorRows: priorRows,
		growth:    growth,
		sums:      make([]float64, len(m.Cols)),
		blocks:    make([]learnedBlock, len(m.Blocks)),
	}
	for i := range l.blocks {
		l.blocks[i].scale = 1
	}
	return l
}

// rowWeight returns (1 + α0)/(n + α0), in a form that holds at α0 = ∞. A row's variance
// is the multinomial's divided by this.
func rowWeight(alpha0, n float64) float64 { return (1 + 1/alpha0) / (1 + n/alpha0) }

// predict adds the part's log probability under each κ to logProbs.
func (l *learner) predict(m *dmcore.Model, p *dmcore.Part, logProbs []float64) {
	block := &m.Blocks[p.Block]
	learned := &l.blocks[p.Block]
	meanTotal := float64(block.Total) / float64(block.Rows)
	for k, rows := range l.priorRows {
		kappa := rows * meanTotal * rowWeight(block.Alpha0, meanTotal) * learned.scale
		perTotal := 1 / (learned.total + kappa)
		logProbs[k] += logProb(block.Alpha0, p.Counts, func(i int) float64 {
			col := p.Cols[i]
			return (l.sums[col] + kappa*m.Cols[col].Share) * perTotal
		})
	}
}

// learn adds the part to S and T. It must come after predict: a prediction that has seen
// its own row gives no e-value.
func (l *learner) learn(m *dmcore.Model, p *dmcore.Part) {
	block := &m.Blocks[p.Block]
	learned := &l.blocks[p.Block]
	learned.scale *= l.growth
	if learned.scale > maxScale {
		for col := block.First; col < block.End; col++ {
			l.sums[col] /= learned.scale
		}
		learned.total /= learned.scale
		learned.scale = 1
	}
	weight := rowWeight(block.Alpha0, float64(p.Total)) * learned.scale
	for i, col := range p.Cols {
		l.sums[col] += weight * p.Counts[i]
	}
	learned.total += weight * float64(p.Total)
}
