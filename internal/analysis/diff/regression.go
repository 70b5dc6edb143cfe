package diff

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"dmkit/internal/analysis/glm"
	"dmkit/internal/base/label"
)

// untestedFit stands for a feature that has too few counts.
var untestedFit = glm.Result{Log2FC: math.NaN(), SE: math.NaN()}

// testByGLM tests each feature by a regression. The other columns are those of the test of proportions.
func (s *subset) testByGLM() (*comparison, error) {
	for {
		if err := s.keepInformativeRows(); err != nil {
			return nil, err
		}
		if _, _, err := s.design(); err != nil { // before the work
			return nil, err
		}
		null, err := s.flatNull()
		if err != nil {
			return nil, err
		}
		sums, err := gatherSums(null, s.store.Rows(s.rows), classes{count: 2, of: s.sideFinder()}, s.opts)
		if err != nil {
			return nil, err
		}
		c := sums.comparison(sideA, s.opts)
		var tested []*feature
		for _, f := range c.features {
			f.fit = &untestedFit
			f.hasSlope = s.sides == nil
			if f.abundance() >= max(s.opts.MinCount, 1) {
				tested = append(tested, f)
			}
		}
		fits, err := s.regress(c, singly(tested))
		if errors.Is(err, errRowsDropped) {
			continue
		}
		for i := range fits {
			tested[i].fit = &fits[i]
			tested[i].z = studentToNormal(fits[i].T, fits[i].DF)
		}
		if err != nil {
			return nil, err
		}
		setPAndQ(significances(tested))
		return c, s.warnOfSingleRows(c, tested)
	}
}

// warnOfSingleRows names the findings that rest on one row, as when a red cell strays into a sum of T cells.
// Such a feature's variance is nearly all borrowed from the others, and is too small.
func (s *subset) warnOfSingleRows(c *comparison, tested []*feature) error {
	const mostInOneRow = 0.9
	found := slices.DeleteFunc(slices.Clone(tested), func(f *feature) bool { return f.q >= level })
	if len(found) == 0 {
		return nil
	}
	largest := make([]float64, len(found))
	err := s.eachRow(s.mapFeatures(c, singly(found)), func(_ int, features []uint32, counts []float64) {
		for k, j := range features {
			largest[j] = max(largest[j], counts[k])
		}
	})
	var keys []string
	for j, f := range found {
		if largest[j] > mostInOneRow*f.abundance() {
			keys = append(keys, c.sums.model.Key(f.key))
		}
	}
	if keys != nil {
		s.opts.Notes.Addf("warning: %d features at q < %g have over %g%% of their counts in one row, so look at "+
			"those before you believe them: %s", len(keys), level, 100*mostInOneRow, label.Few(keys, 5))
	}
	return err
}

// errRowsDropped says that the subset has lost rows, so that its comparison must start again.
var errRowsDropped = errors.New("some rows have no counts on the features that are tested")

// regress tests the summed counts of each set of features.
func (s *subset) regress(c *comparison, sets [][]*feature) ([]glm.Result, error) {
	if len(sets) == 0 {
		return nil, nil
	}
	mapping := s.mapFeatures(c, sets)
	p := glm.Problem{
		NewReader:  func() glm.Reader { return s.newReader(mapping) },
		FixedSizes: s.opts.Test == GLM && s.opts.Reference == Total,
		Progress:   s.opts.Progress,
	}
	var err error
	p.Controls, err = s.findControls(c, sets)
	if err != nil {
		return nil, err
	}
	if err := s.setTotals(&p, mapping); err != nil {
		return nil, err
	}
	var description string
	p.Design, description, err = s.design()
	if err != nil {
		return nil, err
	}

	if s.sides != nil && s.A != "" && s.opts.Test == GLM {
		s.sides.describe(s.census(), s.opts.Notes)
	}
	s.opts.Notes.Addf("%s", description)
	if len(sets) < fewFeatures && p.Controls == nil && !p.FixedSizes {
		s.opts.Notes.Addf("warning: only %d features or groups are tested, which is too few to tell what is typical; "+
			"expect some false discoveries", len(sets))
	}
	fits, shift, err := glm.Test(p)
	if math.Abs(shift) > 1 && p.Controls == nil {
		s.opts.Notes.Addf("warning: changes are against the typical feature, whose share itself has a log2fc of %.2g; "+
			"if most features differ, as between body sites, compare shares with --test glm --reference total", shift)
	}
	return fits, err
}

