package source

import (
	"io"

	"dmkit/pkg/triplet"
)

// A Filler reads the next batch of a file. It adds the rows to built, which is empty,
// and sets the batch's other fields. It reports whether to call it again.
type Filler func(b *triplet.Batch, built *triplet.Builder) (more bool, err error)

// Serial returns a Pass over a file that must be parsed in order. Calls to fill never
// overlap, while the work on the batches runs in parallel.
func Serial(fill Filler) triplet.Pass {
	return func(newWorker func() triplet.Worker) error {
		more := true
		return triplet.Generate(func() (take, work triplet.Worker) {
			var built triplet.Builder // holds this worker's rows until its next batch
			take = func(b *triplet.Batch) error {
				if !more {
					return io.EOF
				}
				built.Reset()
				var err error
				more, err = fill(b, &built)
				b.Rows = built.Rows()
				return err
			}
			return take, newWorker()
		})
	}
}
