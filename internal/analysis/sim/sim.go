// Package sim draws synthetic count matrices.
package sim

import (
	"bufio"
	"io"
	"math"
	"strconv"

	"dmkit/internal/base/random"
	"dmkit/internal/base/table"
	"dmkit/internal/base/textio"
	"dmkit/internal/pipeline"
	"dmkit/pkg/triplet"
)

// A Plan says which rows to draw. They are numbered from First, and each depends
// on its number and the seed alone.
type Plan struct {
	Rows, First int64
	// Depth is the mean of the log-normal row totals, or 0 for the model's own.
	Depth, DepthSpread float64
	Seed               int64
}

// groupOf deals rows to groups, in the proportions of the model, by the golden ratio.
func (l *Law) groupOf(number int64) int {
	var rows int64
	for _, g := range l.groups {
		rows += g.rows
	}
	place := float64(uint64(number)*0x9e3779b97f4a7c15) / (1 << 64) * float64(rows)
	for i, g := range l.groups {
		if place -= float64(g.rows); place < 0 {
			return i
		}
	}
	return len(l.groups) - 1
}

func (l *Law) meanDepth(plan *Plan, group int) float64 {
	if plan.Depth > 0 {
		return plan.Depth
	}
	return float64(l.groups[group].total) / float64(l.groups[group].rows)
}

// WriteGroups writes the rows' groups as a sample sheet.
func (l *Law) WriteGroups(w *bufio.Writer, plan Plan) {
	t := table.NewWriter(w, 0, "row", "group")
	for number := plan.First; number < plan.First+plan.Rows; number++ {
		t.Text(strconv.FormatInt(number, 10), l.groups[l.groupOf(number)].name)
	}
}

// Write draws the rows.
func (l *Law) Write(sink pipeline.Sink, plan Plan, advance func(rows int64)) error {
	step := 1 + int64(2*triplet.BatchEntries/max(4, min(l.meanDepth(&plan, 0), float64(l.names.Len()))))
	next, end := plan.First, plan.First+plan.Rows
	return triplet.Generate(func() (take, work triplet.Worker) {
		r, drawRow, scratch := random.New(plan.Seed, "sim row"), l.newDrawer(), newRow(l.names.Len())
		var lo int64
		var built triplet.Builder
		take = func(*triplet.Batch) error {
			if lo, next = next, next+step; lo >= end {
				return io.EOF
			}
			return nil
		}
		return take, func(b *triplet.Batch) error {
			built.Reset()
			for number := lo; number < min(lo+step, end); number++ {
				r.Start("", number)
				group, spread := l.groupOf(number), plan.DepthSpread
				depth := math.Round(l.meanDepth(&plan, group) * math.Exp(spread*r.NormFloat64()-spread*spread/2))
				drawRow(r, group, int64(min(max(depth, 1), textio.MaxCount)), scratch)
				built.Cols, built.Values = scratch.drain(built.Cols, built.Values)
				built.EndRow(strconv.FormatInt(number, 10))
				advance(1)
			}
			if b.Rows, b.Cols = built.Rows(), l.names; lo == plan.First && l.numbered && plan.First == 1 {
				b.Declared = triplet.Shape{Rows: &triplet.Axis{Size: plan.Rows}, Cols: &triplet.Axis{Size: int64(l.names.Len())}}
			}
			return sink.Write(b)
		}
	})
}
