// Package convert turns files of any format into one stream, and shapes it.
package convert

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"dmkit/internal/base/label"
	"dmkit/internal/base/textio"
	"dmkit/internal/format/foreign"
	"dmkit/internal/format/regroup"
	"dmkit/internal/format/source"
	"dmkit/pkg/triplet"
)

// inOrder is Pass.Then for a step that needs the batches one at a time.
func inOrder(pass triplet.Pass, step triplet.Worker) triplet.Pass {
	var gate triplet.Gate
	return pass.Then(func() triplet.Worker {
		return func(b *triplet.Batch) error { return b.InOrder(&gate, func() error { return step(b) }) }
	})
}

// keepEntries drops the entries that keep refuses, and the rows that then have none.
func keepEntries(b *triplet.Batch, keep func(col uint32, value float64) bool) {
	for i := range b.Rows {
		row, kept := &b.Rows[i], 0
		for j, col := range row.Cols {
			if keep(col, row.Values[j]) {
				row.Cols[kept], row.Values[kept] = col, row.Values[j]
				kept++
			}
		}
		row.Cols, row.Values = row.Cols[:kept], row.Values[:kept]
	}
	b.Rows = slices.DeleteFunc(b.Rows, func(row triplet.Row) bool { return len(row.Cols) == 0 })
}

func isNonzero(_ uint32, value float64) bool { return value != 0 }

// dropZeroCounts drops the zeros of a stream of counts. A residual of 0 marks an
// entry, so from the first batch with any other kind of value on, zeros stay.
func dropZeroCounts(pass triplet.Pass, onReals func(example float64)) triplet.Pass {
	var gate triplet.Gate
	var reals bool
	return pass.Then(func() triplet.Worker {
		return func(b *triplet.Batch) error {
			var zeros bool
			var other float64
			for i := range b.Rows {
				for _, v := range b.Rows[i].Values {
					if zeros = zeros || v == 0; other == 0 && !textio.IsCount(v) {
						other = v
					}
				}
			}
			err := b.InOrder(&gate, func() error {
				if other != 0 && !reals {
					reals = true
					onReals(other)
				}
				zeros = zeros && !reals
				return nil
			})
			if zeros {
				keepEntries(b, isNonzero)
			}
			return err
		}
	})
}

func rounded(pass triplet.Pass) triplet.Pass {
	return pass.Then(func() triplet.Worker {
		return func(b *triplet.Batch) error {
			for _, row := range b.Rows {
				for j, v := range row.Values {
					row.Values[j] = math.Round(v)
				}
			}
			keepEntries(b, isNonzero)
			return nil
		}
	})
}

// A joiner reads inputs one after another, as one stream.
type joiner struct {
	*Options
	// opened sees each input before it is read.
	opened func(in *source.Input, prefix string) error

	cols    label.Dict
	samples label.Dict // that the whole matrices so far have declared
}

// pass returns the grouped rows of all inputs.
func (j *joiner) pass(paths []string) triplet.Pass {
	if len(paths) == 1 {
		return func(newWorker func() triplet.Worker) error { return j.read(paths, 0, newWorker) }
	}
	return regroup.Rows(func(newWorker func() triplet.Worker) (err error) {
		for i := 0; i < len(paths) && err == nil; i++ {
			err = j.read(paths, i, newWorker)
		}
		return err
	}, false, j.Sort)
}

func (j *joiner) read(paths []string, i int, newWorker func() triplet.Worker) error {
	in, err := foreign.Open(paths[i], j.Read)
	if err != nil {
		return err
	}
	defer in.Close()
	var prefix string
	if len(j.Prefixes) > 0 {
		prefix = j.Prefixes[min(i, len(j.Prefixes)-1)]
	}
	if err := j.opened(in, prefix); err != nil {
		return err
	}

	pass := in.Pass
	if in.IsStream {
		if !in.Flip { // which may be several runs, joined by cat
			pass = j.refuseSamplesOf(&label.Dict{}, pass, in.Name)
		}
		pass = dropZeroCounts(pass, func(example float64) {
			if !j.Read.Reals {
				j.Read.Remark(fmt.Errorf("%s: some values, such as %.7g, are not counts; they are kept as they are, and --round would round them", in.Name, example))
			}
		})
	}
	if in.Flip || !in.Grouped && len(paths) == 1 {
		opts := j.Sort
		if len(paths) > 1 {
			opts.Memory /= 4 // the sort of all inputs holds the rest
		}
		pass = regroup.Rows(pass, in.Flip, opts)
	}
	if prefix != "" {
		pass = pass.Then(func() triplet.Worker { return func(b *triplet.Batch) error { return addPrefix(b, prefix) } })
	}
	if len(paths) > 1 {
		pass = j.merged(j.refuseSamplesOf(&j.samples, pass, in.Name))
	}
	return pass(newWorker)
}

// mostNumbered is the most rows that are given names on no more than a file's word.
const mostNumbered = 1 << 24

func addPrefix(b *triplet.Batch, prefix string) error {
	for i := range b.Rows {
		b.Rows[i].Key = prefix + b.Rows[i].Key
		if err := label.Check(b.Rows[i].Key); err != nil {
			return b.Rows[i].Wrap(err)
		}
	}
	axis := b.Declared.Rows
	if b.Declared.Rows = nil; axis == nil || axis.Names == nil && axis.Size > mostNumbered {
		return nil
	}
	names := make([]string, axis.Size)
	for i := range names {
		if names[i] = prefix + strconv.Itoa(i+1); axis.Names != nil {
			names[i] = prefix + axis.Names[i]
		}
		if err := label.Check(names[i]); err != nil {
			return err
		}
	}
	b.Declared.Rows = triplet.Named(names)
	return nil
}

// merged numbers an input's columns as all inputs do.
func (j *joiner) merged(pass triplet.Pass) triplet.Pass {
	var shared []uint32
	return inOrder(pass, func(b *triplet.Batch) error {
		for len(shared) < b.Cols.Len() {
			id, _ := j.cols.Add(b.Cols.Key(uint32(len(shared))))
			shared = append(shared, id)
		}
		b.Cols = (*triplet.Labels)(j.cols.List())
		for _, row := range b.Rows {
			for i, col := range row.Cols {
				row.Cols[i] = shared[col]
			}
		}
		return nil
	})
}

// refuseSamplesOf fails at a sample that is declared a second time, unless those are to be summed.
func (j *joiner) refuseSamplesOf(declared *label.Dict, pass triplet.Pass, name string) triplet.Pass {
	return inOrder(pass, func(b *triplet.Batch) error {
		for i := 0; b.Declared.Rows != nil && i < len(b.Declared.Rows.Names) && j.Read.Duplicates != source.DuplicatesSum; i++ {
			if _, added := declared.Add(b.Declared.Rows.Names[i]); !added {
				return fmt.Errorf("%s: the sample %.60q is in an earlier input too; tell them apart with --prefix A_,B_ or add them up with --duplicates sum", name, b.Declared.Rows.Names[i])
			}
		}
		return nil
	})
}
