package normalize

import (
	"math"

	"dmkit/internal/base/special"
	"dmkit/pkg/dmcore"
)

// A baseline computes the families that need no Kernel, for one part of a row.
type baseline struct {
	opts  *Options
	model *dmcore.Model
	block *dmcore.Block

	n       float64 // the part's total
	k       float64 // the number of the block's columns
	meanLog float64 // the mean of log(x+1) over them, for CLR
	h       float64 // the effective total, α0·[ψ(α0+n) - ψ(α0)], for Score
}

func newBaseline(opts *Options, m *dmcore.Model, p *dmcore.Part) baseline {
	block := &m.Blocks[p.Block]
	b := baseline{
		opts:  opts,
		model: m,
		block: block,
		n:     float64(p.Total),
		k:     float64(block.End - block.First),
	}
	if opts.Family == Score {
		b.h = special.Fresh(block.Alpha0, b.n)
	}
	if opts.Family == CLR {
		for _, x := range p.Counts {
			b.meanLog += math.Log1p(x)
		}
		b.meanLog /= b.k
	}
	return b
}

// value returns the output for a count x, which may be zero, in one of the model's columns.
func (b *baseline) value(col uint32, x float64) float64 {
	c := &b.model.Cols[col]
	mu := b.expected(c)
	switch b.opts.Family {
	case Log1p:
		return math.Log1p(x)
	case CLR:
		return math.Log1p(x) - b.meanLog
	case TFIDF:
		return x / b.n * math.Log1p(float64(b.block.Rows)/float64(c.Rows))
	case Pearson:
		variance := mu + mu*mu/b.opts.Theta.Of(b.model, c)
		residual := (x - mu) / math.Sqrt(variance)
		return min(max(residual, -b.opts.Clip), b.opts.Clip)
	case Score:
		t := special.Fresh(b.block.Alpha0*c.Share, x)
		return (t - c.Share*b.h) / math.Sqrt(c.Share*b.h)
	case Binomial:
		return b.opts.Value.of(b.binomialTerm(x, mu), x-mu)
	case NB:
		return b.opts.Value.of(negativeBinomialTerm(x, mu, b.opts.Theta.Of(b.model, c)), x-mu)
	case Dirichlet:
		return b.opts.Value.of(b.dirichletTerm(c, x))
	default: // Poisson
		return b.opts.Value.of(special.Deviance(x, mu, x-mu), x-mu)
	}
}

// expected returns μ = nπ.
func (b *baseline) expected(c *dmcore.Col) float64 {
	if b.model.Fit.Joint {
		return b.n * c.Share
	}
	// Multiplying before dividing gives exactly x where the two shares tie.
	return b.n * float64(c.Sum) / float64(b.block.Total)
}

// binomialTerm adds the Poisson terms of the count and of the rest of the row.
func (b *baseline) binomialTerm(x, mu float64) float64 {
	if b.k == 1 {
		return 0
	}
	restMu := max(b.n-mu, b.n*0x1p-53) // a share just below 1 may round to it
	return special.Deviance(x, mu, x-mu) + special.Deviance(b.n-x, restMu, -(x-mu))
}

// negativeBinomialTerm is x·log(x/μ) - (x+θ)·log((x+θ)/(μ+θ)), as a difference of Poisson terms.
func negativeBinomialTerm(x, mu, theta float64) float64 {
	poisson := special.Deviance(x, mu, x-mu)
	switch {
	case !(theta < math.MaxFloat64):
		return poisson
	case x == 0:
		return theta * math.Log1p(mu/theta)
	}
	return poisson - special.Deviance(x+theta, mu+theta, x-mu)
}

// dirichletTerm compares the row's share q with the null's p, both after one pseudocount in each cell.
func (b *baseline) dirichletTerm(c *dmcore.Col, x float64) (term, gap float64) {
	rows := float64(b.block.Rows)
	alpha := b.block.DirichletAlpha0
	q := (x + 1) / (b.n + b.k)
	p := (float64(c.Sum) + rows) / (float64(b.block.Total) + rows*b.k)
	gap = q - p
	return alpha*gap*math.Log(q) - (special.LogGamma(alpha*q) - special.LogGamma(alpha*p)), gap
}
