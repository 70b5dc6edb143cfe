package score

import (
	"bufio"
	"cmp"
	"maps"
	"slices"

	"dmkit/internal/base/parallel"
	"dmkit/internal/base/sheet"
	"dmkit/internal/base/table"
	"dmkit/pkg/dmcore"
)

// ByBlock totals the rectangles of row groups and column groups. They come from two
// sheets, and are not the blocks of the model.
type ByBlock struct {
	sweep      *Sweep
	rowSheet   *sheet.Grouping
	colGroups  []string // sorted
	colGroupOf []int    // by the model's key, an index into colGroups
	sums       rowGroupSums
}

// rowGroupSums has the sums of each row group that was seen, by the sumsKey of the column group.
type rowGroupSums map[string]*parallel.Sums

// NewByBlock returns an empty ByBlock. A nil sheet puts all in one group.
func (s *Sweep) NewByBlock(rows, cols *sheet.Grouping) *ByBlock {
	keys := s.Null.Model.Keys()
	groups := make([]string, keys.Len())
	for key := range groups {
		groups[key] = groupIn(cols, keys.Key(uint32(key)))
	}
	b := &ByBlock{
		sweep:      s,
		rowSheet:   rows,
		colGroups:  slices.Compact(slices.Sorted(slices.Values(groups))),
		colGroupOf: make([]int, len(groups)),
		sums:       rowGroupSums{},
	}
	for key, group := range groups {
		b.colGroupOf[key], _ = slices.BinarySearch(b.colGroups, group)
	}
	return b
}

func groupIn(sheet *sheet.Grouping, key string) string {
	if sheet == nil {
		return "all"
	}
	return cmp.Or(sheet.Group(key), "NA")
}

// sumsOf returns a row group's sums in all, and adds them if the group is new.
func (b *ByBlock) sumsOf(all rowGroupSums, rowGroup string) *parallel.Sums {
	if all[rowGroup] == nil {
		all[rowGroup] = parallel.NewSums(len(b.colGroups)*len(b.sweep.Candidates), entryWidth)
	}
	return all[rowGroup]
}

// NewScorer implements Measure.
func (b *ByBlock) NewScorer() Scorer {
	own := rowGroupSums{}
	return Scorer{
		Add: func(r *Row) error {
			b.addRow(b.sumsOf(own, groupIn(b.rowSheet, r.Key)), r)
			return nil
		},
		Flush: func() error {
			for rowGroup, sums := range own {
				sums.MoveTo(b.sumsOf(b.sums, rowGroup))
			}
			return nil
		},
	}
}

func (b *ByBlock) addRow(sums *parallel.Sums, r *Row) {
	sweep := b.sweep
	cols := sweep.Null.Model.Cols
	sweep.eachPart(r, func(candidate int, p *dmcore.Part, terms []float64) {
		for j, term := range terms {
			colGroup := b.colGroupOf[cols[p.Cols[j]].Key]
			addEntry(sums.At(sweep.sumsKey(colGroup, candidate)), p.Counts[j], term)
		}
	})
}

// Write implements Table.
func (b *ByBlock) Write(w *bufio.Writer, digits int) {
	t := table.NewWriter(w, digits, "row_group", "col_group", "total", "deviance", "sum_squares", "nnz", "alpha0")
	for _, rowGroup := range slices.Sorted(maps.Keys(b.sums)) {
		for j, colGroup := range b.colGroups {
			for i, c := range b.sweep.Candidates {
				sum := b.sums[rowGroup].Get(b.sweep.sumsKey(j, i))
				t.Row(rowGroup, func(line *table.Buffer) {
					line.Text(colGroup)
					line.Reals(sum[entryTotal], 2*sum[entryTerms], sum[entrySquares], sum[entryNonzeros], c.alpha0())
				})
			}
		}
	}
}
