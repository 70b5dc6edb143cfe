package pca

import (
	"bufio"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"

	"dmkit/internal/base/advice"
	"dmkit/internal/base/buffer"
	"dmkit/internal/base/table"
	"dmkit/internal/format/scores"
	"dmkit/internal/pipeline"
	"dmkit/internal/steps"
	"dmkit/pkg/triplet"
)

// weights returns the matrix that takes an encoded row to its scores, before the row's own weight.
func (b *Basis) weights() []panel[float64] {
	terms := len(b.offsets)
	w := newPanels[float64](terms+len(b.scales), b.components())
	for term, offsets := range b.offsets {
		for j, offset := range offsets {
			*cell(w, term, j) = -offset
		}
	}
	for feature, scale := range b.scales {
		for j, loading := range b.loadings.RawRowView(feature) {
			*cell(w, terms+feature, j) = scale * loading
		}
	}
	return w
}

// A Receiver is one goroutine's share of a projection.
type Receiver struct {
	// Add takes the rows of a batch, in parallel with other Receivers. It must not keep scores.
	// total is that of a row of counts.
	Add func(key string, total int64, scores []float64)
	// Flush hands on what Add has gathered. Flushes come in the order of the stream.
	Flush func() error
}

// Project runs pass once, and gives the scores of its rows to a Receiver for each goroutine.
// A row's scores depend on that row alone. Messages call the basis name.
func (b *Basis) Project(pass triplet.Pass, name string, notes advice.Notes, newReceiver func() Receiver) error {
	weights := b.weights()
	seen := &inputCounts{}
	err := steps.MapReduce(pass, func() (triplet.Worker, func() error) {
		p := &projector{
			Basis:         b,
			encoder:       &encoder{encoding: &b.encoding, inputCounts: seen},
			weights:       weights,
			lacksLoadings: slices.Contains(b.scales, 0),
			receiver:      newReceiver(),
		}
		return p.project, p.receiver.Flush
	})
	if err != nil {
		return err
	}
	if b.OfCounts() {
		return seen.reportCounts(name, notes)
	}
	return seen.reportValues(name, notes)
}

// A projector places the batches of one goroutine.
type projector struct {
	*Basis
	encoder       *encoder
	weights       []panel[float64]
	lacksLoadings bool // for some feature
	receiver      Receiver

	// Of the current batch.
	encoded rowList[float64]
	placed  []placedRow
	sums    panel[float64] // as wide as all the weights
}

type placedRow struct {
	key    string
	total  int64
	weight float64
}

// project takes all rows through one panel of the weights before the next, so that the common features of
// that panel stay in the cache.
func (p *projector) project(batch *triplet.Batch) error {
	if err := p.encodeRows(batch); err != nil {
		return err
	}
	panels := len(p.weights)
	p.sums = buffer.Resize(p.sums, len(p.placed)*width(p.weights))
	clear(p.sums)
	for j, weights := range p.weights {
		for i := range p.placed {
			cols, values := p.encoded.row(i)
			gatherFar(weights, p.sums.row(i*panels+j), cols, values)
		}
	}
	for i, row := range p.placed {
		scores := p.sums.span(i*panels, (i+1)*panels)[:p.components()]
		floats.Scale(row.weight, scores)
		p.receiver.Add(row.key, row.total, scores)
	}
	return nil
}

func (p *projector) encodeRows(batch *triplet.Batch) error {
	p.encoded.reset()
	p.placed = p.placed[:0]
	for i := range batch.Rows {
		row, err := p.encoder.encode(&batch.Rows[i], batch.Cols)
		if err != nil {
			return err
		}
		if row == nil {
			continue
		}
		if p.lacksLoadings && p.mostlyLacksLoadings(batch.Rows[i].Cols) {
			p.encoder.inputCounts.rowsWithoutLoadings.Add(1)
		}
		p.encoded.add(row.cols, row.values)
		p.placed = append(p.placed, placedRow{key: batch.Rows[i].Key, total: row.total, weight: row.weight})
	}
	return nil
}

// mostlyLacksLoadings reports whether most of a row's features were in none of the rows that the basis was found on.
func (b *Basis) mostlyLacksLoadings(features []uint32) bool {
	missed := 0
	for _, feature := range features {
		if b.scales[feature] == 0 {
			missed++
		}
	}
	return 2*missed > len(features)
}

// A ScoreTable says where to write scores as text.
type ScoreTable struct {
	Out      *bufio.Writer
	Digits   int
	Clusters *Clusters // may be nil
}

// WriteScores is Project into a table.
func (b *Basis) WriteScores(t ScoreTable, pass triplet.Pass, name string, notes advice.Notes) error {
	headings := append([]string{"row"}, componentNames(b.components())...)
	if t.Clusters != nil {
		headings = append(headings, scores.ClusterHeading)
	}
	table.NewWriter(t.Out, t.Digits, headings...)
	return b.Project(pass, name, notes, func() Receiver {
		lines := &table.Buffer{Digits: t.Digits}
		add := func(key string, _ int64, scores []float64) {
			lines.Text(key).Reals(scores...)
			if t.Clusters != nil {
				lines.Text(t.Clusters.of(scores))
			}
			lines.End()
		}
		return Receiver{Add: add, Flush: func() error { return lines.MoveTo(t.Out) }}
	})
}

// noteRawCounts speaks up if a stream of values held nothing but counts.
func (c *inputCounts) noteRawCounts(notes advice.Notes) {
	if c.entries.Load() > 0 && !c.nonCounts.Load() {
		notes.Addf("warning: these look like raw counts, which are taken as they are; --counts embeds those far better")
	}
}

// reportValues tells of the entries that were left out. It is an error to lose over half.
func (c *inputCounts) reportValues(name string, notes advice.Notes) error {
	lost, all := c.unknownEntries.Load(), c.entries.Load()
	problem := fmt.Sprintf("%s: %d of %d entries are on columns without loadings", name, lost, all)
	if 2*lost > all {
		return fmt.Errorf("%s, so these are the loadings of other data; check the file and --transpose", problem)
	}
	if lost > 0 {
		notes.Addf("%s, and were left out", problem)
	}
	c.noteRawCounts(notes)
	return nil
}

// reportCounts tells of the counts and rows that were left out.
func (c *inputCounts) reportCounts(name string, notes advice.Notes) error {
	if err := c.checkOverlap(name); err != nil {
		return err
	}
	if c.unknownEntries.Load() > 0 {
		notes.Addf("%v, and were left out", c.losses())
	}
	if rows := c.rowsWithoutLoadings.Load(); rows > 0 {
		notes.Addf("warning: %d rows have mostly features that no row behind the basis had, so their scores "+
			"say little; find the basis on a larger sample", rows)
	}
	rows := c.unplacedRows.Load()
	if rows > 0 {
		notes.Addf("warning: %d rows have no other counts, and so have no scores", rows)
	}
	return nil
}

// checkOverlap is an error if over half of the counts are on unknown features.
func (c *inputCounts) checkOverlap(name string) error {
	null := pipeline.Null{Name: name, Unseen: pipeline.UnseenDrop}
	return null.Report(c.losses(), nil)
}

func (c *inputCounts) losses() pipeline.Losses {
	lost := float64(c.unknownCounts.Load())
	all := lost + float64(c.counts.Load())
	return pipeline.Losses{Entries: c.unknownEntries.Load(), Counts: lost, Share: lost / all}
}
