// Package sim draws synthetic count matrices.
package sim

import (
	"bufio"
	"io"
	"math"
	"strconv"

	"dmkit/internal/base/fileio"
	"dmkit/internal/base/random"
	"dmkit/internal/base/table"
	"dmkit/internal/base/textio"
	"dmkit/internal/pipeline"
	"dmkit/pkg/triplet"
)

// A Plan says which rows to draw. Each depends on its number and the seed alone.
type Plan struct {
	Rows int64
	// First is the number of the first row. A row's number is its key.
	First int64
	// Depth is the mean of the log-normal row totals. With [FromModel] it may be 0, for
	// the mean total of each group in the model.
	Depth float64
	// DepthSpread is the standard deviation of the log totals.
	DepthSpread float64
	Seed        int64
}

// end returns the number after the last row's.
func (p *Plan) end() int64 { return p.First + p.Rows }

// WriteGroups writes the rows' groups as a sample sheet.
func (d *Distribution) WriteGroups(w *bufio.Writer, plan Plan) {
	t := table.NewWriter(w, 0, "row", "group")
	for number := plan.First; number < plan.end(); number++ {
		t.Text(strconv.FormatInt(number, 10), d.groups[d.groupOf(number)].name)
	}
}

// Write draws the rows, in parallel.
func (d *Distribution) Write(sink pipeline.Sink, plan Plan, progress fileio.Progress) error {
	run := &simulation{
		dist:         d,
		plan:         plan,
		sink:         sink,
		advance:      progress.Begin("rows", plan.Rows),
		rowsPerBatch: d.rowsPerBatch(&plan),
		next:         plan.First,
	}
	return triplet.Generate(run.newWorker)
}

// rowsPerBatch returns how many rows make at most about twice triplet.BatchEntries.
func (d *Distribution) rowsPerBatch(plan *Plan) int64 {
	// A row counts as at least this many entries, which bounds the rows of a batch.
	const minEntries = 4
	// A row has no more entries than counts, nor than columns.
	entries := min(d.meanDepth(plan, 0), float64(d.names.Len()))
	return 1 + int64(2*triplet.BatchEntries/max(minEntries, entries))
}

func (d *Distribution) meanDepth(plan *Plan, group int) float64 {
	if plan.Depth > 0 {
		return plan.Depth
	}
	return float64(d.groups[group].total) / float64(d.groups[group].rows)
}

// drawDepth draws mean·exp(σz − σ²/2) for a standard normal z, whose expectation is
// mean, and makes it a valid total.
func (d *Distribution) drawDepth(r *random.Source, plan *Plan, group int) int64 {
	mean := d.meanDepth(plan, group)
	sigma := plan.DepthSpread
	z := r.NormFloat64()
	depth := math.Round(mean * math.Exp(sigma*z-sigma*sigma/2))
	return int64(min(max(depth, 1), textio.MaxCount))
}

// A simulation is what the workers of one Write share.
type simulation struct {
	dist         *Distribution
	plan         Plan
	sink         pipeline.Sink
	advance      func(rows int64)
	rowsPerBatch int64
	// next is the first row that no worker has taken. It needs no lock, since calls
	// to take never overlap.
	next int64
}

func (s *simulation) newWorker() (take, work triplet.Worker) {
	w := &worker{
		simulation: s,
		random:     random.New(s.plan.Seed, "sim row"),
		sampler:    s.dist.newSampler(),
		scratch:    newRowAccumulator(s.dist.names.Len()),
	}
	return w.take, w.work
}

type worker struct {
	*simulation
	random  *random.Source
	sampler sampler
	scratch *rowAccumulator
	built   triplet.Builder
	// first is the number of the first row of the batch in hand.
	first int64
}

func (w *worker) take(*triplet.Batch) error {
	w.first = w.next
	w.next += w.rowsPerBatch
	if w.first >= w.plan.end() {
		return io.EOF
	}
	return nil
}

func (w *worker) work(b *triplet.Batch) error {
	w.built.Reset()
	end := min(w.first+w.rowsPerBatch, w.plan.end())
	for number := w.first; number < end; number++ {
		w.drawRow(number)
		w.advance(1)
	}
	b.Rows = w.built.Rows()
	b.Cols = w.dist.names

	// The first batch declares the shape, if rows and columns are both numbered from 1.
	if w.first == w.plan.First && w.plan.First == 1 && w.dist.numbered {
		b.Declared = triplet.Shape{
			Rows: &triplet.Axis{Size: w.plan.Rows},
			Cols: &triplet.Axis{Size: int64(w.dist.names.Len())},
		}
	}
	return w.sink.Write(b)
}

func (w *worker) drawRow(number int64) {
	w.random.Start("", number)
	group := w.dist.groupOf(number)
	depth := w.dist.drawDepth(w.random, &w.plan, group)
	w.sampler.sample(w.random, group, depth, w.scratch)
	w.built.Cols, w.built.Values = w.scratch.drain(w.built.Cols, w.built.Values)
	w.built.EndRow(strconv.FormatInt(number, 10))
}
