package sim

import (
	"dmkit/internal/base/random"
	"dmkit/pkg/triplet"
)

// A Distribution is a distribution of rows. Get one from a [Composition], or with [FromModel].
type Distribution struct {
	names *triplet.Labels
	// numbered says that the columns are named 1, 2 and so on.
	numbered bool
	// groups has at least one element.
	groups []group
	// newSampler is called once for each goroutine.
	newSampler func() sampler
}

// A sampler draws rows, for one goroutine.
type sampler interface {
	// sample adds a row of a group to out. depth is its total, or for independent counts
	// the mean of its total.
	sample(r *random.Source, group int, depth int64, out *rowAccumulator)
}

type group struct {
	name string
	// The rows and counts that the model was fitted on, or 0 without a model.
	rows, total int64
}

// groupOf returns the group of the row with that number. The fractional parts of number/φ,
// with φ the golden ratio, spread evenly over [0, 1), so any run of rows falls into the
// groups in nearly the model's proportions.
func (d *Distribution) groupOf(number int64) int {
	const inverseGoldenRatio = 0x9e3779b97f4a7c15 // 2⁶⁴/φ
	var rows int64
	for _, g := range d.groups {
		rows += g.rows
	}
	fraction := float64(uint64(number)*inverseGoldenRatio) / (1 << 64)
	place := fraction * float64(rows)
	for i, g := range d.groups {
		place -= float64(g.rows)
		if place < 0 {
			return i
		}
	}
	return len(d.groups) - 1
}
