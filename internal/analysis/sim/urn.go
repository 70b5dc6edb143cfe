package sim

import (
	"math"

	"dmkit/internal/base/random"
)

// An urn is a Dirichlet-multinomial that is ready to draw from. Drawing does not change
// it, so goroutines may share one.
type urn struct {
	alpha  float64 // the concentration, or +Inf
	shares []float64
	after  []float64 // the sum of the shares after each
	alias  aliasTable
}

// newUrn keeps shares, which must add up to 1.
func newUrn(alpha float64, shares []float64) *urn {
	after := make([]float64, len(shares))
	for j := len(shares) - 2; j >= 0; j-- {
		after[j] = after[j+1] + shares[j+1]
	}
	return &urn{alpha: alpha, shares: shares, after: after, alias: newAliasTable(shares)}
}

// draw spreads n counts over the columns of out that start at first.
func (u *urn) draw(r *random.Source, n int64, first uint32, out *rowAccumulator) {
	// One method takes a step for each cluster, and the other a costlier step for each
	// column. This is the ratio at which they change over.
	const maxClustersPerColumn = 4
	if u.expectedClusters(n) > maxClustersPerColumn*float64(len(u.shares)) {
		u.drawByColumn(r, n, first, out)
	} else {
		u.drawByCluster(r, n, first, out)
	}
}

// expectedClusters returns α·log(1 + n/α), about the mean number of clusters of n counts.
func (u *urn) expectedClusters(n int64) float64 {
	if u.alpha < math.MaxFloat64 {
		return u.alpha * math.Log1p(float64(n)/u.alpha)
	}
	return float64(n)
}

// drawByCluster uses that the counts of a Pólya urn come in clusters, as in the Chinese
// restaurant process, each on a column that is drawn from the shares.
func (u *urn) drawByCluster(r *random.Source, n int64, first uint32, out *rowAccumulator) {
	for n > 0 {
		size := 1 + u.clusterMates(r, n-1)
		out.add(first+u.alias.pick(r.Bits()), size)
		n -= size
	}
}

// clusterMates draws how many of n counts join a given one: beta-binomial(n, 1, α).
func (u *urn) clusterMates(r *random.Source, n int64) int64 {
	// The search below takes a step for each mate, and n/(α+1) are expected.
	const maxSearchSteps = 16
	// The products of the search are scaled down from here, well before they overflow.
	const rescaleAbove = 1e200

	if u.alpha > math.MaxFloat64 { // the multinomial
		return 0
	}
	if float64(n) > maxSearchSteps*(u.alpha+1) {
		p := -math.Expm1(math.Log(r.Uniform()) / u.alpha) // 1 − U^(1/α) is Beta(1, α)
		return r.Binomial(n, p)
	}

	// Search for the first k with P(more than k) ≤ U, where
	//
	//	P(more than k) = ∏ (n−i)/(n−i+α) over i = 0…k.
	//
	// The two sides are cross-multiplied, so that a step needs no division.
	numerator := 1.0
	denominator := r.Uniform()
	for k := range n {
		left := float64(n - k)
		numerator *= left
		denominator *= left + u.alpha
		if numerator <= denominator {
			return k
		}
		if numerator > rescaleAbove {
			denominator /= numerator
			numerator = 1
		}
	}
	return n
}

// drawByColumn gives each column in turn a beta-binomial part of the counts that are left.
func (u *urn) drawByColumn(r *random.Source, n int64, first uint32, out *rowAccumulator) {
	for j := 0; n > 0; j++ {
		p := u.shares[j] / (u.shares[j] + u.after[j])
		if u.alpha < math.MaxFloat64 && u.after[j] > 0 {
			p = r.Beta(u.alpha*u.shares[j], u.alpha*u.after[j])
		}
		x := r.Binomial(n, p)
		out.add(first+uint32(j), x)
		n -= x
	}
}
