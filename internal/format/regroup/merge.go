package regroup

import (
	"bufio"
	"container/heap"
	"fmt"
	"io"

	"dmkit/internal/base/buffer"
	"dmkit/pkg/triplet"
)

// The runs' read buffers share an eighth of the memory, within these bounds for each.
const (
	readShare   = 8
	minReadSize = 4 << 10
	maxReadSize = 256 << 10
)

// A merger turns sorted runs into a stream of whole rows.
type merger struct {
	rows, cols *triplet.Labels
	declared   []triplet.Shape // still to hand out
	runs       runHeap         // those that have segments left
	started    bool            // a batch has followed the declared shapes

	segment []byte
	summer  buffer.RepeatSummer
}

// open starts on runs, which are oldest first.
func (m *merger) open(runs []io.Reader, memory int64) error {
	readSize := min(max(memory/readShare/int64(len(runs)), minReadSize), maxReadSize)
	for i, run := range runs {
		r := &runReader{r: bufio.NewReaderSize(run, int(readSize)), number: i}
		err := r.readHead()
		if err == io.EOF {
			continue
		}
		if err != nil {
			return err
		}
		heap.Push(&m.runs, r)
	}
	return nil
}

// each is the [triplet.Pass] of the merged rows. It can be called once.
func (m *merger) each(newWorker func() triplet.Worker) error {
	return triplet.Generate(func() (take, work triplet.Worker) {
		var built triplet.Builder
		take = func(b *triplet.Batch) error { return m.nextBatch(b, &built) }
		return take, newWorker()
	})
}

// nextBatch fills b, with rows that live in built, or returns io.EOF. Even an empty
// input gives one batch, which has the names of the columns.
func (m *merger) nextBatch(b *triplet.Batch, built *triplet.Builder) error {
	b.Cols = m.cols
	if len(m.declared) > 0 {
		b.Declared = m.declared[0]
		m.declared = m.declared[1:]
		return nil
	}
	if len(m.runs) == 0 && m.started {
		return io.EOF
	}
	m.started = true
	built.Reset()
	for len(m.runs) > 0 && len(built.Cols) < triplet.BatchEntries {
		if err := m.nextRow(built); err != nil {
			return err
		}
	}
	b.Rows = built.Rows()
	return nil
}

// nextRow gathers one row from all runs. It sums the repeats whenever the row has about
// doubled, so that its memory follows its distinct columns, and the work stays linear.
func (m *merger) nextRow(built *triplet.Builder) error {
	row := m.runs[0].row
	start := len(built.Cols)
	distinct := 0 // at the last summing
	for more := true; more; {
		if err := m.nextSegment(built); err != nil {
			return fmt.Errorf("temporary file: %w", err)
		}
		more = len(m.runs) > 0 && m.runs[0].row == row
		if more && len(built.Cols)-start < 2*distinct+segmentEntries {
			continue
		}
		var err error
		distinct, err = m.summer.Sum(built.Cols[start:], built.Values[start:], m.cols.Len())
		if err != nil {
			return fmt.Errorf("row %.60q: %w", m.rows.Key(row), err)
		}
		built.Cols = built.Cols[:start+distinct]
		built.Values = built.Values[:start+distinct]
	}
	built.EndRow(m.rows.Key(row))
	return nil
}

// nextSegment adds the entries of the foremost segment of all runs to built.
func (m *merger) nextSegment(built *triplet.Builder) error {
	r := m.runs[0]
	m.segment = buffer.Resize(m.segment, int(r.size))
	if _, err := io.ReadFull(r.r, m.segment); err != nil {
		return err
	}
	decodeEntries(built, m.segment)

	err := r.readHead()
	if err == io.EOF {
		heap.Pop(&m.runs)
		return nil
	}
	heap.Fix(&m.runs, 0)
	return err
}

// A runHeap is ordered by row, and within a row by age, which keeps the input's order.
type runHeap []*runReader

func (h runHeap) Len() int      { return len(h) }
func (h runHeap) Swap(i, j int) { h[i], h[j] = h[j], h[i] }

func (h runHeap) Less(i, j int) bool {
	if h[i].row != h[j].row {
		return h[i].row < h[j].row
	}
	return h[i].number < h[j].number
}

func (h *runHeap) Push(r any) { *h = append(*h, r.(*runReader)) }

func (h *runHeap) Pop() any {
	last := (*h)[len(*h)-1]
	*h = (*h)[:len(*h)-1]
	return last
}
