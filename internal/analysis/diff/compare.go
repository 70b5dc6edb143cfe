package diff

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"dmkit/internal/analysis/score"
	"dmkit/internal/base/sheet"
	"dmkit/internal/base/table"
	"dmkit/internal/pipeline"
	"dmkit/internal/steps"
	"dmkit/pkg/triplet"
)

// passSums are all that one pass gathers, for any of the classes as A.
type passSums struct {
	moments   *moments
	branches  *branches // nil for a flat model
	colGroups []string  // by the model's key; nil without Options.ColGroups
}

func gatherSums(null *pipeline.Null, pass triplet.Pass, c classes, opts Options) (*passSums, error) {
	p := &passSums{moments: newMoments(null.Model, c)}
	measures := []score.Measure{p.moments}
	if null.Model.Tree != nil {
		p.branches = newBranches(null.Model, c)
		measures = append(measures, p.branches)
	}
	var err error
	if opts.ColGroups != nil {
		p.colGroups, err = pipeline.ColGroups(null.Model, opts.ColGroups, opts.Notes)
		if err != nil {
			return nil, err
		}
	}
	rows := pass
	if c.inOrder() {
		rows = func(newWorker func() triplet.Worker) error { return steps.Run(pass, newWorker()) }
	}
	losses, err := score.Run(null, rows, measures...)
	if err != nil {
		return nil, err
	}
	p.moments.addUp()
	if p.branches != nil {
		p.branches.addUp()
	}
	return p, null.Report(losses, opts.Notes)
}

// sumsOfTwo gathers those of two sides, which ofRow tells apart. strata may be nil.
func (r *run) sumsOfTwo(
	pass triplet.Pass, strata *sheet.Grouping, ofRow func(string) int, opts Options,
) (*passSums, error) {
	null, err := r.nullOf(pass, strata)
	if err != nil {
		return nil, err
	}
	return gatherSums(null, pass, classes{count: 2, of: ofRow}, opts)
}

// A comparison is the features of one class against the others.
type comparison struct {
	sums      *moments
	structure structure
	features  []*feature
	colGroups []string
}

// comparison returns the features untested.
func (p *passSums) comparison(a int, opts Options) *comparison {
	c := &comparison{sums: p.moments.withA(a), structure: flatStructure{}, colGroups: p.colGroups}
	if p.branches != nil {
		c.structure = &treeStructure{model: p.branches.model, byKey: p.branches.collect(a)}
	}
	c.features = collectFeatures(c.sums, opts.Variance, 0)
	return c
}

var errNoCommonStratum = errors.New("no stratum has rows of both groups, so they cannot be compared within strata; " +
	"drop --strata, or pick another column")

// testProportions tests the features by their moments. sheetName is for a message.
func (c *comparison) testProportions(sheetName string, opts Options) error {
	isStratified := c.sums.model.Groups[0] != ""
	if isStratified && !slices.ContainsFunc(c.features, (*feature).testable) {
		return fmt.Errorf("%s: %w", sheetName, errNoCommonStratum)
	}
	testFeatures(c.features, c.sums, c.structure, opts)
	c.features = c.structure.applyReference(c.features, c.sums, opts)
	return nil
}

// tested returns the features that were, and says so if there are none.
func (c *comparison) tested(opts Options) []*feature {
	tested := slices.DeleteFunc(slices.Clone(c.features), func(f *feature) bool { return math.IsNaN(f.z) })
	if len(tested) == 0 {
		opts.Notes.Addf("nothing was tested: no feature has %.0f counts or more and a share to compare", opts.MinCount)
	}
	return tested
}

// result returns the lines that opts choose.
func (c *comparison) result(opts Options) *result {
	var r *result
	if opts.ByColGroup {
		r = rankGroups(c.tested(opts), c.colGroups, opts.Notes)
	} else {
		noteIfNoneFound(significances(c.tested(opts)), opts.Notes)
		r = featureResult(c.features, c.sums, c.structure)
	}
	if c.colGroups != nil && !opts.ByColGroup {
		r.addColumns(func(cells *table.Buffer, l *line) { cells.Text(c.colGroups[l.feature.key]) }, "col_group")
	}
	r.keep(opts.Keep, opts.Notes)
	return r
}

// checkGroups returns the groups that are A in turn, and tells of them. It fails if a side has no rows at all.
func (r *run) checkGroups(c *census) (groups []string, err error) {
	s := r.sides(r.A)
	if r.A == "" {
		groups, err = s.candidates(c.sizes)
	} else {
		groups, err = []string{r.A}, s.check(c.sizes)
	}
	switch {
	case err != nil:
		return nil, err
	case r.A == "":
		s.describeEach(c.sizes, r.opts.Notes)
	case r.opts.Test != GLM: // which says it when it knows its rows
		s.describe(c, r.opts.Notes)
	}
	s.noteUngrouped(c.sizes, r.opts.Notes)
	return groups, nil
}

// compareOnce compares A with B. With a given model, it runs input only once.
func (r *run) compareOnce(input triplet.Pass) error {
	s := r.sides(r.A)
	rows := s.only(input, func(c *census) error {
		_, err := r.checkGroups(c)
		return err
	})
	sums, err := r.sumsOfTwo(rows, r.Strata.Grouping, s.ofRow, r.opts)
	if err != nil {
		return err
	}
	c := sums.comparison(sideA, r.opts)
	if err := c.testProportions(r.Groups.Name, r.opts); err != nil {
		return err
	}
	result := c.result(r.opts)
	r.out.write(result.headings, result.text(r.opts.Digits))
	return nil
}
