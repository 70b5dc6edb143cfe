package diff

import (
	"errors"
	"fmt"
	"maps"
	"slices"

	"gonum.org/v1/gonum/stat"

	"dmkit/internal/analysis/glm"
	"dmkit/internal/base/buffer"
	"dmkit/internal/base/label"
	"dmkit/internal/base/table"
	"dmkit/internal/pipeline"
	"dmkit/pkg/triplet"
)

// A subset is the rows of one comparison.
type subset struct {
	*run
	opts  Options // whose notes name the comparison
	store *pipeline.RowStore
	rows  []int
	sides *sides // nil for a slope
}

// An untestableError says why one comparison cannot be made, which need not stop the others.
type untestableError struct{ error }

// compareStored makes each comparison from a copy of the input, of which it reads only its own rows.
func (r *run) compareStored(input triplet.Pass) error {
	s, err := r.storeSamples(input)
	if err != nil {
		return err
	}
	defer s.Close()
	for _, key := range label.Keys((*label.List)(s.Cols), 0) {
		r.opts.Controls.Tick(key)
		if r.opts.ColGroups != nil {
			r.opts.Controls.Tick(r.opts.ColGroups.Group(key))
		}
	}
	r.opts.Controls.Report("column", r.opts.Notes)
	parts := s.parts(r.Within)
	for _, part := range slices.SortedFunc(maps.Keys(parts), label.Compare) {
		for _, a := range s.groups {
			if err := r.writePart(s.RowStore, parts[part], part, a); err != nil {
				return err
			}
		}
	}
	return r.out.err()
}

// writePart writes the comparison of the group a, among the rows of one part of the study.
func (r *run) writePart(store *pipeline.RowStore, rows []int, part, a string) error {
	isEach := r.A == "" && !r.Slope.given()
	named := func(err error) error {
		if isEach {
			err = inGroup(a, err)
		}
		if r.Within.given() {
			err = fmt.Errorf("%s %.60q: %w", r.Within.Heading, part, err)
		}
		return err
	}
	s := &subset{run: r, opts: r.opts, store: store, rows: slices.Clone(rows)}
	s.opts.Notes = func(remark error) { r.opts.Notes.Add(named(remark)) }
	if !r.Slope.given() {
		s.sides = r.sides(a)
		s.rows = slices.DeleteFunc(s.rows, func(row int) bool { return s.sides.ofRow(store.Keys[row]) == neither })
	}

	result, err := s.compare()
	_, isUntestable := errors.AsType[untestableError](err)
	switch {
	case isEach && errors.Is(err, errNoCommonStratum):
		r.skipGroup(a, err)
		return nil
	case isUntestable && (isEach || r.Within.given()):
		r.opts.Notes.Addf("warning: skipped %w", named(err))
		r.out.skipped = fmt.Errorf("no comparison could be made; the last was %w", named(err))
		return nil
	case err != nil:
		return named(err)
	}

	// New columns go on the right.
	if isEach {
		result.addConstant("a", a)
	}
	if r.opts.Test == GLM && !r.opts.ByColGroup {
		result.addColumns(func(cells *table.Buffer, l *line) { cells.Reals(l.feature.fit.SE) }, "se")
	}
	if r.Within.given() {
		result.addConstant("within", part)
	}
	r.out.write(result.headings, result.text(r.opts.Digits))
	return nil
}

func (s *subset) compare() (*result, error) {
	test := s.testProportions
	if s.opts.Test == GLM {
		test = s.testByGLM
	}
	c, err := test()
	if err != nil {
		return nil, err
	}
	if s.opts.ByColGroup {
		together, err := s.moveTogether(c)
		if err != nil {
			return nil, err
		}
		if together {
			return s.compareSums(c)
		}
	}
	return c.result(s.opts), nil
}

func (s *subset) testProportions() (*comparison, error) {
	if s.A == "" {
		s.sides.noteApart(s.census(), s.opts.Notes)
	}
	sums, err := s.sumsOfTwo(s.store.Rows(s.rows), s.Strata.Grouping, s.sides.ofRow, s.opts)
	if err != nil {
		return nil, err
	}
	c := sums.comparison(sideA, s.opts)
	return c, c.testProportions(s.Groups.Name, s.opts)
}

func (s *subset) census() *census {
	c := newCensus()
	for _, row := range s.rows {
		s.sides.count(c, s.store.Keys[row])
	}
	return c
}

// sideFinder returns what tells the side of a row. For a slope, A is the rows above its mean.
func (s *subset) sideFinder() func(key string) int {
	if s.sides != nil {
		return s.sides.ofRow
	}
	mean := stat.Mean(s.testedVariable().Values, nil)
	return func(key string) int {
		value, _ := s.Slope.Number(key) // only rows with a number were stored
		if value > mean {
			return sideA
		}
		return sideB
	}
}

// A colMapping gives some of the store's columns to the variables of a test. Those that share one are added up.
type colMapping struct {
	targets []int32 // by column; negative for none
	count   int
}

// mapFeatures returns the mapping that takes the features of each set to the number of that set.
func (s *subset) mapFeatures(c *comparison, sets [][]*feature) colMapping {
	m := colMapping{targets: slices.Repeat([]int32{-1}, s.store.Cols.Len()), count: len(sets)}
	for target, set := range sets {
		for _, f := range set {
			col, stored := s.store.Cols.Find(c.sums.model.Key(f.key))
			if stored {
				m.targets[col] = int32(target)
			}
		}
	}
	return m
}

// singly returns a set for each feature.
func singly(features []*feature) [][]*feature { return slices.Collect(slices.Chunk(features, 1)) }

// newReader returns a reader of the subset's rows, for one goroutine.
func (s *subset) newReader(m colMapping) glm.Reader {
	reader := pipeline.RowReader{Store: s.store}
	var row triplet.Builder
	var summer buffer.RepeatSummer
	return func(i int) ([]uint32, []float64, error) {
		row.Reset()
		if err := reader.Append(&row, s.rows[i]); err != nil {
			return nil, nil, err
		}
		kept := 0
		for j, col := range row.Cols {
			if target := m.targets[col]; target >= 0 {
				row.Cols[kept] = uint32(target)
				row.Values[kept] = row.Values[j]
				kept++
			}
		}
		kept, err := summer.Sum(row.Cols[:kept], row.Values[:kept], m.count)
		return row.Cols[:kept], row.Values[:kept], err
	}
}

// eachRow visits the subset's rows in order.
func (s *subset) eachRow(m colMapping, visit func(i int, targets []uint32, counts []float64)) error {
	read := s.newReader(m)
	for i := range s.rows {
		targets, counts, err := read(i)
		if err != nil {
			return err
		}
		visit(i, targets, counts)
	}
	return nil
}
