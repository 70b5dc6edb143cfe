// Package diff compares two groups of rows, feature by feature.
//
// One pass gathers sums of powers of the counts on each side. Every test of proportions is a
// formula in those sums, so memory follows the model's columns and not the rows. For other
// designs the rows are copied to a file, and package glm tests them.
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

	"dmkit/internal/base/advice"
	"dmkit/internal/base/fileio"
	"dmkit/internal/base/sheet"
	"dmkit/internal/pipeline"
	"dmkit/internal/steps"
	"dmkit/pkg/triplet"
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

// A Test is a way to find what differs.
type Test string

// The tests. The zero value is Proportions, unless the strata are pairs.
const (
	Proportions Test = "proportions"
	GLM         Test = "glm"
)

// Options say how to test.
type Options struct {
	Test Test
	// Controls, if not nil, lists the features that the test GLM measures against.
	Controls *sheet.KeyList
	// Reference is by default Total for the test Proportions, and Median for GLM.
	Reference Reference
	Variance  Variance
	// MinCount is the fewest counts, on both sides together, of a feature that is tested.
	MinCount float64
	// ColGroups, if not nil, gives the features groups, which a column shows.
	// With ByColGroup, which needs a flat model, the lines are those groups.
	ColGroups  *sheet.Grouping
	ByColGroup bool
	Keep       Selection
	Digits     int
	Notes      advice.Notes
	Progress   fileio.Progress
}

// A Study says which rows are compared, and what is known of them.
type Study struct {
	// Groups gives the rows the groups A and B. An empty B is all the others, and an empty A each in turn.
	Groups Column
	A, B   string
	// Strata has the batches within which rows are compared. It may be absent.
	Strata Column

	// The rest is for the test GLM, and may be absent.

	// Slope is a number to test, in place of Groups.
	Slope      Column
	Covariates *sheet.Design
	// SumBy has the samples whose rows are added up first, apart for each group.
	SumBy []Column
	// Within has the parts of the study, such as cell types, that each get a comparison of their own.
	Within Column
}

// A Column is one of the sheet, with what the user calls it. It is absent if its Grouping is nil.
type Column struct {
	*sheet.Grouping
	Heading string
}

func (c Column) given() bool { return c.Grouping != nil }

// A NullSource returns the null for the rows of a comparison. If it fits one, that has the strata, which may be nil.
type NullSource func(rows triplet.Pass, strata *sheet.Grouping) (*pipeline.Null, error)

// A run is one call of Write.
type run struct {
	Study
	opts   Options
	nullOf NullSource
	out    output
}

// Write compares the rows of input, and writes the table. input may be run several times. A write error stays in w.
func Write(w *bufio.Writer, input triplet.Pass, nullOf NullSource, study Study, opts Options) error {
	r := &run{Study: study, opts: opts, nullOf: nullOf, out: output{w: w}}
	if opts.Test == "" && opts.Variance == Feature && study.Strata.given() {
		if err := r.useGLMForPairs(input); err != nil {
			return err
		}
	}
	switch {
	case r.opts.Test == GLM || opts.ByColGroup:
		return r.compareStored(input)
	case study.A != "":
		return r.compareOnce(input)
	case study.B == "":
		return r.compareEachWithRest(input)
	}
	return r.compareStored(input)
}

// useGLMForPairs chooses that test if no comparison has replicates within its strata. The other could not
// tell how much a feature varies.
func (r *run) useGLMForPairs(input triplet.Pass) error {
	return r.sides(r.A).only(input, func(c *census) error {
		candidates := []string{r.A}
		if r.A == "" {
			candidates, _ = r.sides("").candidates(c.sizes) // the comparison reports the error
		}
		hasReplicates := func(a string) bool { return !r.sides(a).arePairs(c) }
		if len(candidates) > 0 && !slices.ContainsFunc(candidates, hasReplicates) {
			r.opts.Test = GLM
			r.opts.Notes.Addf("the strata are pairs without replicates, so the test is that of --test glm")
		}
		return nil
	})(steps.Discard)
}

func (r *run) sides(a string) *sides {
	return &sides{Sheet: r.Groups.Grouping, Strata: r.Strata.Grouping, A: a, B: r.B}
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
func testFeatures(features []*feature, sums *moments, structure structure, opts Options) {
	tested := testedAmong(features, opts)
	structure.test(tested, sums.rows[sideA]+sums.rows[sideB], opts)
	setPAndQ(significances(tested))
}

func significances(features []*feature) []*significance {
	tests := make([]*significance, len(features))
	for i, f := range features {
		tests[i] = &f.significance
	}
	return tests
}

// level is the customary bound on q, which the remarks go by.
const level = 0.05

// noteIfNoneFound says so if there are tests, and none is significant.
func noteIfNoneFound(tests []*significance, notes advice.Notes) {
	if len(tests) == 0 {
		return
	}
	best := slices.MinFunc(tests, func(a, b *significance) int { return cmp.Compare(a.q, b.q) })
	if best.q >= level {
		notes.Addf("nothing differs at q < %g: the smallest q of %d tests is %.3g", level, len(tests), best.q)
	}
}
