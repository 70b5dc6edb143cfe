// Package triplet reads and writes sparse matrices as streams of rows, without ever
// holding a matrix in memory. A row is a sample, and a column is a feature.
//
// A [Stream] reads any of these, compressed or not, and tells them apart by content:
//
//   - triplets: lines of a row's key, a column's key and a value, in which the lines
//     of a row are adjacent;
//   - Matrix Market coordinate files, and 10x directories;
//   - packed streams, the binary form of triplets.
//
// A [Writer] writes triplets or a packed stream. docs/formats.md gives the formats in full.
//
// # Reading row by row
//
// [NewScanner] is the simple way to read rows. It gives them one at a time, in order:
//
//	stream, err := triplet.Open([]string{"counts.tsv.zst"}, triplet.Options{})
//	if err != nil {
//		return err
//	}
//	defer stream.Close()
//	rows := triplet.NewScanner(stream.Each)
//	defer rows.Close()
//	for rows.Scan() {
//		row := rows.Row()
//		for i, col := range row.Cols {
//			fmt.Println(row.Key, rows.Cols().Key(col), row.Values[i])
//		}
//	}
//	return rows.Err()
//
// A [Row] gives its columns as numbers, and [Labels] turn those into keys. Columns are
// numbered from 0 as they appear, so their count is known only at the end.
//
// # Reading on all cores
//
// A [Pass] is a function that goes once through some rows. It cuts them into batches of
// whole rows, and hands each [Batch] to one of GOMAXPROCS goroutines. [Stream.Each] is a
// Pass, [Pass.Then] adds a step to one, and [Generate] makes one from rows of your own.
//
// A [Worker] is the function that one goroutine calls on each of its batches. A Pass is
// given a function that makes Workers, so that each can have buffers of its own and needs
// no lock for them. Different Workers run at the same time.
//
// A [Gate] restores the order where it matters. [Batch.InOrder] runs a step for one batch
// at a time, in stream order, so that step may touch shared state without a lock, and its
// result does not depend on the number of threads. Do the heavy work before the gate:
//
//	var totals []float64
//	var gate triplet.Gate
//	err := stream.Each(func() triplet.Worker {
//		var sums []float64 // this goroutine's own
//		return func(b *triplet.Batch) error {
//			sums = sums[:0]
//			for _, row := range b.Rows { // in parallel
//				sums = append(sums, sum(row.Values))
//			}
//			return b.InOrder(&gate, func() error { // in order
//				totals = append(totals, sums...)
//				return nil
//			})
//		}
//	})
//
// # Who owns a batch
//
// A batch is lent to its Worker until the Worker returns. Until then the Worker may change
// its rows in place. Afterwards the Pass reuses the memory, so copy any Rows, or a row's
// Cols and Values, that you need later. A row's Key and the batch's Cols and Declared never
// change, and may be kept.
//
// # Writing
//
// [Writer.Write] is a Worker that all goroutines can share. It has its own Gate:
//
//	w, err := triplet.NewWriter(os.Stdout, triplet.WriteOptions{})
//	if err != nil {
//		return err
//	}
//	if err := stream.Each(func() triplet.Worker { return w.Write }); err != nil {
//		return err
//	}
//	return w.Close()
//
// # Errors
//
// An error in the input says where it is, and what to do about it. Rows before it may
// have been handed out already. A Stream can be read only once; for rows that can be
// read many times, even from a pipe, see [dmkit/pkg/normalize.Files].
package triplet
