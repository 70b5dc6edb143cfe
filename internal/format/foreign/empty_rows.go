package foreign

import (
	"hash/maphash"
	"slices"

	"dmkit/internal/base/advice"
	"dmkit/internal/base/label"
	"dmkit/internal/steps"
	"dmkit/pkg/triplet"
)

// emptyRows finds the rows that an input names, but has no counts for. Nothing is kept until a list of names comes.
type emptyRows struct {
	declared [][]string
	seed     maphash.Seed
	seen     []uint64 // the hashes of the keys of rows with entries
}

// warnOfEmptyRows returns a Pass that, at the end of its first run, warns of the samples that have no counts.
func (s *Inputs) warnOfEmptyRows(pass triplet.Pass) triplet.Pass {
	return func(newWorker func() triplet.Worker) error {
		if s.checkedRows || s.KeepsEmptyRows || s.Options.Transpose {
			return pass(newWorker)
		}
		e := &emptyRows{seed: maphash.MakeSeed()}
		if err := steps.InOrder(pass, e.add)(newWorker); err != nil {
			return err
		}
		s.checkedRows = true
		e.warn(s.Options.Notes())
		return nil
	}
}

func (e *emptyRows) add(b *triplet.Batch) error {
	if b.Declared.Rows != nil && b.Declared.Rows.Names != nil {
		e.declared = append(e.declared, b.Declared.Rows.Names)
	}
	if e.declared == nil {
		return nil
	}
	for i := range b.Rows {
		if len(b.Rows[i].Cols) > 0 {
			e.seen = append(e.seen, maphash.String(e.seed, b.Rows[i].Key))
		}
	}
	return nil
}

func (e *emptyRows) warn(notes advice.Notes) {
	all := 0
	for _, names := range e.declared {
		all += len(names)
	}
	if all <= len(e.seen) || len(e.seen) == 0 { // an input without any counts has a message of its own
		return
	}
	slices.Sort(e.seen)
	var empty []string
	for _, names := range e.declared {
		for _, name := range names {
			if _, found := slices.BinarySearch(e.seen, maphash.String(e.seed, name)); !found {
				empty = append(empty, name)
			}
		}
	}
	if empty != nil {
		notes.Addf("warning: %d of %d rows have no counts, and so no results: %s", len(empty), all, label.Few(empty, 3))
	}
}
