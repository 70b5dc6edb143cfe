// Package diff compares two groups of rows, feature by feature.
//
// One pass gathers sums of powers of the counts on each side, and every test is a
// formula in those sums, so memory follows the model's columns and not the rows.
// docs/evidence.md has the methods. The formulas here use these names:
//
//	x    a row's count in one column
//	n    the row's total in that column's block
//	p    a pooled proportion, Σx/Σn
//	π    the column's share in the model
//	α0   the block's concentration in the model
package diff

import (
	"bufio"
	"cmp"
	"slices"

	"dmkit/internal/analysis/score"
	"dmkit/internal/base/advice"
	"dmkit/internal/base/table"
	"dmkit/internal/pipeline"
	"dmkit/pkg/triplet"
)

// The cures for the faults that this package finds.
const (
	ChooseGroup    advice.Cure = "check the column of groups, or choose from {detail}"
	ChangeStrata   advice.Cure = "use a model without strata, or with other ones"
	RespellGroups  advice.Cure = "if they are one group, spell them alike"
	UseOwnVariance advice.Cure = "use the default variance"
	UseFlatModel   advice.Cure = "a flat model has a test for few replicates"
	UseMedian      advice.Cure = "measure against the typical feature"
)

// A Variance is the null variance that a test assumes.
type Variance string

// The variances. All but the first are for the paper's test of log mean proportions.
const (
	Feature     Variance = "feature" // the DM's, scaled to each feature's own
	DM          Variance = "dm"
	Multinomial Variance = "multinomial"
	NB          Variance = "nb"
)

// Options say how to test.
type Options struct {
	Variance  Variance
	Reference Reference
	// MinCount is the fewest counts, on both sides together, of a feature that is tested.
	MinCount float64
	Digits   int
	Notes    advice.Notes
}

// Write compares the sides and writes the table. pass must have no rows but theirs, as
// [Sides.Only] ensures.
func Write(w *bufio.Writer, pass triplet.Pass, null *pipeline.Null, sides *Sides, opts Options) error {
	sums := newMoments(null.Model, sides)
	design := newDesign(null.Model, sides)
	losses, err := score.Run(null, pass, append(design.measures(), sums)...)
	if err != nil {
		return err
	}
	if err := null.Report(losses, opts.Notes); err != nil {
		return err
	}

	features := collectFeatures(sums, opts.Variance, 0)
	if null.Stratified() && !slices.ContainsFunc(features, (*feature).testable) {
		return advice.Errorf(ChangeStrata,
			"%s: no stratum has rows of both groups, so they cannot be compared within strata", sides.Sheet.Name)
	}
	testFeatures(features, sums, design, opts)
	features = design.applyReference(features, sums, opts)
	noteIfNoneFound(testedAmong(features, opts), opts)

	writeTable(w, features, sums, design, opts.Digits)
	return nil
}

// testedAmong returns a new list of the features that can be tested and have enough counts.
func testedAmong(features []*feature, opts Options) []*feature {
	var tested []*feature
	for _, f := range features {
		if f.testable() && f.abundance() >= opts.MinCount {
			tested = append(tested, f)
		}
	}
	return tested
}

// testFeatures sets z, p and q, and leaves the features in their order.
func testFeatures(features []*feature, sums *moments, design design, opts Options) {
	tested := testedAmong(features, opts)
	design.test(tested, sums.rows(sideA)+sums.rows(sideB), opts)
	setPAndQ(tested)
}

// level is the customary bound on q, which the remarks go by.
const level = 0.05

// noteIfNoneFound says so if no feature is significant.
func noteIfNoneFound(tested []*feature, opts Options) {
	if len(tested) == 0 {
		opts.Notes.Addf("nothing was tested: no feature has %.0f counts or more and a share to compare", opts.MinCount)
		return
	}
	best := slices.MinFunc(tested, func(a, b *feature) int { return cmp.Compare(a.q, b.q) })
	if best.q >= level {
		opts.Notes.Addf("nothing differs at q < %g: the smallest q of %d tests is %.3g", level, len(tested), best.q)
	}
}

func writeTable(w *bufio.Writer, features []*feature, sums *moments, design design, digits int) {
	headings := []string{"col", "log2fc", "log2fc_shrunk", "z", "p", "q", "mean_a", "mean_b", "share_a", "share_b"}
	t := table.NewWriter(w, digits, append(headings, design.headings()...)...)
	for _, f := range features {
		a, b := &f.sides[sideA], &f.sides[sideB]
		meanA := a.counts / sums.rows(sideA)
		meanB := b.counts / sums.rows(sideB)
		t.Row(sums.model.Key(f.key), func(line *table.Buffer) {
			line.Reals(f.log2FC(), f.log2FCShrunk(), f.z, f.p, f.q, meanA, meanB, a.share(), b.share())
			design.addCells(line, f)
		})
	}
}
