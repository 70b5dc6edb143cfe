package dmcore

import (
	"math"

	"dmkit/internal/base/parallel"
)

// Under PoolShrink each pool is a node, and has the prior
//
//	log α ~ Normal(intercept + slope·logShare, sd²),
//
// where logShare is the log of the node's share of all counts. The three parameters
// maximize the marginal likelihood, and are found by EM.

// The marginal likelihood is summed over this grid of log α. Its ends stand for
// the boundaries, where the likelihood has gone flat or steadily falls. The sum is only
// approximate for a node whose likelihood is narrower than about half a step.
const (
	shrinkLow    = -10.0
	shrinkStep   = 0.75
	shrinkPoints = 40
	shrinkHigh   = shrinkLow + shrinkStep*(shrinkPoints-1)
	// A narrower prior would fall between the points.
	minPriorSD = shrinkStep / 2
)

func shrinkPoint(k int) float64 { return shrinkLow + shrinkStep*float64(k) }

// A shrinkNode is one pool's evidence about its concentration.
type shrinkNode struct {
	logShare   float64
	likelihood [shrinkPoints]float64 // relative to its peak
}

// setPriors fits the prior to the informative pools, and gives it to all. If none is
// informative, the priors stay flat.
func setPriors(m *Model, pools []*pool) {
	var informative []*pool
	for _, p := range pools {
		if p.informative() {
			informative = append(informative, p)
		}
	}
	if len(informative) == 0 {
		return
	}
	nodes := make([]shrinkNode, len(informative))
	parallel.Range(len(nodes), blocksPerJob, func(lo, hi int) {
		for i := lo; i < hi; i++ {
			nodes[i].logShare = informative[i].logShare(m)
			nodes[i].setLikelihood(informative[i])
		}
	})

	line := fitPriorLine(nodes)
	for _, p := range pools {
		p.prior = prior{mean: line.mean(p.logShare(m)), precision: 1 / square(line.sd)}
	}
}

// logShare returns the log of the pool's share of all counts in its groups.
func (p *pool) logShare(m *Model) float64 {
	var own, all float64
	for _, b := range p.blocks {
		own += float64(b.Total)
		all += float64(m.Root(b.Group).Total)
	}
	return math.Log(own / all)
}

// setLikelihood evaluates p's likelihood outward from the middle of the grid, up and
// then down. To save time, it stops on each side once the likelihood is negligible.
func (n *shrinkNode) setLikelihood(p *pool) {
	const (
		negligible = 60 // below the peak of the log-likelihood
		// No point gets a likelihood of 0, or a posterior could have no mass.
		minLogRatio = -300
	)
	var logLiks [shrinkPoints]float64
	for k := range logLiks {
		logLiks[k] = math.Inf(-1)
	}
	peak := math.Inf(-1)
	scan := func(start, direction int) {
		for k := start; k >= 0 && k < shrinkPoints; k += direction {
			logLiks[k] = p.logLik(shrinkPoint(k))
			peak = max(peak, logLiks[k])
			if logLiks[k] <= peak-negligible {
				return
			}
		}
	}
	scan(shrinkPoints/2, +1)
	scan(shrinkPoints/2-1, -1)

	for k, logLik := range logLiks {
		n.likelihood[k] = math.Exp(max(logLik-peak, minLogRatio))
	}
}

// A priorLine holds the parameters of the prior.
type priorLine struct{ intercept, slope, sd float64 }

func fitPriorLine(nodes []shrinkNode) priorLine {
	const (
		maxSteps  = 500
		minChange = 1e-4 // of the three parameters together
	)
	line := priorLine{intercept: 2, sd: 4} // wide enough to cover most of the grid
	for range maxSteps {
		next := line.emStep(nodes)
		change := math.Abs(next.intercept-line.intercept) + math.Abs(next.slope-line.slope) + math.Abs(next.sd-line.sd)
		line = next
		if change < minChange {
			break
		}
	}
	return line
}

// mean returns a node's prior mean, kept within the grid.
func (l priorLine) mean(logShare float64) float64 {
	return min(max(l.intercept+l.slope*logShare, shrinkLow), shrinkHigh)
}

// posterior returns the posterior means of a node's y = log α, and of y².
//
// It goes outward from the point nearest the prior mean, which is z standard deviations
// away, in steps of ±h of them. The ratio of one normal weight to the one before starts
// at exp(∓zh - h²/2), and falls by exp(-h²) a step, so no point needs an exponential.
func (l priorLine) posterior(n *shrinkNode) (meanY, meanYY float64) {
	// Times the smallest likelihood, this is still a normal float64.
	const minWeight = 1e-150

	mean := l.mean(n.logShare)
	nearest := int(math.Round((mean - shrinkLow) / shrinkStep))
	z := (shrinkPoint(nearest) - mean) / l.sd
	h := shrinkStep / l.sd
	decay := math.Exp(-h * h)

	var mass, sumY, sumYY float64
	for _, direction := range [...]int{+1, -1} {
		weight := 1.0
		ratio := math.Exp(-float64(direction)*z*h - h*h/2)
		for k := nearest; k >= 0 && k < shrinkPoints && weight > minWeight; k += direction {
			if k != nearest || direction > 0 { // the nearest point counts once
				w := weight * n.likelihood[k]
				y := shrinkPoint(k)
				mass += w
				sumY += w * y
				sumYY += w * y * y
			}
			weight *= ratio
			ratio *= decay
		}
	}
	return sumY / mass, sumYY / mass
}

// emStep regresses y = log α on x = logShare, with the moments of y under l's posteriors.
func (l priorLine) emStep(nodes []shrinkNode) priorLine {
	// Below this variance the nodes have about one share, which determines no slope.
	const minVarX = 1e-6

	var meanX, meanXX, meanY, meanXY, meanYY float64
	weight := 1 / float64(len(nodes))
	for i := range nodes {
		x := nodes[i].logShare
		y, yy := l.posterior(&nodes[i])
		meanX += weight * x
		meanXX += weight * x * x
		meanY += weight * y
		meanXY += weight * x * y
		meanYY += weight * yy
	}
	varX := meanXX - meanX*meanX
	varY := meanYY - meanY*meanY
	covariance := meanXY - meanX*meanY

	var slope float64
	if varX > minVarX {
		slope = covariance / varX
	}
	return priorLine{
		intercept: meanY - slope*meanX,
		slope:     slope,
		sd:        math.Sqrt(max(varY-slope*covariance, minPriorSD*minPriorSD)),
	}
}
