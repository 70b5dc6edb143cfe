package diff

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"dmkit/internal/base/sheet"
	"dmkit/internal/format/foreign"
	"dmkit/internal/format/regroup"
	"dmkit/internal/pipeline"
	"dmkit/internal/steps"
	"dmkit/pkg/triplet"
)

// samples are the rows that take part in a study, summed as it asks. A sum has the key of its first row,
// so the sheet still says what it is.
type samples struct {
	*pipeline.RowStore
	groups []string // each of which is A in turn; just "" for a slope
}

func (r *run) storeSamples(input triplet.Pass) (*samples, error) {
	s := &samples{groups: []string{r.A}}
	var rows triplet.Pass
	if r.Slope.given() {
		rows = r.withValue(input, r.Slope, func(key string) (bool, error) {
			value, err := r.Slope.Number(key)
			return !math.IsNaN(value), err
		})
	} else {
		rows = r.sides(r.A).only(input, func(c *census) (err error) {
			s.groups, err = r.checkGroups(c)
			return err
		})
	}
	for _, column := range slices.Concat(r.SumBy, []Column{r.Within}) {
		if column.given() {
			hasGroup := func(key string) (bool, error) { return column.Group(key) != noGroup, nil }
			rows = r.withValue(rows, column, hasGroup)
		}
	}
	if len(r.SumBy) > 0 {
		rows = r.summed(rows)
	}
	var err error
	s.RowStore, err = pipeline.StoreRows(rows)
	return s, err
}

// withValue drops the rows that have no value in a column, and says so. It is an error if all are dropped.
func (r *run) withValue(pass triplet.Pass, column Column, hasValue func(key string) (bool, error)) triplet.Pass {
	return func(newWorker func() triplet.Worker) error {
		var all, skipped int
		filtered := steps.InOrder(pass, func(b *triplet.Batch) error {
			kept := b.Rows[:0]
			for _, row := range b.Rows {
				ok, err := hasValue(row.Key)
				if err != nil {
					return row.Wrap(err)
				}
				if ok {
					kept = append(kept, row)
				}
			}
			all += len(b.Rows)
			skipped += len(b.Rows) - len(kept)
			b.Rows = kept
			return nil
		})
		switch err := filtered(newWorker); {
		case err != nil:
			return err
		case skipped == all:
			return fmt.Errorf("%s: none of the %d rows has a value of %.60q; the sheet's keys begin %s, and must be "+
				"the row keys", column.Name, all, column.Heading, column.FirstKeys())
		case skipped > 0:
			r.opts.Notes.Addf("skipped %d rows that have no value of %.60q in %s", skipped, column.Heading, column.Name)
		}
		return nil
	}
}

// summed adds up the rows that agree in SumBy, in what is tested, and in Within.
func (r *run) summed(pass triplet.Pass) triplet.Pass {
	apart := slices.Concat(r.SumBy, []Column{r.Groups, r.Slope, r.Within})
	apart = slices.DeleteFunc(apart, func(c Column) bool { return !c.given() })
	alike := r.covariateColumns()
	firstKeys := map[string]string{} // by a sample's values
	var values []byte
	rows := 0
	summed := regroup.Sum(pass, regroup.Options{Memory: foreign.SortMemory}, func(key string) (string, error) {
		rows++
		values = values[:0]
		for _, column := range apart {
			values = append(append(values, column.Group(key)...), '\t')
		}
		first, known := firstKeys[string(values)]
		if !known {
			first = strings.Clone(key)
			firstKeys[string(values)] = first
		}
		for _, c := range alike {
			if c.Group(key) != c.Group(first) {
				return "", fmt.Errorf("it would be added to %.60q, but its %.60q is %.60q and not %.60q; "+
					"add that column to --sum-by, or leave it out of the design",
					first, c.Heading, c.Group(key), c.Group(first))
			}
		}
		return first, nil
	})
	return func(newWorker func() triplet.Worker) error {
		err := summed(newWorker)
		if err == nil {
			r.opts.Notes.Addf("added up %d rows into %d samples, which are the rows from here on", rows, len(firstKeys))
		}
		return err
	}
}

// covariateColumns returns the columns of the sheet that the design has, besides the tested one.
func (r *run) covariateColumns() []Column {
	var columns []Column
	if r.Strata.given() {
		columns = append(columns, r.Strata)
	}
	for _, c := range r.covariates() {
		if c.Sheet != nil {
			columns = append(columns, Column{Grouping: c.Sheet, Heading: c.Name})
		}
	}
	return columns
}

// covariates returns those of the study, without the intercept.
func (r *run) covariates() []sheet.Covariate {
	if r.Covariates == nil {
		return nil
	}
	return r.Covariates.Covariates[1:]
}

// parts returns the rows that have each value of within, or all under "" if that is absent.
func (s *samples) parts(within Column) map[string][]int {
	parts := map[string][]int{}
	for row, key := range s.Keys {
		var part string
		if within.given() {
			part = within.Group(key)
		}
		parts[part] = append(parts[part], row)
	}
	return parts
}