// fewFeatures is where false discoveries come to be as rare as they should.
const fewFeatures = 50

// setTotals sets those of p. If a row has no counts to go by, it drops that and returns errRowsDropped.
func (s *subset) setTotals(p *glm.Problem, mapping colMapping) error {
	p.RowTotals = make([]float64, len(s.rows))
	p.FeatureTotals = make([]float64, mapping.count)
	err := s.eachRow(mapping, func(i int, features []uint32, counts []float64) {
		for k, j := range features {
			p.FeatureTotals[j] += counts[k]
			if p.Controls == nil || p.Controls[j] {
				p.RowTotals[i] += counts[k]
			}
		}
	})
	var kept []int
	var empty []string
	for i, row := range s.rows {
		if p.RowTotals[i] > 0 {
			kept = append(kept, row)
		} else {
			empty = append(empty, s.store.Keys[row])
		}
		if p.FixedSizes {
			p.RowTotals[i] = s.store.Totals[row]
		}
	}
	if err != nil || empty == nil {
		return err
	}
	what := "the features that are tested"
	if p.Controls != nil {
		what = "the controls"
	}
	s.opts.Notes.Addf("warning: left out %d rows that have no counts on %s: %s", len(empty), what, label.Few(empty, 3))
	s.rows = kept
	return errRowsDropped
}

// findControls marks the sets that are a control, or returns nil if there is no list of those.
func (s *subset) findControls(c *comparison, sets [][]*feature) ([]bool, error) {
	const fewest = 5
	list := s.opts.Controls
	if list == nil {
		return nil, nil
	}
	controls := make([]bool, len(sets))
	found := 0
	for i, set := range sets {
		controls[i] = s.isControl(c, set[0])
		if controls[i] {
			found++
		}
	}
	if found < fewest {
		return nil, untestableError{fmt.Errorf("%s: only %d of the controls have %.0f counts or more, and %d are "+
			"needed; list them by the features' names, one a line", list.Name, found, s.opts.MinCount, fewest)}
	}
	s.opts.Notes.Addf("measured against the %d controls that have enough counts", found)
	return controls, nil
}

// isControl reports whether a feature is listed, or its group.
func (s *subset) isControl(c *comparison, f *feature) bool {
	if s.opts.Controls == nil {
		return false
	}
	_, listed := s.opts.Controls.Keys.Find(c.sums.model.Key(f.key))
	if !listed && c.colGroups != nil {
		_, listed = s.opts.Controls.Keys.Find(c.colGroups[f.key])
	}
	return listed
}

// compareSums tests the summed counts of each group of features. Controls, and those without a group, are fitted
// singly, to tell what is typical.
func (s *subset) compareSums(c *comparison) (*result, error) {
	members := map[string][]*feature{}
	for _, f := range c.features {
		if f.abundance() > 0 && !s.isControl(c, f) {
			members[c.colGroups[f.key]] = append(members[c.colGroups[f.key]], f)
		}
	}
	hasFewCounts := func(set []*feature) bool {
		var counts float64
		for _, f := range set {
			counts += f.abundance()
		}
		return counts < max(s.opts.MinCount, 1)
	}
	var groups []*featureGroup
	var sets [][]*feature
	for _, f := range c.features { // for the order of the test of ranks
		name := c.colGroups[f.key]
		if set := members[name]; name != noGroup && set != nil && set[0] == f && !hasFewCounts(set) {
			groups = append(groups, &featureGroup{name: name, members: set})
			sets = append(sets, set)
		}
	}
	for _, set := range singly(c.features) {
		if (c.colGroups[set[0].key] == noGroup || s.isControl(c, set[0])) && !hasFewCounts(set) {
			sets = append(sets, set)
		}
	}

	if err := s.keepInformativeRows(); err != nil {
		return nil, err
	}
	fits, err := s.regress(c, sets)
	for errors.Is(err, errRowsDropped) {
		fits, err = s.regress(c, sets)
	}
	if err != nil {
		return nil, err
	}
	for i, g := range groups {
		g.log2FC = fits[i].Log2FC
		g.z = studentToNormal(fits[i].T, fits[i].DF)
		for _, f := range g.members {
			if f.log2FC()*g.z > 0 {
				g.agreeing++
			}
		}
	}
	r := groupResult(groups, c.colGroups, s.opts.Notes)
	r.keep(s.opts.Keep, s.opts.Notes)
	return r, nil
}
