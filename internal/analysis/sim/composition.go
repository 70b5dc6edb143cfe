package sim

import (
	"math"
	"strconv"

	"dmkit/internal/base/label"
	"dmkit/internal/base/random"
	"dmkit/pkg/dmcore"
	"dmkit/pkg/triplet"
)

// A Composition gives columns their shares π, which add up to 1.
type Composition struct {
	names    *triplet.Labels
	numbered bool // as in Distribution
	shares   []float64
}

// LongTailed returns numbered columns whose log shares are normal, of standard deviation skew.
func LongTailed(cols int, skew float64, seed int64) Composition {
	r := random.New(seed, "sim composition")
	var names label.Dict
	shares := make([]float64, cols)
	for j := range shares {
		names.Add(strconv.Itoa(j + 1))
		shares[j] = math.Exp(skew * r.NormFloat64())
	}
	scaleToSumOne(shares)
	return Composition{names: (*triplet.Labels)(names.List()), numbered: true, shares: shares}
}

// CompositionOf returns the composition of a model of one block.
func CompositionOf(m *dmcore.Model) Composition {
	return Composition{names: m.Keys(), shares: sharesOf(m.Cols)}
}

// distribution returns a Distribution over c's columns, with one nameless group.
func (c Composition) distribution(newSampler func() sampler) *Distribution {
	return &Distribution{names: c.names, numbered: c.numbered, groups: []group{{}}, newSampler: newSampler}
}

func scaleToSumOne(weights []float64) {
	var sum float64
	for _, w := range weights {
		sum += w
	}
	for j := range weights {
		weights[j] /= sum
	}
}

func sharesOf(cols []dmcore.Col) []float64 {
	shares := make([]float64, len(cols))
	for j := range cols {
		shares[j] = cols[j].Share
	}
	return shares
}
