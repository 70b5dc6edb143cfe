// Package pca finds the principal components of a sparse stream, in memory that follows
// columns × components.
//
// The stream holds any values, or counts, whose components are those of the score embedding.
// Either way each feature is regressed on a [Design], which at its simplest centres it, and
// the components are those of the residuals. These are dense, but they are a sparse matrix
// minus one of low rank, and are never formed:
//
//	rows ─► encoder ─► spool of tiles ─► regression ─► operator ─► Lanczos ─► Basis
//	                                                                            │
//	rows ─► encoder ───────────────────────────────────────────────► scores ◄───┘
package pca

import (
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"dmkit/internal/base/advice"
	"dmkit/internal/base/fileio"
	"dmkit/internal/base/sheet"
	"dmkit/pkg/dmcore"
	"dmkit/pkg/triplet"
)

// Options say what to find.
type Options struct {
	Components int
	// OrFewer settles for as many components as the matrix has, if that is at least one.
	OrFewer bool
	// Tolerance is the relative change of the singular values in one pass at which to stop.
	Tolerance float64
	Seed      int64
	// RefuseUnseen makes an error of a count on a feature that the model never saw, which is otherwise left out.
	RefuseUnseen bool

	Notes    advice.Notes
	Progress fileio.Progress
}

// DefaultTolerance leaves each singular value within about that share of the true one, and
// the leading ones far closer.
const DefaultTolerance = 1e-4

var errNoVariation = errors.New("the rows do not differ in composition, beyond what was regressed out, " +
	"so there is nothing to embed; give more rows, or fewer covariates")

var errTooFew = errors.New("give a smaller -k, or more data")

// HasTooFew reports whether err says that a matrix has fewer components than were asked for.
func HasTooFew(err error) bool { return errors.Is(err, errTooFew) || errors.Is(err, errNoVariation) }

// Components are a Basis and what it explains.
type Components struct {
	*Basis
	Singular []float64
	// Rows is the number of rows, and Squares the sum of squares of the matrix that was decomposed.
	Rows, Squares float64
	// Passes is the number of times that the iteration went through the matrix.
	Passes int
}

// OfValues finds the components of a stream in which an absent entry is 0. It runs pass once
// or twice, and that must number the columns the same way each time.
func OfValues(pass triplet.Pass, centre bool, opts Options) (*Components, error) {
	e := &encoding{design: &sheet.Design{}}
	if centre {
		e.design = sheet.Centring()
	}
	return find(pass, e, opts)
}

// OfCounts finds the score embedding of counts under a flat model without groups. design may
// be nil. It runs pass once or twice.
func OfCounts(pass triplet.Pass, m *dmcore.Model, design *sheet.Design, opts Options) (*Components, error) {
	if design == nil {
		design = sheet.Centring()
	}
	shares := make([]float64, m.Keys().Len())
	for _, c := range m.Cols {
		shares[c.Key] = c.Share
	}
	e := &encoding{
		design:        design,
		features:      m.Keys(),
		scores:        newScoreTable(m.Root(0).Alpha0, shares),
		refuseUnknown: opts.RefuseUnseen,
	}
	return find(pass, e, opts)
}

// find works in float32, which is twice as fast, unless that cannot reach the tolerance.
func find(pass triplet.Pass, e *encoding, opts Options) (*Components, error) {
	if opts.Tolerance > resolution[float32]() {
		c, err := findIn[float32](pass, e, opts)
		if !errors.Is(err, errImprecise) {
			return c, err
		}
	}
	return findIn[float64](pass, e, opts)
}

func findIn[F precision](pass triplet.Pass, e *encoding, opts Options) (*Components, error) {
	seen := &inputCounts{}
	s, err := newSpool[F](pass, e, seen)
	if err != nil {
		return nil, err
	}
	defer s.close()
	if err := e.checkInput(seen, opts.Notes); err != nil {
		return nil, err
	}
	fit, err := regress(s, e.design, opts.Progress)
	if err != nil {
		return nil, err
	}
	a := newResiduals(fit, s.names, e.scores != nil)

	k, err := opts.components(s.rows, len(a.features), fit.rank)
	if err != nil {
		return nil, err
	}
	if isSingle[F]() && !a.suitsFloat32(k) {
		return nil, errImprecise
	}
	if err := a.check(); err != nil {
		return nil, err
	}

	op := newOperator(s, fit, a.features, a.scales)
	op.progress = opts.Progress
	problem := &eigenproblem{k: k, tolerance: opts.Tolerance, cancelled: a.cancelled, seed: opts.Seed, key: a.key}
	solve := solveByLanczos[F]
	switch {
	case fitsBasis[F](op.size(), k):
		solve = solveWhole[F]
	case op.hasFewRows():
		solve = solveByRows[F]
	}
	solution, err := solve(op, problem)
	if err != nil {
		return nil, err
	}
	if !solution.converged {
		opts.Notes.Addf("warning: the last components still moved after %d passes; use fewer, or a larger --tolerance",
			op.passes)
	}

	c := &Components{
		Basis:   newBasis(e, a, solution.vectors),
		Rows:    float64(s.rows),
		Squares: a.squares,
		Passes:  op.passes,
	}
	for _, value := range solution.values {
		c.Singular = append(c.Singular, math.Sqrt(max(value, 0)))
	}
	return c, nil
}

// checkInput reports on what a pass has seen, before the long work on it starts.
func (e *encoding) checkInput(seen *inputCounts, notes advice.Notes) error {
	if e.scores == nil {
		seen.noteRawCounts(notes)
		return nil
	}
	return seen.checkOverlap("the model")
}

// components returns how many to find, in a matrix whose design has that rank.
func (o *Options) components(rows int64, cols, rank int) (int, error) {
	most := max(min(int64(cols), rows-int64(rank)), 0)
	if int64(o.Components) <= most || o.OrFewer && most > 0 {
		return min(o.Components, int(most)), nil
	}
	regressed := ""
	if rank > 1 {
		regressed = fmt.Sprintf(", regressed on %d terms,", rank)
	}
	return 0, fmt.Errorf("%d rows and %d columns%s have only %d components; %w",
		rows, cols, regressed, most, errTooFew)
}

// Share returns the part of the sum of squares that a component explains.
func (c *Components) Share(j int) float64 { return c.Singular[j] * c.Singular[j] / c.Squares }

// Directions returns the features that occur, and for each its loadings times the singular
// values, at unit length. Features that vary together point the same way.
func (c *Components) Directions() (names []string, directions *mat.Dense) {
	directions = mat.DenseCopyOf(c.loadings)
	for feature := range c.features.Len() {
		names = append(names, c.features.Key(uint32(feature)))
		direction := directions.RawRowView(feature)
		floats.Mul(direction, c.Singular)
		length := floats.Norm(direction, 2)
		if length > 0 {
			floats.Scale(1/length, direction)
		}
	}
	return names, directions
}
