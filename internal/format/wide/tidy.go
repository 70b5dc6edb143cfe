package wide

import (
	"errors"

	"dmkit/internal/base/label"
	"dmkit/pkg/triplet"
)

// tidyFeature is the column that names the feature in a tidy table.
const tidyFeature = 2

// addEntry adds the one value of a line of a tidy table. Its sample and its feature both recur.
func (r *rowReader) addEntry(built *triplet.Builder, sample string, fields [][]byte) error {
	feature := label.View(fields[tidyFeature])
	if err := errors.Join(label.Check(sample), label.Check(feature)); err != nil {
		return err
	}
	row, _ := r.rows.Names.Add(sample)
	col, _ := r.cols.Names.Add(feature)
	if r.values[0] != 0 {
		built.Add(col, r.values[0])
	}
	built.EndRow(r.rows.Names.Key(row))
	return nil
}
