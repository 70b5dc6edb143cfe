package convert

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"dmkit/internal/base/buffer"
	"dmkit/internal/base/label"
	"dmkit/internal/base/table"
	"dmkit/internal/format/regroup"
	"dmkit/pkg/triplet"
)

// keepRows drops the rows that keep refuses. If rows were declared, those that stay are.
func keepRows(pass triplet.Pass, keep func(*triplet.Row) bool) triplet.Pass {
	pass = pass.Then(func() triplet.Worker {
		return func(b *triplet.Batch) error {
			b.Rows = slices.DeleteFunc(b.Rows, func(row triplet.Row) bool { return !keep(&row) })
			return nil
		}
	})
	declared := false
	return inOrder(pass, func(b *triplet.Batch) error {
		if declared = declared || b.Declared.Rows != nil; declared {
			b.Declared.Rows = keysOf(b.Rows)
		}
		return nil
	})
}

func keysOf(rows []triplet.Row) *triplet.Axis {
	keys := make([]string, len(rows))
	for i := range rows {
		keys[i] = strings.Clone(rows[i].Key)
	}
	return triplet.Named(keys)
}

// keepCols drops the columns that are not in kept, from the declarations too.
func keepCols(pass triplet.Pass, kept *triplet.Labels) triplet.Pass {
	return pass.Then(func() triplet.Worker {
		var stays []bool
		return func(b *triplet.Batch) error {
			for len(stays) < b.Cols.Len() {
				_, ok := kept.Find(b.Cols.Key(uint32(len(stays))))
				stays = append(stays, ok)
			}
			keepEntries(b, func(col uint32, _ float64) bool { return stays[col] })
			if b.Declared.Cols != nil {
				b.Declared.Cols = within(b.Declared.Cols, kept)
			}
			return nil
		}
	})
}

// within returns the part of axis that is in kept.
func within(axis *triplet.Axis, kept *triplet.Labels) *triplet.Axis {
	if axis.Names != nil {
		return triplet.Named(slices.DeleteFunc(slices.Clone(axis.Names), func(name string) bool { _, ok := kept.Find(name); return !ok }))
	}
	names := slices.DeleteFunc(label.Keys((*label.List)(kept), 0), func(name string) bool { n, ok := label.Integer(name); return !ok || n < 1 || n > axis.Size })
	slices.SortFunc(names, label.Compare)
	return triplet.Named(names)
}

// A census counts a stream, or its columns.
type census struct {
	rows, entries int64
	declared      []triplet.Shape
	cols          *triplet.Labels
	used          []bool
	// By column, if detailed.
	rowsWith []int64
	totals   []float64
}

func (c *census) of(pass triplet.Pass, detailed bool) triplet.Pass {
	return inOrder(pass, func(b *triplet.Batch) error {
		c.cols, c.used = b.Cols, buffer.Extend(c.used, b.Cols.Len())
		if b.Declared != (triplet.Shape{}) {
			c.declared = append(c.declared, b.Declared)
		}
		if detailed {
			c.rowsWith, c.totals = buffer.Extend(c.rowsWith, len(c.used)), buffer.Extend(c.totals, len(c.used))
		}
		for _, row := range b.Rows {
			c.rows, c.entries = c.rows+1, c.entries+int64(len(row.Cols))
			for _, col := range row.Cols {
				c.used[col] = true
			}
			for j := 0; detailed && j < len(row.Cols); j++ {
				c.rowsWith[row.Cols[j]]++
				c.totals[row.Cols[j]] += math.Abs(row.Values[j])
			}
		}
		return nil
	})
}

// best returns the columns that are in enough rows; of those, the top ones by total if top is positive.
func (c *census) best(minRows, top int64) *triplet.Labels {
	var cols []uint32
	for col, rows := range c.rowsWith {
		if rows >= max(minRows, 1) {
			cols = append(cols, uint32(col))
		}
	}
	if top > 0 && int64(len(cols)) > top {
		slices.SortFunc(cols, func(a, b uint32) int {
			return cmp.Or(cmp.Compare(c.totals[b], c.totals[a]), label.Compare(c.cols.Key(a), c.cols.Key(b)))
		})
		cols = cols[:top]
	}
	var kept label.Dict
	for _, col := range cols {
		kept.Add(c.cols.Key(col))
	}
	return (*triplet.Labels)(kept.List())
}

// sumBy adds up the rows of each group, whose name joins those in the sheets by bars.
// It counts the rows that lack one in skipped.
func sumBy(pass triplet.Pass, sheets []*table.Sheet, opts regroup.Options, skipped *int64) triplet.Pass {
	parts := make([]string, len(sheets))
	return regroup.Rows(inOrder(pass, func(b *triplet.Batch) error {
		kept := b.Rows[:0]
		for _, row := range b.Rows {
			for i, sheet := range sheets {
				parts[i] = sheet.Group(row.Key)
			}
			if slices.Contains(parts, "") {
				*skipped++
				continue
			}
			row.Key = strings.Join(parts, "|")
			if err := label.Check(row.Key); err != nil {
				return err
			}
			kept = append(kept, row)
		}
		b.Rows, b.Declared.Rows = kept, nil
		return nil
	}), false, opts)
}
