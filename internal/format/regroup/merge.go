package regroup

import (
	"bufio"
	"bytes"
	"container/heap"
	"encoding/binary"
	"fmt"
	"io"
	"math"
	"runtime/debug"

	"dmkit/internal/base/buffer"
	"dmkit/pkg/triplet"
)

// A run is at the head of its next segment.
type run struct {
	r         *bufio.Reader
	number    int
	row, size uint32
}

// advance reads the head of the next segment, or returns io.EOF.
func (r *run) advance() error {
	head, err := r.r.Peek(8)
	if err == nil {
		r.row, r.size = binary.LittleEndian.Uint32(head), binary.LittleEndian.Uint32(head[4:])
		_, err = r.r.Discard(8)
	}
	return err
}

// runs is a heap by row, and within a row by age, which keeps the input's order.
type runs []*run

func (h runs) Len() int      { return len(h) }
func (h runs) Swap(i, j int) { h[i], h[j] = h[j], h[i] }
func (h runs) Less(i, j int) bool {
	return h[i].row < h[j].row || h[i].row == h[j].row && h[i].number < h[j].number
}
func (h *runs) Push(r any) { *h = append(*h, r.(*run)) }
func (h *runs) Pop() any {
	last := (*h)[len(*h)-1]
	*h = (*h)[:len(*h)-1]
	return last
}

type merger struct {
	runs       runs
	rows, cols *triplet.Labels
	segment    []byte
	summer     buffer.RepeatSummer
}

// open starts on all runs, of which the last stays in memory.
func (s *sorter) open() (*merger, error) {
	var last bytes.Buffer
	size, err := s.writeRun(&last)
	s.runs = append(s.runs, io.NewSectionReader(bytes.NewReader(last.Bytes()), 0, size))
	if s.entries, s.spare = nil, nil; s.file != nil {
		debug.FreeOSMemory() // for the steps that follow, which may sort again
	}
	m := &merger{}
	m.rows, m.cols = s.axes()
	bufferSize := int(min(max(s.Memory/8/int64(len(s.runs)), 4<<10), 256<<10))
	for i := 0; i < len(s.runs) && (err == nil || err == io.EOF); i++ {
		r := &run{r: bufio.NewReaderSize(s.runs[i], bufferSize), number: i}
		if err = r.advance(); err == nil {
			heap.Push(&m.runs, r)
		}
	}
	if err == io.EOF {
		err = nil
	}
	return m, err
}

func (s *sorter) merge(newWorker func() triplet.Worker) error {
	m, err := s.open()
	if err != nil {
		return err
	}
	started := false
	return triplet.Generate(func() (take, work triplet.Worker) {
		var built triplet.Builder
		return func(b *triplet.Batch) (err error) {
			switch b.Cols = m.cols; {
			case len(s.declared) > 0:
				if b.Declared, s.declared = s.declared[0], s.declared[1:]; s.transpose {
					b.Declared.Rows, b.Declared.Cols = b.Declared.Cols, b.Declared.Rows
				}
				return nil
			case len(m.runs) == 0 && started:
				return io.EOF
			}
			started = true
			for built.Reset(); len(m.runs) > 0 && len(built.Cols) < triplet.BatchEntries && err == nil; {
				err = m.nextRow(&built)
			}
			b.Rows = built.Rows()
			return err
		}, newWorker()
	})
}

// nextRow gathers one row from all runs. It sums as it goes, so that a row of many
// repeats takes no more memory than its distinct columns.
func (m *merger) nextRow(built *triplet.Builder) error {
	row, start, summed := m.runs[0].row, len(built.Cols), 0
	for more := true; more; {
		if err := m.nextSegment(built); err != nil {
			return fmt.Errorf("temporary file: %w", err)
		}
		if more = len(m.runs) > 0 && m.runs[0].row == row; more && len(built.Cols)-start < 2*summed+segmentEntries {
			continue
		}
		var err error
		if summed, err = m.summer.Sum(built.Cols[start:], built.Values[start:], m.cols.Len()); err != nil {
			return fmt.Errorf("row %.60q: %w", m.rows.Key(row), err)
		}
		built.Cols, built.Values = built.Cols[:start+summed], built.Values[:start+summed]
	}
	built.EndRow(m.rows.Key(row))
	return nil
}

func (m *merger) nextSegment(built *triplet.Builder) error {
	r := m.runs[0]
	m.segment = buffer.Resize(m.segment, int(r.size))
	if _, err := io.ReadFull(r.r, m.segment); err != nil {
		return err
	}
	for rest := m.segment; len(rest) > 0; {
		col, n := binary.Uvarint(rest)
		count, k := binary.Uvarint(rest[n:])
		value := float64(int64(count) - 1)
		if rest = rest[n+k:]; count == 0 {
			value, rest = math.Float64frombits(binary.LittleEndian.Uint64(rest)), rest[8:]
		}
		built.Add(uint32(col), value)
	}
	err := r.advance()
	if err == io.EOF {
		heap.Pop(&m.runs)
		return nil
	}
	heap.Fix(&m.runs, 0)
	return err
}
