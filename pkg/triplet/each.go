package triplet

import (
	"strings"

	"dmkit/internal/base/advice"
	"dmkit/internal/base/buffer"
	"dmkit/internal/base/fileio"
	"dmkit/internal/base/parallel"
)

// A lane holds the buffers with which one goroutine carries a piece from the file to
// its Worker.
type lane struct {
	piece   piece
	batch   Batch
	carried Row // the buffers of a row that earlier pieces began
	summer  buffer.RepeatSummer
	work    Worker
}

// Each reads the whole stream and closes it, whether or not it succeeds. It is a [Pass]
// that can be run only once: a second call, or one after Close, is an error.
//
// newWorker is called once for each goroutine, so the Worker that it returns may keep
// buffers of its own. The error is the first in stream order, from the input or a Worker.
func (s *Stream) Each(newWorker func() Worker) error {
	if err := s.claim(); err != nil {
		return err
	}
	defer s.release()
	lanes, err := newLanes(newWorker)
	if err != nil {
		return err
	}
	for {
		if err := s.eachOfFile(lanes); err != nil {
			return err
		}
		if len(s.next) == 0 {
			return s.deliverHeld(lanes[0])
		}
		if err := s.openNext(); err != nil {
			return err
		}
	}
}

func newLanes(newWorker func() Worker) ([]*lane, error) {
	if newWorker == nil {
		return nil, errNoWorker
	}
	lanes := make([]*lane, parallel.Workers())
	for i := range lanes {
		work := newWorker()
		if work == nil {
			return nil, errNoWorker
		}
		lanes[i] = &lane{work: work}
	}
	return lanes, nil
}

// eachOfFile reads the current file to its end, and closes it.
func (s *Stream) eachOfFile(lanes []*lane) error {
	defer s.file.Close()
	src := s.src
	err := parallel.Map(len(lanes), func(id int) parallel.Worker {
		l := lanes[id]
		return parallel.Worker{
			Take: func() error {
				l.piece.reset()
				return src.read(&l.piece)
			},
			Work: func(turn parallel.Turn) error { return s.process(l, turn) },
		}
	})
	if err != nil {
		return err
	}
	return src.end()
}

// process turns the lane's piece into a batch, and delivers it.
func (s *Stream) process(l *lane, turn parallel.Turn) error {
	s.src.decode(&l.piece)
	l.batch = Batch{Rows: l.piece.rows(&s.file.Name), turn: turn}
	if err := turn.Do(&s.gate, func() error { return s.admit(l) }); err != nil {
		return err
	}
	return s.deliver(l)
}

// admit does what depends on the pieces before: new columns, line numbers, rows
// that go on across pieces, and rows that come back.
func (s *Stream) admit(l *lane) error {
	// A piece's fault lies after all of its rows, so a fault in those is reported first.
	fault := s.src.settle(&l.piece)
	b := &l.batch
	b.Cols = s.labels()
	b.Declared = l.piece.declared
	for i := range b.Rows {
		b.Rows[i].line += l.piece.linesBefore
	}
	if s.opts.Loose || len(b.Rows) == 0 {
		return fault
	}

	first := &b.Rows[0]
	if first.Key == s.held.Key {
		s.held.Cols = append(s.held.Cols, first.Cols...)
		s.held.Values = append(s.held.Values, first.Values...)
		b.Rows = b.Rows[1:]
	}
	for i := range b.Rows {
		row := &b.Rows[i]
		isNew := s.seen.add(row.Key)
		if !isNew {
			return row.Wrap(s.cameBack())
		}
	}
	if len(b.Rows) > 0 {
		s.holdLastRow(l)
	}
	return fault
}

func (s *Stream) labels() *Labels { return (*Labels)(s.cols.List()) }

// holdLastRow takes the last row out of the lane's batch, since the next piece may
// continue it, and puts the row that was held so far in front. The lane and the stream
// trade buffers, so that the row that was held need not be copied.
func (s *Stream) holdLastRow(l *lane) {
	b := &l.batch
	last := b.Rows[len(b.Rows)-1]
	last.Key = strings.Clone(last.Key)
	last.Cols = append(l.carried.Cols[:0], last.Cols...)
	last.Values = append(l.carried.Values[:0], last.Values...)
	l.carried = s.held
	s.held = last

	copy(b.Rows[1:], b.Rows)
	b.Rows[0] = l.carried
	if l.carried.Key == "" { // none was held yet
		b.Rows = b.Rows[1:]
	}
}

// cameBack returns the error for a row whose lines are not adjacent.
func (s *Stream) cameBack() error {
	cure := advice.RegroupOrTranspose
	switch {
	case s.opts.Transpose:
		cure = advice.RegroupTransposed
	case s.file.Names != nil || s.file.Kind == fileio.Packed:
		cure = advice.Regroup // the orientation is known
	}
	err := advice.Errorf(cure, "it came back after other rows, but the lines of a row must be adjacent")
	if s.file.Names != nil {
		return err.On(s.file.Names.Path)
	}
	return err.On(s.file.Name)
}

// deliverHeld delivers the last batch. It comes even without a row, so that a Worker
// always sees the final list of columns.
func (s *Stream) deliverHeld(l *lane) error {
	l.batch = Batch{Cols: s.labels()}
	if s.held.Key != "" {
		l.batch.Rows = []Row{s.held}
	}
	return s.deliver(l)
}

func (s *Stream) deliver(l *lane) error {
	if !s.opts.Loose {
		if err := l.sumRepeats(); err != nil {
			return err
		}
	}
	return l.work(&l.batch)
}

// sumRepeats sums the repeated columns in each row of the batch, and drops empty rows.
func (l *lane) sumRepeats() error {
	b := &l.batch
	kept := b.Rows[:0]
	for i := range b.Rows {
		row := &b.Rows[i]
		n, err := l.summer.Sum(row.Cols, row.Values, b.Cols.Len())
		if err != nil {
			return row.Wrap(err)
		}
		row.Cols = row.Cols[:n]
		row.Values = row.Values[:n]
		if n > 0 {
			kept = append(kept, *row)
		}
	}
	b.Rows = kept
	return nil
}
