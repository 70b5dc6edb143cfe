package resid

import (
	"math"

	"dmkit/internal/base/special"
	"dmkit/pkg/dmcore"
)

// A Family is a null model, or a transform, to compare with.
type Family string

// The families.
const (
	DM          Family = "dm"
	Multinomial Family = "multinomial"
	Binomial    Family = "binomial"
	Poisson     Family = "poisson"
	NB          Family = "nb"
	Pearson     Family = "pearson"
	Dirichlet   Family = "dirichlet"
	CLR         Family = "clr"
	Log1p       Family = "log1p"
	TFIDF       Family = "tfidf"
)

// dense reports whether the family is nonzero at a count of zero.
func (f Family) dense() bool { return f != DM && f != Multinomial && f != Log1p && f != TFIDF }

// hasTerm reports whether the family's value is the signed root of a term.
func (f Family) hasTerm() bool { return f != Pearson && f != CLR && f != Log1p && f != TFIDF }

// A Theta is the negative binomial's size: a positive number, or one of these.
type Theta float64

// The sizes that come from the model.
const (
	ThetaMoments Theta = -1 // each feature's own
	ThetaMatched Theta = -2 // α0·π
)

// Of returns the size of a column.
func (t Theta) Of(m *dmcore.Model, c *dmcore.Col) float64 {
	switch t {
	case ThetaMoments:
		return c.Theta
	case ThetaMatched:
		return m.Blocks[c.Block].Alpha0 * c.Share
	}
	return float64(t)
}

// A baseline computes the families that need no Kernel, for one part of a row.
type baseline struct {
	opts  *Options
	model *dmcore.Model
	block *dmcore.Block
	total float64
	k     float64 // the number of the block's columns
	// meanLog is the mean of log(x+1) over them.
	meanLog float64
}

func newBaseline(opts *Options, m *dmcore.Model, p *dmcore.Part) baseline {
	block := &m.Blocks[p.Block]
	b := baseline{opts: opts, model: m, block: block, total: float64(p.Total), k: float64(block.End - block.First)}
	if opts.Family == CLR {
		for _, x := range p.Counts {
			b.meanLog += math.Log1p(x)
		}
		b.meanLog /= b.k
	}
	return b
}

// value returns the output for a count x, which may be zero, in a column.
func (b *baseline) value(col uint32, x float64) float64 {
	c, n := &b.model.Cols[col], b.total
	mu := n * float64(c.Sum) / float64(b.block.Total) // in this order, a tie is exact
	if b.model.Fit.Joint {
		mu = n * c.Share
	}
	gap := x - mu

	var term float64
	switch b.opts.Family {
	case Log1p:
		return math.Log1p(x)
	case CLR:
		return math.Log1p(x) - b.meanLog
	case TFIDF:
		return x / n * math.Log1p(float64(b.block.Rows)/float64(c.Rows))
	case Pearson:
		limit := b.opts.Clip
		return min(max(gap/math.Sqrt(mu+mu*mu/b.opts.Theta.Of(b.model, c)), -limit), limit)
	case Binomial:
		term = special.Deviance(x, mu, gap) + special.Deviance(n-x, max(n-mu, n*0x1p-53), -gap)
		if b.k == 1 {
			term = 0
		}
	case Poisson:
		term = special.Deviance(x, mu, gap)
	case NB:
		term = special.Deviance(x, mu, gap)
		if size := b.opts.Theta.Of(b.model, c); x == 0 && size < math.MaxFloat64 {
			term = size * math.Log1p(mu/size)
		} else if size < math.MaxFloat64 {
			term -= special.Deviance(x+size, mu+size, gap)
		}
	case Dirichlet:
		rows, alpha := float64(b.block.Rows), b.block.DirichletAlpha0
		q, p := (x+1)/(n+b.k), (float64(c.Sum)+rows)/(float64(b.block.Total)+rows*b.k)
		gap = q - p
		term = alpha*gap*math.Log(q) - (special.LogGamma(alpha*q) - special.LogGamma(alpha*p))
	case DM, Multinomial:
	}
	return b.opts.Value.of(term, gap)
}
