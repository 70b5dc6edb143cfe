package pipeline

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"dmkit/pkg/dmcore"
	"dmkit/pkg/triplet"
)

// A Composition is what a model or a basis expects of the features.
type Composition struct {
	Keys   *triplet.Labels
	Shares []float64 // by key; they add up to 1
	Alpha0 float64   // 0 if nothing is known of the chance of a zero
}

// CompositionOf pools the groups of a model, and takes the least of their concentrations. Inner nodes have no share.
func CompositionOf(m *dmcore.Model) Composition {
	c := Composition{Keys: m.Keys(), Shares: make([]float64, m.Keys().Len()), Alpha0: math.Inf(1)}
	for _, col := range m.Cols {
		if m.Tree == nil || m.Tree.IsLeaf(col.Key) {
			c.Shares[col.Key] += float64(col.Sum)
		}
	}
	floats.Scale(1/floats.Sum(c.Shares), c.Shares)
	for group := range m.Groups {
		c.Alpha0 = min(c.Alpha0, m.Root(group).Alpha0)
	}
	return c
}
