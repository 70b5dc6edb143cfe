package sim

import (
	"math"
	"math/bits"
	"slices"

	"dmkit/internal/base/random"
)

// An urn is a Dirichlet-multinomial that is ready to draw from.
type urn struct {
	alpha  float64
	shares []float64
	after  []float64 // the sum of the shares after each
	alias  []aliasSlot
}

// A slot of Walker's alias table gives its own column below the threshold.
type aliasSlot struct {
	threshold uint64
	other     uint32
}

func newUrn(alpha float64, shares []float64) *urn {
	k := len(shares)
	u := &urn{alpha, shares, make([]float64, k), make([]aliasSlot, k)}
	for j := k - 2; j >= 0; j-- {
		u.after[j] = u.after[j+1] + shares[j+1]
	}
	heights := make([]float64, k)
	var low, high []uint32
	file := func(j uint32) {
		if heights[j] < 1 {
			low = append(low, j)
		} else {
			high = append(high, j)
		}
	}
	for j := range uint32(k) {
		heights[j], u.alias[j].other = shares[j]*float64(k), j
		file(j)
	}
	for len(low) > 0 && len(high) > 0 {
		j, donor := low[len(low)-1], high[len(high)-1]
		low, high = low[:len(low)-1], high[:len(high)-1]
		u.alias[j] = aliasSlot{uint64(heights[j]*(1<<63)) << 1, donor}
		heights[donor] -= 1 - heights[j]
		file(donor)
	}
	return u
}

// draw spreads n counts over the columns that start at first.
func (u *urn) draw(r *random.Source, n int64, first uint32, row *row) {
	clusters := float64(n)
	if u.alpha < math.MaxFloat64 {
		clusters = u.alpha * math.Log1p(float64(n)/u.alpha)
	}
	if clusters > 4*float64(len(u.shares)) {
		u.drawByColumn(r, n, first, row)
		return
	}
	// The counts of a Pólya urn come in clusters, each on a column drawn from the shares.
	for n > 0 {
		size := 1 + u.clusterMates(r, n-1)
		slot, rest := bits.Mul64(r.Bits(), uint64(len(u.alias)))
		col := u.alias[slot].other
		if rest < u.alias[slot].threshold {
			col = uint32(slot)
		}
		row.add(first+col, size)
		n -= size
	}
}

// clusterMates draws how many of n counts join a given one: beta-binomial(n, 1, α).
func (u *urn) clusterMates(r *random.Source, n int64) (k int64) {
	switch {
	case u.alpha > math.MaxFloat64:
		return 0
	case float64(n) > 16*(u.alpha+1):
		return r.Binomial(n, -math.Expm1(math.Log(r.Uniform())/u.alpha))
	}
	// P(more than k) is the product of (n-i)/(n-i+α) for i up to k.
	for top, bottom := 1.0, r.Uniform(); k < n; k++ {
		left := float64(n - k)
		if top, bottom = top*left, bottom*(left+u.alpha); top <= bottom {
			break
		}
		if top > 1e200 {
			top, bottom = 1, bottom/top
		}
	}
	return k
}

// drawByColumn is a cascade of beta-binomials, for rows that fill most columns.
func (u *urn) drawByColumn(r *random.Source, n int64, first uint32, row *row) {
	for j := 0; n > 0; j++ {
		p := u.shares[j] / (u.shares[j] + u.after[j])
		if u.alpha < math.MaxFloat64 && u.after[j] > 0 {
			p = r.Beta(u.alpha*u.shares[j], u.alpha*u.after[j])
		}
		x := r.Binomial(n, p)
		row.add(first+uint32(j), x)
		n -= x
	}
}

// A row gathers counts by column, and gives them back in ascending order.
type row struct {
	counts []int64
	used   []uint64 // a bit for each column
	words  []uint32 // the words of used that are not zero
}

func newRow(cols int) *row { return &row{counts: make([]int64, cols), used: make([]uint64, cols/64+1)} }

func (r *row) add(col uint32, x int64) {
	if x == 0 {
		return
	}
	if r.used[col/64] == 0 {
		r.words = append(r.words, col/64)
	}
	r.counts[col] += x
	r.used[col/64] |= 1 << (col % 64)
}

// drain appends the entries to cols and counts, and empties the row.
func (r *row) drain(cols []uint32, counts []float64) ([]uint32, []float64) {
	slices.Sort(r.words)
	for _, word := range r.words {
		for used := r.used[word]; used != 0; used &= used - 1 {
			col := word*64 + uint32(bits.TrailingZeros64(used))
			cols, counts = append(cols, col), append(counts, float64(r.counts[col]))
			r.counts[col] = 0
		}
		r.used[word] = 0
	}
	r.words = r.words[:0]
	return cols, counts
}
