package diff

import (
	"dmkit/internal/analysis/score"
	"dmkit/internal/base/table"
	"dmkit/pkg/dmcore"
)

// A design is what differs between comparing features and comparing a tree's branches.
type design interface {
	// measures returns what the pass must gather besides the moments.
	measures() []score.Measure
	// test sets each feature's z, once the pass has ended. rows counts both sides.
	test(features []*feature, rows float64, opts Options)
	// applyReference takes the features as tested against the total, and returns them as
	// tested against the reference of opts.
	applyReference(byTotal []*feature, sums *moments, opts Options) []*feature
	// headings names the design's own columns of the table, and addCells fills them after test.
	headings() []string
	addCells(line *table.Buffer, f *feature)
}

func newDesign(m *dmcore.Model, sides *Sides) design {
	if m.Tree == nil {
		return flatDesign{}
	}
	return &treeDesign{sums: newBranches(m, sides)}
}

type flatDesign struct{}

func (flatDesign) measures() []score.Measure { return nil }

func (flatDesign) test(features []*feature, rows float64, opts Options) { setZ(features, rows, opts) }

func (flatDesign) headings() []string { return nil }

func (flatDesign) addCells(*table.Buffer, *feature) {}

type treeDesign struct {
	sums  *branches
	byKey []branch
}

func (d *treeDesign) measures() []score.Measure { return []score.Measure{d.sums} }

func (d *treeDesign) test(features []*feature, rows float64, opts Options) {
	// Up to this many rows, hardly a permutation is rare enough to survive the adjustment.
	const tooFewRows = 10

	d.byKey = d.sums.collect()
	if opts.Variance != Feature {
		opts.Notes.Addf("warning: on a tree the variance %q finds branches that do not differ; drop --variance",
			opts.Variance)
		setZ(features, rows, opts)
		return
	}
	if rows <= tooFewRows {
		opts.Notes.Addf("warning: branches are tested by permutation, which can find little in %.0f rows; "+
			"without -m, features get a test for few replicates", rows)
	}
	for _, f := range features {
		f.z = d.byKey[f.key].z()
	}
}

func (*treeDesign) applyReference(byTotal []*feature, _ *moments, opts Options) []*feature {
	if opts.Reference == Median {
		opts.Notes.Addf("warning: the reference %q has no effect with a tree model, "+
			"where each branch is measured against its parent", Median)
	}
	return byTotal
}

func (*treeDesign) headings() []string { return []string{"parent", "informative_rows"} }

func (d *treeDesign) addCells(line *table.Buffer, f *feature) {
	b := &d.byKey[f.key]
	line.Text(d.sums.model.Key(b.parent)).Int(b.rows)
}
