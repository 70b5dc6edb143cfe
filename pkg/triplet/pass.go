package triplet

import "dmkit/internal/base/parallel"

// A Worker processes the batches of one goroutine, one at a time, while other Workers
// process others. It has each batch only until it returns. Its error stops the Pass.
type Worker func(*Batch) error

// A Pass goes once through a stream of rows, as [Stream.Each] does. It calls newWorker
// once for each of its goroutines, one call at a time, and gives every batch to one of
// those Workers. It returns when none is at work, with the first error in stream order.
//
// Whether a Pass can be run again depends on where its rows come from.
type Pass func(newWorker func() Worker) error

// Then returns a Pass whose batches go through a step before they reach their Worker.
// The step may change the batch. newStep is called once for each goroutine.
func (pass Pass) Then(newStep func() Worker) Pass {
	return func(newWorker func() Worker) error {
		return pass(func() Worker {
			step := newStep()
			return chain(step, newWorker())
		})
	}
}

func chain(first, second Worker) Worker {
	return func(b *Batch) error {
		if err := first(b); err != nil {
			return err
		}
		return second(b)
	}
}

// Generate runs through batches that the caller makes, and so is the body of a [Pass]
// over rows that come from no file. newWorker is called once for each goroutine.
//
// take sets the Rows and Cols of an empty batch, perhaps from a [Builder] of that
// goroutine's own, or returns io.EOF to end the stream. Calls to take never overlap, and
// they set the order. work then has the same batch, in parallel with others.
func Generate(newWorker func() (take, work Worker)) error {
	return parallel.Map(parallel.Workers(), func(int) parallel.Worker {
		var b Batch
		take, work := newWorker()
		return parallel.Worker{
			Take: func() error {
				b = Batch{}
				return take(&b)
			},
			Work: func(turn parallel.Turn) error {
				b.turn = turn
				return work(&b)
			},
		}
	})
}
