package dmcore

import (
	"math"
	"slices"

	"dmkit/internal/base/parallel"
)

// The marginal likelihood is summed over this grid of log α. Its ends stand for
// the boundaries, where the likelihood has gone flat or steadily falls.
const (
	shrinkLow, shrinkStep = -10.0, 0.75
	shrinkPoints          = 40
	// A narrower prior would fall between the points.
	leastSpread = shrinkStep / 2
)

// A shrinkNode is one pool's evidence about its concentration.
type shrinkNode struct {
	logShare   float64
	likelihood [shrinkPoints]float64 // relative to its peak
}

// setPriors gives each pool a normal prior on log α whose mean is linear in the
// log of its share of all counts. The line and the spread maximize the marginal
// likelihood, by EM.
func setPriors(m *Model, pools []*pool) {
	logShare := func(p *pool) float64 {
		var own, all float64
		for _, b := range p.blocks {
			own, all = own+float64(b.Total), all+float64(m.Root(b.Group).Total)
		}
		return math.Log(own / all)
	}
	informative := slices.DeleteFunc(slices.Clone(pools), func(p *pool) bool { return !p.informative() })
	if len(informative) == 0 {
		return
	}
	nodes := make([]shrinkNode, len(informative))
	parallel.Range(len(nodes), blocksPerJob, func(lo, hi int) {
		for i := lo; i < hi; i++ {
			nodes[i].logShare = logShare(informative[i])
			nodes[i].weigh(informative[i])
		}
	})

	fit := priorLine{intercept: 2, spread: 4}
	for range 500 {
		before := fit
		if fit = fit.improved(nodes); math.Abs(fit.intercept-before.intercept)+math.Abs(fit.slope-before.slope)+math.Abs(fit.spread-before.spread) < 1e-4 {
			break
		}
	}
	for _, p := range pools {
		p.prior = prior{fit.mean(logShare(p)), 1 / square(fit.spread)}
	}
}

// weigh evaluates the likelihood outward from the middle of the grid, until it is negligible.
func (n *shrinkNode) weigh(p *pool) {
	const negligible = 60
	peak := math.Inf(-1)
	for direction, k := 1, shrinkPoints/2; direction >= -1; direction, k = direction-2, shrinkPoints/2-1 {
		for last := math.Inf(1); k >= 0 && k < shrinkPoints; k += direction {
			v := math.Inf(-1)
			if last > peak-negligible {
				v = p.logLik(shrinkLow + shrinkStep*float64(k))
			}
			n.likelihood[k], last, peak = v, v, max(peak, v)
		}
	}
	for k, v := range n.likelihood {
		n.likelihood[k] = math.Exp(max(v-peak, -300))
	}
}

type priorLine struct{ intercept, slope, spread float64 }

func (l priorLine) mean(logShare float64) float64 {
	return min(max(l.intercept+l.slope*logShare, shrinkLow), shrinkLow+shrinkStep*(shrinkPoints-1))
}

// posterior returns the first two moments of a node's log α.
func (l priorLine) posterior(n *shrinkNode) (first, second float64) {
	// From the point nearest the mean, the ratio of successive normal weights
	// itself changes by a constant factor.
	mean, h := l.mean(n.logShare), shrinkStep/l.spread
	nearest := int(math.Round((mean - shrinkLow) / shrinkStep))
	z, decay := (shrinkLow+shrinkStep*float64(nearest)-mean)/l.spread, math.Exp(-h*h)
	var mass float64
	for _, direction := range [...]int{1, -1} {
		weight, ratio := 1.0, math.Exp(-float64(direction)*z*h-h*h/2)
		for k := nearest; k >= 0 && k < shrinkPoints && weight > 1e-150; k += direction {
			if w, x := weight*n.likelihood[k], shrinkLow+shrinkStep*float64(k); k != nearest || direction > 0 {
				mass, first, second = mass+w, first+w*x, second+w*x*x
			}
			weight, ratio = weight*ratio, ratio*decay
		}
	}
	return first / mass, second / mass
}

// improved is one step of EM: a regression of the posterior means on the log shares.
func (l priorLine) improved(nodes []shrinkNode) priorLine {
	var x, xx, y, xy, yy float64
	weight := 1 / float64(len(nodes))
	for i := range nodes {
		share := nodes[i].logShare
		first, second := l.posterior(&nodes[i])
		x, xx, y, xy, yy = x+weight*share, xx+weight*share*share, y+weight*first, xy+weight*share*first, yy+weight*second
	}
	if l.slope = 0; xx-x*x > 1e-6 {
		l.slope = (xy - x*y) / (xx - x*x)
	}
	l.intercept = y - l.slope*x
	l.spread = math.Sqrt(max(yy-y*y-l.slope*(xy-x*y), leastSpread*leastSpread))
	return l
}
