package foreign

import (
	"fmt"
	"sync/atomic"

	"dmkit/internal/base/advice"
	"dmkit/internal/base/label"
	"dmkit/internal/format/regroup"
	"dmkit/internal/format/source"
	"dmkit/internal/format/steps"
	"dmkit/pkg/triplet"
)

// A Joiner reads inputs one after another, as one stream with samples as rows.
type Joiner struct {
	Paths []string
	// Prefixes go before the row keys: none, one for each input, or one for all.
	Prefixes []string
	Read     source.Options
	Sort     regroup.Options
	Notes    advice.Notes
	// Opened sees each input before it is read.
	Opened Witness

	open    func(path string) (*source.Matrix, error) // nil for Open
	cols    label.Dict                                // of all inputs so far
	samples label.Dict                                // that the inputs so far have declared
}

// A Witness is shown an open input, with its path and the prefix that its rows get.
type Witness func(path, prefix string, in *source.Matrix) error

func (j *Joiner) hasSeveral() bool { return len(j.Paths) > 1 }

// Pass returns the rows of all inputs, each row whole. It can be run once.
func (j *Joiner) Pass() triplet.Pass {
	if j.hasSeveral() { // a row may have entries in more than one
		return regroup.Rows(j.readAll, false, j.Sort)
	}
	return j.readAll
}

func (j *Joiner) readAll(newWorker func() triplet.Worker) error {
	for i, path := range j.Paths {
		if err := j.read(path, j.prefixOf(i), newWorker); err != nil {
			return err
		}
	}
	return nil
}

func (j *Joiner) prefixOf(input int) string {
	prefixes := j.Prefixes
	if len(prefixes) == 0 {
		return ""
	}
	return prefixes[min(input, len(prefixes)-1)]
}

func (j *Joiner) openInput(path string) (*source.Matrix, error) {
	if j.open != nil {
		return j.open(path)
	}
	return Open(path, j.Read)
}

func (j *Joiner) read(path, prefix string, newWorker func() triplet.Worker) error {
	in, err := j.openInput(path)
	if err != nil {
		return err
	}
	defer in.Close()
	if err := j.Opened(path, prefix, in); err != nil {
		return err
	}

	pass := in.Pass
	if in.IsStream {
		pass = j.cleanStream(pass, in)
	}
	pass = j.oriented(pass, in)
	if prefix != "" {
		pass = prefixed(pass, prefix)
	}
	if j.hasSeveral() {
		pass = j.refuseRedeclared(pass, &j.samples, in.Name)
		pass = j.renumberCols(pass)
	}
	return j.warnIfEmpty(pass, in.Name)(newWorker)
}

// warnIfEmpty tells of an input without entries. That is no error, since a shard may be empty.
func (j *Joiner) warnIfEmpty(pass triplet.Pass, inputName string) triplet.Pass {
	return func(newWorker func() triplet.Worker) error {
		var hasRows atomic.Bool
		watched := steps.InParallel(pass, func(b *triplet.Batch) error {
			if len(b.Rows) > 0 {
				hasRows.Store(true)
			}
			return nil
		})
		if err := watched(newWorker); err != nil {
			return err
		}
		if !hasRows.Load() {
			j.Notes.Addf("warning: %s holds no counts; unless it is meant to be empty, make or copy it again",
				inputName)
		}
		return nil
	}
}

// cleanStream adds the checks that a list of entries needs, and drops its zero counts.
func (j *Joiner) cleanStream(pass triplet.Pass, in *source.Matrix) triplet.Pass {
	if !in.Flip { // one file may be several streams, joined by cat
		pass = j.refuseRedeclared(pass, &label.Dict{}, in.Name)
	}
	return dropZeroCounts(pass, func(example float64) {
		if !j.Read.Reals {
			j.Notes.Addf("%s: some values, such as %.7g, are not counts; they are kept as they are"+
				", and --round would round them", in.Name, example)
		}
	})
}

// oriented sorts an input that is stored the wrong way round. It also sorts one that is
// not grouped, unless the sort of all inputs will do that.
func (j *Joiner) oriented(pass triplet.Pass, in *source.Matrix) triplet.Pass {
	needsGrouping := !in.Grouped && !j.hasSeveral()
	if !in.Flip && !needsGrouping {
		return pass
	}
	sort := j.Sort
	if j.hasSeveral() {
		sort.Memory /= 4 // the sort of all inputs holds its memory at the same time
	}
	return regroup.Rows(pass, in.Flip, sort)
}

// renumberCols gives an input's columns the numbers that they have in the joined stream.
func (j *Joiner) renumberCols(pass triplet.Pass) triplet.Pass {
	var joined []uint32 // by the input's column
	return steps.InOrder(pass, func(b *triplet.Batch) error {
		for col := len(joined); col < b.Cols.Len(); col++ {
			id, _ := j.cols.Add(b.Cols.Key(uint32(col)))
			joined = append(joined, id)
		}
		b.Cols = (*triplet.Labels)(j.cols.List())
		for _, row := range b.Rows {
			for i, col := range row.Cols {
				row.Cols[i] = joined[col]
			}
		}
		return nil
	})
}

// useDuplicates reports that the policy for repeats applies, if b declares samples. Those are never renamed.
func (j *Joiner) useDuplicates(b *triplet.Batch) error {
	if b.Declared.Rows != nil && j.Read.Duplicates != source.DuplicatesRename {
		j.Read.Use(advice.OptionDuplicates)
	}
	return nil
}

// refuseRedeclared adds the samples that pass declares to seen. It fails at one that is
// there already, unless those are to be summed.
func (j *Joiner) refuseRedeclared(pass triplet.Pass, seen *label.Dict, inputName string) triplet.Pass {
	pass = pass.Then(func() triplet.Worker { return j.useDuplicates })
	if j.Read.Duplicates == source.DuplicatesSum {
		return pass
	}
	return steps.InOrder(pass, func(b *triplet.Batch) error {
		if b.Declared.Rows == nil {
			return nil
		}
		for _, sample := range b.Declared.Rows.Names {
			_, added := seen.Add(sample)
			if !added {
				return fmt.Errorf("%s: the sample %.60q is in an earlier input too; tell them apart with dm-convert "+
					"--prefix A_,B_ or add them up with --duplicates sum", inputName, sample)
			}
		}
		return nil
	})
}
