package pca

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"dmkit/internal/base/label"
	"dmkit/internal/base/sheet"
	"dmkit/internal/pipeline"
	"dmkit/pkg/triplet"
)

// A Basis places rows on components. The scores of an encoded row [z t] with the weight w are
//
//	w·(Σ t·scale·loadings - Σ z·offsets)
type Basis struct {
	encoding

	loadings *mat.Dense // features × components
	scales   []float64  // by feature
	// offsets holds for each term of the design what the regression explains of the scores.
	offsets [][]float64
	means   []float64 // by feature, for a stream of values: zeros if it was not centred
}

// Composition returns that of the features that have loadings. Those of a stream of values count alike.
func (b *Basis) Composition() pipeline.Composition {
	if b.scores == nil {
		n := b.features.Len()
		return pipeline.Composition{Keys: b.features, Shares: slices.Repeat([]float64{1 / float64(n)}, n)}
	}
	return pipeline.Composition{Keys: b.features, Shares: b.scores.shares, Alpha0: b.scores.alpha0}
}

// newBasis completes the basis whose loadings, for the columns of a, are vectors.
func newBasis(e *encoding, a *residuals, vectors *mat.Dense) *Basis {
	fixSigns(vectors, a.key)
	if e.scores == nil {
		return basisOfValues(a, vectors)
	}
	return basisOfCounts(e, a, vectors)
}

func basisOfValues(a *residuals, vectors *mat.Dense) *Basis {
	names := make([]string, len(a.features))
	means := make([]float64, len(a.features))
	for col, feature := range a.features {
		names[col] = a.key(col)
		if a.fit.terms > 0 {
			means[col] = a.fit.coefficients(feature)[0]
		}
	}
	return newCentredBasis(triplet.NewLabels(names...), vectors, means)
}

// newCentredBasis returns the basis for a stream of values.
func newCentredBasis(features *triplet.Labels, loadings *mat.Dense, means []float64) *Basis {
	b := &Basis{encoding: encoding{design: sheet.Centring(), features: features}, loadings: loadings, means: means}
	offsets := make([]float64, b.components())
	for feature, mean := range means {
		b.scales = append(b.scales, 1)
		floats.AddScaled(offsets, mean, loadings.RawRowView(feature))
	}
	b.offsets = [][]float64{offsets}
	return b
}

// basisOfCounts keeps all the features of the model. One that no row had gets no loadings,
// but its counts are still part of a row's total.
func basisOfCounts(e *encoding, a *residuals, vectors *mat.Dense) *Basis {
	_, k := vectors.Dims()
	b := &Basis{
		encoding: *e,
		loadings: mat.NewDense(e.features.Len(), k, nil),
		scales:   make([]float64, e.features.Len()),
	}
	var terms []int
	b.design, terms = e.design.WithoutEmptyLevels(func(term int) bool { return a.fit.entries[term] > 0 })
	for range terms {
		b.offsets = append(b.offsets, make([]float64, k))
	}
	for col, feature := range a.features {
		loadings := vectors.RawRowView(col)
		b.loadings.SetRow(feature, loadings)
		b.scales[feature] = a.scales[col]
		coefficients := a.fit.coefficients(feature)
		for i, term := range terms {
			floats.AddScaled(b.offsets[i], coefficients[term]*a.scales[col], loadings)
		}
	}
	return b
}

// fixSigns makes the largest entry of each column positive. Of equal ones, the first by key counts.
func fixSigns(vectors *mat.Dense, key func(row int) string) {
	const tie = 1e-9
	rows, k := vectors.Dims()
	column := make([]float64, rows)
	for j := range k {
		mat.Col(column, j, vectors)
		top := 0
		for i, v := range column {
			gap := math.Abs(v) - math.Abs(column[top])
			if gap > tie || gap > -tie && label.Compare(key(i), key(top)) < 0 {
				top = i
			}
		}
		floats.Scale(math.Copysign(1, column[top]), column)
		vectors.SetCol(j, column)
	}
}

func (b *Basis) components() int { return b.loadings.RawMatrix().Cols }

// OfCounts reports whether the basis is a score embedding, and so places counts.
func (b *Basis) OfCounts() bool { return b.scores != nil }

// Design returns what was regressed out.
func (b *Basis) Design() *sheet.Design { return b.design }

// RefuseUnseen makes an error of a count on a feature that the basis lacks.
func (b *Basis) RefuseUnseen() { b.refuseUnknown = true }
