package triplet

import "errors"

// A Scanner hands out the rows of a [Pass] one at a time, in order, in the manner of
// bufio.Scanner. The work of the Pass still goes on in parallel, a few batches ahead.
//
//	rows := triplet.NewScanner(pass)
//	defer rows.Close()
//	for rows.Scan() {
//		row := rows.Row()
//		...
//	}
//	return rows.Err()
type Scanner struct {
	pass Pass // nil once it is started, or the Scanner is closed

	// The Pass runs in a goroutine. It lends each batch through batches, and waits on
	// resume to hear whether to go on. It closes batches when it has set passErr.
	batches chan *Batch
	resume  chan error
	passErr error

	batch *Batch // the one on loan, or nil
	next  int    // its first row that Scan has not reached
	err   error
}

var errScannerClosed = errors.New("the scanner was closed")

// NewScanner returns a Scanner of pass, which the first call to Scan starts. To scan a
// [Stream], pass its Each method.
func NewScanner(pass Pass) *Scanner {
	if pass == nil {
		return &Scanner{err: errors.New("there is no Pass to scan")}
	}
	return &Scanner{pass: pass}
}

// Scan advances to the next row. It returns false at the end, on an error, or after Close.
func (s *Scanner) Scan() bool {
	if s.pass != nil {
		s.start()
		s.awaitBatch()
	}
	for s.batch != nil && s.next == len(s.batch.Rows) {
		s.resume <- nil
		s.awaitBatch()
	}
	if s.batch == nil {
		return false
	}
	s.next++
	return true
}

func (s *Scanner) start() {
	s.batches = make(chan *Batch)
	s.resume = make(chan error)
	go s.run(s.pass)
	s.pass = nil
}

func (s *Scanner) run(pass Pass) {
	defer close(s.batches)
	var gate Gate
	s.passErr = pass(func() Worker {
		return func(b *Batch) error {
			return b.InOrder(&gate, func() error {
				s.batches <- b
				return <-s.resume
			})
		}
	})
}

// awaitBatch waits for the next batch, or for the end of the Pass.
func (s *Scanner) awaitBatch() {
	s.batch = <-s.batches
	s.next = 0
	if s.batch == nil {
		s.err = s.passErr
	}
}

// Row returns the current row, or nil if Scan has not just returned true. Its slices are
// valid until the next call to Scan or Close. Its Key may be kept.
func (s *Scanner) Row() *Row {
	if s.batch == nil {
		return nil
	}
	return &s.batch.Rows[s.next-1]
}

// Cols returns the names of the current row's columns, or nil if there is no such row.
// The list may be kept, and that of a later row extends it.
func (s *Scanner) Cols() *Labels {
	if s.batch == nil {
		return nil
	}
	return s.batch.Cols
}

// Err returns the error that ended Scan, or nil if the rows simply ended.
func (s *Scanner) Err() error { return s.err }

// Close stops the Pass, which releases its files and goroutines. It is needed only if
// Scan has not returned false, and is always safe. It returns what Err does.
func (s *Scanner) Close() error {
	s.pass = nil
	for s.batch != nil {
		s.resume <- errScannerClosed
		s.batch = <-s.batches
	}
	return s.err
}
