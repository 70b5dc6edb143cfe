package report

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"dmkit/internal/analysis/nearest"
	"dmkit/internal/base/quantile"
	"dmkit/internal/base/sheet"
)

// A sheetColumn is a column of the sample sheet, with the page's words for it.
type sheetColumn struct {
	*sheet.Grouping
	noun, nouns string
	isBatches   bool
}

// columns returns those that were given.
func (a *analysis) columns() []sheetColumn {
	var columns []sheetColumn
	if a.opts.Groups != nil && a.opts.Groups != a.opts.Batches {
		columns = append(columns, sheetColumn{Grouping: a.opts.Groups, noun: "group", nouns: "groups"})
	}
	if a.opts.Batches != nil {
		columns = append(columns,
			sheetColumn{Grouping: a.opts.Batches, noun: "batch", nouns: "batches", isBatches: true})
	}
	return columns
}

// A partition says how far the groups or batches of the embedded rows keep to themselves.
type partition struct {
	sheetColumn
	Parts []part // the largest first
	// whole is all of them together.
	whole part
	// strays are the rows that have most of their neighbours in another part than their own.
	strays     []string
	Neighbours int // of each row
	Components int
}

// A part is the embedded rows of one group or batch.
type part struct {
	Name  string
	Rows  int64
	Depth float64 // the median
	// Own is the share of its rows' neighbours that are its own, and ByChance that if the labels were shuffled.
	Own, ByChance float64
}

// Noun is the heading of a partition's table.
func (p partition) Noun() string { return p.noun }

// Shown returns the parts that the table has room for.
func (p partition) Shown() []part { return p.Parts[:min(len(p.Parts), 2*tableLength)] }

// separation is 0 for parts that are mixed as by chance, and 1 if they share no neighbours.
func (p partition) separation() float64 {
	return (p.whole.Own - p.whole.ByChance) / (1 - p.whole.ByChance)
}

func (a *analysis) measurePartitions() error {
	if a.embedding == nil {
		return nil
	}
	for _, by := range a.columns() {
		rows := slices.DeleteFunc(slices.Clone(a.embedding.sample), func(row sampledRow) bool {
			return by.Group(row.Key) == ""
		})
		members := map[string][]int{}
		for i, row := range rows {
			members[by.Group(row.Key)] = append(members[by.Group(row.Key)], i)
		}
		if len(members) > 1 && len(members) < len(rows) {
			a.partitions = append(a.partitions, newPartition(by, rows, members))
		}
	}
	return nil
}

// newPartition measures rows, given the places of each part's members.
func newPartition(by sheetColumn, rows []sampledRow, members map[string][]int) partition {
	// A part of the usual size must be able to supply all of a row's neighbours.
	const mostNeighbours = 15
	p := partition{sheetColumn: by, Neighbours: min(max((len(rows)/len(members)-1)/2, 1), mostNeighbours)}
	p.Components = len(rows[0].allScores)
	points := nearest.NewPoints(len(rows), p.Components)
	for i, row := range rows {
		points.Set(i, row.allScores)
	}
	all := nearest.Span(0, len(rows))
	lists := points.Exact(all, all, p.Neighbours)

	for _, name := range slices.Sorted(maps.Keys(members)) {
		size := float64(len(members[name]))
		next := part{Name: name, Rows: int64(size), ByChance: (size - 1) / float64(len(rows)-1)}
		var depths []float64
		for _, i := range members[name] {
			own := 0
			for _, neighbour := range lists.Of(i) {
				if by.Group(rows[neighbour.ID].Key) == name {
					own++
				}
			}
			if 2*own < p.Neighbours && int(size) > p.Neighbours {
				p.strays = append(p.strays, rows[i].Key)
			}
			next.Own += float64(own) / float64(p.Neighbours) / size
			depths = append(depths, float64(rows[i].total))
		}
		next.Depth = quantile.Median(depths)
		p.whole.Own += next.Own * size / float64(len(rows))
		p.whole.ByChance += next.ByChance * size / float64(len(rows))
		p.Parts = append(p.Parts, next)
	}
	p.whole.Rows = int64(len(rows))
	slices.SortStableFunc(p.Parts, func(a, b part) int { return cmp.Compare(b.Rows, a.Rows) })
	return p
}

// isBeyondChance reports whether the rows have more neighbours of their own part than shuffled labels would give.
// A row's neighbours count as one draw, and two rows are often each other's, so this errs toward chance.
func (p partition) isBeyondChance() bool {
	const standardErrors = 2
	chance := p.whole.ByChance
	return p.whole.Own-chance > standardErrors*math.Sqrt(2*chance*(1-chance)/float64(p.whole.Rows))
}
