package foreign

import (
	"fmt"
	"math"
	"slices"

	"dmkit/internal/base/advice"
	"dmkit/internal/base/label"
	"dmkit/internal/base/overlap"
	"dmkit/internal/base/sheet"
	"dmkit/internal/format/wide"
	"dmkit/internal/steps"
	"dmkit/pkg/triplet"
)

// SourceHeading names the annotation that says which of several inputs a row came from.
const SourceHeading = "source"

// A merge is what one pass over several inputs has shown of them.
type merge struct {
	overlap.Study
	input   int        // the current one's place in the List, or -1
	rowKeys label.Dict // if the sources are kept
	inputOf []int32    // by row key
}

// SourceNames returns a short name for each input: after its file, or after a folder if that says more.
func (s *Inputs) SourceNames() []string {
	var paths, names []string
	for _, in := range s.List {
		paths = append(paths, in.Name)
	}
	for _, path := range paths {
		names = append(names, wide.SampleName(path, paths))
	}
	return names
}

// anyInput stands for a pass over all inputs, whose rows say themselves where they are from.
const anyInput = -1

// watched returns a Pass that adds the rows of an input to the merge that is under way, if any is.
func (s *Inputs) watched(pass triplet.Pass, input int) triplet.Pass {
	m := s.merging
	if m == nil {
		return pass
	}
	var features []uint32 // by the pass's column
	var declared []triplet.Shape
	enter := func(next int) {
		if next != m.input {
			m.input = next
			m.Begin(s.List[next].Name)
		}
		for _, shape := range declared {
			s.declare(shape)
		}
		declared = nil
	}
	return steps.InOrder(pass, func(b *triplet.Batch) error {
		for col := len(features); col < b.Cols.Len(); col++ {
			features = append(features, m.Feature(b.Cols.Key(uint32(col))))
		}
		if b.Declared != (triplet.Shape{}) {
			declared = append(declared, b.Declared)
		}
		if input != anyInput {
			enter(input)
		}
		for _, row := range b.Rows {
			// A stream declares its shape before its rows, and so perhaps along with the last row of the one before.
			if input == anyInput && (m.input < 0 || row.File() != s.List[m.input].streamName()) {
				enter(s.nextNamed(row.File(), m.input))
			}
			s.noteSource(row.Key)
			m.AddRows(1)
			for j, col := range row.Cols {
				m.Add(features[col], 1, math.Abs(row.Values[j]))
			}
		}
		return nil
	})
}

// streamName is what the rows of the input give as their file.
func (in *Input) streamName() string {
	if in.names != nil {
		return in.names.Matrix
	}
	return in.Name
}

func (s *Inputs) nextNamed(name string, current int) int {
	skipped := slices.IndexFunc(s.List[current+1:], func(in *Input) bool { return in.streamName() == name })
	return max(current+1+skipped, 0)
}

func (s *Inputs) declare(shape triplet.Shape) {
	if shape.Cols != nil && shape.Cols.Names != nil {
		s.merging.List(shape.Cols.Names)
	}
	if shape.Rows != nil {
		for _, key := range shape.Rows.Names {
			s.noteSource(key)
		}
	}
}

// noteSource gives a row that is in several inputs to the first.
func (s *Inputs) noteSource(key string) {
	if !s.KeepsSources {
		return
	}
	if _, isNew := s.merging.rowKeys.Add(key); isNew {
		s.merging.inputOf = append(s.merging.inputOf, int32(s.merging.input))
	}
}

// compare runs a pass over several inputs for the first time.
func (s *Inputs) compare(newWorker func() triplet.Worker) error {
	s.merging = &merge{input: -1}
	defer func() { s.merging = nil }()
	if err := s.each(newWorker); err != nil {
		return err
	}
	s.merged = s.merging
	return nil
}

// eachOfSeveral warns once if their features differ, or keeps those that all have.
func (s *Inputs) eachOfSeveral(newWorker func() triplet.Worker) error {
	s.Options.Use(advice.OptionShared)
	if s.merged == nil && !s.Options.Shared {
		if err := s.compare(newWorker); err != nil {
			return err
		}
		s.merged.Warn("keep the others with --shared-cols", s.Options.Notes())
		return nil
	}
	if !s.Options.Shared {
		return s.each(newWorker)
	}
	if s.merged == nil {
		if err := s.findShared(); err != nil {
			return err
		}
	}
	return steps.KeepCols(s.each, (*triplet.Labels)(s.shared))(newWorker)
}

func (s *Inputs) findShared() error {
	for _, in := range s.List {
		if !in.Rereadable {
			return fmt.Errorf("%s: --shared-cols reads the inputs twice; save this one to a file first", in.Name)
		}
	}
	if err := s.compare(steps.Discard); err != nil {
		return err
	}
	var all int
	s.shared, all = s.merged.Shared()
	if s.shared.Len() == 0 && all > 0 {
		return fmt.Errorf("%s and the other inputs share no feature; name them alike, as with --names", s.List[0].Name)
	}
	s.Options.Notes().Addf("kept the %d of %d features that all inputs have", s.shared.Len(), all)
	return nil
}

// Sources returns a table of the rows that were read, with the name of each one's input. It is nil for
// one input, or without KeepsSources.
func (s *Inputs) Sources() *sheet.Table {
	if s.merged == nil || !s.KeepsSources {
		return nil
	}
	names := s.SourceNames()
	column := sheet.Column{Heading: SourceHeading}
	for _, name := range names {
		if !slices.Contains(column.Categories, name) {
			column.Categories = append(column.Categories, name)
		}
	}
	for _, input := range s.merged.inputOf {
		column.Values = append(column.Values, names[input])
	}
	return &sheet.Table{Keys: label.Keys(s.merged.rowKeys.List(), 0), Columns: []sheet.Column{column}}
}

// Annotated returns the inputs' own annotations of the rows, which may be nil, with the sources and those Added.
func (s *Inputs) Annotated(own *sheet.Table) *sheet.Table {
	sources := s.Sources()
	if sources != nil && own != nil && own.Index(SourceHeading) >= 0 {
		sources.Columns[0].Heading += "_file"
		s.Options.Notes().Addf("the inputs have an annotation %q, so their names are in %q",
			SourceHeading, sources.Columns[0].Heading)
	}
	return sheet.Beside(sheet.Beside(own, sources, s.Options.Notes()), s.Added, s.Options.Notes())
}
