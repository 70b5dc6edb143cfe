package convert

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"dmkit/internal/base/buffer"
	"dmkit/internal/base/label"
	"dmkit/internal/base/textio"
	"dmkit/pkg/triplet"
)

// A census is the size of a stream, and what it declares.
type census struct {
	rows, entries int64
	declared      []triplet.Shape
	used          []bool // by column
	rowKeys       ends
	cols          *triplet.Labels

	total    int64 // of the counts
	hasReals bool  // a value was no count, so the total has no limit
}

// add counts a batch. The batches must come in order.
func (c *census) add(b *triplet.Batch) error {
	if b.Declared != (triplet.Shape{}) {
		c.declared = append(c.declared, b.Declared)
	}
	c.used = buffer.Extend(c.used, b.Cols.Len())
	if b.Cols.Len() == len(c.used) {
		c.cols = b.Cols
	}
	for _, row := range b.Rows {
		c.rows++
		c.rowKeys.add(row.Key)
		c.entries += int64(len(row.Cols))
		for _, col := range row.Cols {
			c.used[col] = true
		}
		if err := c.addTotal(row.Values); err != nil {
			return fmt.Errorf("row %.60q: %w", row.Key, err)
		}
	}
	return nil
}

// addTotal refuses counts that no other tool could add up.
func (c *census) addTotal(values []float64) error {
	if c.hasReals {
		return nil
	}
	for _, v := range values {
		if !textio.IsCount(v) {
			c.hasReals = true
			return nil
		}
		if int64(v) > math.MaxInt64-c.total {
			return errors.New("the counts add up past the limit of 2^63; scale them down")
		}
		c.total += int64(v)
	}
	return nil
}

// usedCols returns the columns that have entries.
func (c *census) usedCols() *ends {
	var keys ends
	for col, used := range c.used {
		if used {
			keys.add(c.cols.Key(uint32(col)))
		}
	}
	return &keys
}

// A colCensus measures each column of a stream.
type colCensus struct {
	keys   *triplet.Labels
	rows   []int64   // that have an entry in it
	totals []float64 // of absolute values, so that residuals do not cancel
}

// add counts a batch. The batches must come in order.
func (c *colCensus) add(b *triplet.Batch) error {
	c.keys = b.Cols
	c.rows = buffer.Extend(c.rows, b.Cols.Len())
	c.totals = buffer.Extend(c.totals, b.Cols.Len())
	for _, row := range b.Rows {
		for j, col := range row.Cols {
			c.rows[col]++
			c.totals[col] += math.Abs(row.Values[j])
		}
	}
	return nil
}

// best returns the columns that are in enough rows; of those, the top ones by total if top is positive.
func (c *colCensus) best(minRows, top int64) *triplet.Labels {
	var cols []uint32
	for col, rows := range c.rows {
		if rows >= max(minRows, 1) {
			cols = append(cols, uint32(col))
		}
	}
	if top > 0 && int64(len(cols)) > top {
		slices.SortFunc(cols, c.compare)
		cols = cols[:top]
	}
	var kept label.Dict
	for _, col := range cols {
		kept.Add(c.keys.Key(col))
	}
	return (*triplet.Labels)(kept.List())
}

// compare puts the larger total first, and breaks a tie by the keys.
func (c *colCensus) compare(a, b uint32) int {
	return cmp.Or(
		cmp.Compare(c.totals[b], c.totals[a]),
		label.Compare(c.keys.Key(a), c.keys.Key(b)),
	)
}
