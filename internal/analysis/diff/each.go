package diff

import (
	"errors"
	"fmt"

	"dmkit/internal/pipeline"
	"dmkit/pkg/triplet"
)

// A NullSource returns the null for the rows of a comparison.
type NullSource func(rows triplet.Pass) (*pipeline.Null, error)

// CompareEach takes each group in turn as A, and passes the results to emit as parts of one table, with the
// column a. pass is run several times. A group that shares no stratum with B is skipped, unless all are.
func CompareEach(pass triplet.Pass, nullOf NullSource, sides Sides, opts Options, emit func(*Result)) error {
	names, err := sides.Groups(pass, opts.Notes)
	if err != nil {
		return err
	}
	if sides.B == "" {
		nullOf = firstOnly(nullOf) // every comparison has the same rows
	}
	var apart error // of the last group that was skipped
	emitted := false
	for _, name := range names {
		sides.A = name
		inGroup := func(err error) error { return fmt.Errorf("group %.60q: %w", name, err) }
		own := opts
		own.Notes = func(note error) { opts.Notes.Add(inGroup(note)) }

		result, err := Compare(sides.Only(pass, nil), nullOf, &sides, own)
		if errors.Is(err, errNoCommonStratum) {
			opts.Notes.Addf("warning: skipped the group %.60q, which shares no stratum with B", name)
			apart = err
			continue
		}
		if err != nil {
			return inGroup(err)
		}
		result.addColumn("a", func(*line) string { return name })
		result.continues = emitted
		emit(result)
		emitted = true
	}
	if !emitted {
		return apart
	}
	return nil
}

// firstOnly returns a NullSource that keeps the first null that it gets.
func firstOnly(nullOf NullSource) NullSource {
	var null *pipeline.Null
	return func(rows triplet.Pass) (_ *pipeline.Null, err error) {
		if null == nil {
			null, err = nullOf(rows)
		}
		return null, err
	}
}
