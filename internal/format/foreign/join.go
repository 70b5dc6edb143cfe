package foreign

import (
	"fmt"
	"sync/atomic"

	"dmkit/internal/base/advice"
	"dmkit/internal/base/label"
	"dmkit/internal/format/regroup"
	"dmkit/internal/format/source"
	"dmkit/internal/steps"
	"dmkit/pkg/triplet"
)

// A joiner is one pass over inputs whose rows may need a sort.
type joiner struct {
	*Inputs
	cols    label.Dict // of all inputs so far
	samples label.Dict // that the inputs so far have declared
}

func (s *Inputs) joined() triplet.Pass {
	j := &joiner{Inputs: s}
	if j.hasSeveral() { // a row may have entries in more than one
		return regroup.Rows(j.readAll, false, j.Options.Sort)
	}
	return j.readAll
}

func (j *joiner) readAll(newWorker func() triplet.Worker) error {
	j.Formats = nil
	for i, input := range j.List {
		err := input.read(func(m *source.Matrix) error { return j.watched(j.rows(m, j.Prefix(i)), i)(newWorker) })
		if err != nil {
			return err
		}
		j.Release(input)
	}
	return nil
}

// rows returns those of one input, as they go into the joined stream.
func (j *joiner) rows(in *source.Matrix, prefix string) triplet.Pass {
	j.Formats = append(j.Formats, in.Name+": "+in.Format)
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
	return j.warnIfEmpty(pass, in.Name)
}

// warnIfEmpty tells of an input without entries. That is no error, since a shard may be empty.
func (j *joiner) warnIfEmpty(pass triplet.Pass, inputName string) triplet.Pass {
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
			j.Options.Notes().Addf("warning: %s holds no counts; unless it is meant to be empty, make or copy it again",
				inputName)
		}
		return nil
	}
}

// cleanStream adds the checks that a list of entries needs, and drops its zero counts.
func (j *joiner) cleanStream(pass triplet.Pass, in *source.Matrix) triplet.Pass {
	if !in.Flip { // one file may be several streams, joined by cat
		pass = j.refuseRedeclared(pass, &label.Dict{}, in.Name)
	}
	return dropZeroCounts(pass, func(example float64) {
		if !j.Options.Reals {
			j.Options.Notes().Addf("%s: some values, such as %.7g, are not counts; they are kept as they are"+
				", and --round would round them", in.Name, example)
		}
	})
}

// oriented sorts an input that is stored the wrong way round. It also sorts one that is
// not grouped, unless the sort of all inputs will do that.
func (j *joiner) oriented(pass triplet.Pass, in *source.Matrix) triplet.Pass {
	needsGrouping := !in.Grouped && !j.hasSeveral()
	if !in.Flip && !needsGrouping {
		return pass
	}
	sort := j.Options.Sort
	if j.hasSeveral() {
		sort.Memory /= 4 // the sort of all inputs holds its memory at the same time
	}
	return regroup.Rows(pass, in.Flip, sort)
}

// renumberCols gives an input's columns the numbers that they have in the joined stream.
func (j *joiner) renumberCols(pass triplet.Pass) triplet.Pass {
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
func (j *joiner) useDuplicates(b *triplet.Batch) error {
	if b.Declared.Rows != nil && j.Options.Duplicates != source.DuplicatesRename {
		j.Options.Use(advice.OptionDuplicates)
	}
	return nil
}

// refuseRedeclared adds the samples that pass declares to seen. It fails at one that is
// there already, unless those are to be summed.
func (j *joiner) refuseRedeclared(pass triplet.Pass, seen *label.Dict, inputName string) triplet.Pass {
	pass = pass.Then(func() triplet.Worker { return j.useDuplicates })
	if j.Options.Duplicates == source.DuplicatesSum {
		return pass
	}
	return steps.InOrder(pass, func(b *triplet.Batch) error {
		if b.Declared.Rows == nil {
			return nil
		}
		for _, sample := range b.Declared.Rows.Names {
			_, added := seen.Add(sample)
			if !added {
				return fmt.Errorf("%s: the sample %.60q is in an earlier input too; tell them apart with "+
					"--prefix-source or --prefix A_,B_ in dm-convert, or add them up with --duplicates sum",
					inputName, sample)
			}
		}
		return nil
	})
}
