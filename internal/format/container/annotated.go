package container

import (
	"fmt"
	"slices"

	"dmkit/internal/base/advice"
	"dmkit/internal/base/label"
	"dmkit/internal/base/sheet"
	"dmkit/internal/format/hdf5"
)

// An annotated matrix is a layer of an AnnData or loom file, with the frames of its two axes.
type annotated struct {
	matrix             *hdf5.Object
	cells, genes       *frame
	byGene             bool   // the stored rows are genes
	layer, otherLayers string // for messages
}

// open makes m the matrix of in.
func (m annotated) open(in *containerFile, format string) error {
	features := newFeatureList(m.genes)
	if err := keepAskedType(in, features); err != nil {
		return err
	}
	genes, err := features.keys(in)
	if err != nil {
		return err
	}
	rows, cols := m.cells.names, genes
	if m.byGene {
		rows, cols = cols, rows
	}
	s, err := openStored(in, m.matrix, rows, cols)
	if err != nil {
		return err
	}
	s.explainValue = func(err error) error {
		err = fmt.Errorf("in %s, %w", m.layer, err)
		if m.otherLayers == "" {
			return err
		}
		return fmt.Errorf("%w, or pick them with --layer: %s", err, m.otherLayers)
	}
	s.publish(format, m.byGene)

	cellAxis, geneAxis := s.rows, s.cols
	if m.byGene {
		cellAxis, geneAxis = geneAxis, cellAxis
	}
	in.Annotations[sheet.Samples] = func() (*sheet.Table, error) { return m.cells.annotations(in, cellAxis.Keys()) }
	features.publish(in, geneAxis)
	return nil
}

// keepAskedType keeps all features unless a type is asked for, since someone has chosen what the file holds.
func keepAskedType(in *containerFile, features *featureList) error {
	types := features.firstTexts("feature_types")
	if in.opts.FeatureType != "" {
		return features.keepType(in, types)
	}
	distinct := slices.Compact(slices.Sorted(slices.Values(types)))
	if len(distinct) > 1 {
		mixed := advice.Errorf(advice.ChooseFeatureType,
			"warning: features of %d types are read together, and all count toward the totals", len(distinct))
		in.Note(mixed.With(label.Few(distinct, 8)))
	}
	return nil
}
