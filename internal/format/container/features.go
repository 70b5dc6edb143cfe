package container

import (
	"cmp"
	"fmt"
	"slices"

	"dmkit/internal/base/advice"
	"dmkit/internal/base/label"
	"dmkit/internal/base/sheet"
	"dmkit/internal/format/source"
)

// The usual headings of the two kinds of name, the likeliest first.
var (
	symbolHeadings = []string{
		"gene_symbols", "gene_symbol", "feature_name", "gene_name", "gene_names", "symbol", "Symbol", "SYMBOL",
		"GeneSymbol", "hgnc_symbol", "mgi_symbol", "gene_short_name", "Gene", "name",
	}
	idHeadings = []string{"gene_ids", "gene_id", "feature_id", "ensembl_id", "ensembl_gene_id", "Accession", "ID"}
)

// A featureList is the frame of a file's features, and the choice of those that are read.
type featureList struct {
	*frame
	kept []string // the names, with "" for the features that are left out
}

func newFeatureList(f *frame) *featureList {
	return &featureList{frame: f, kept: slices.Clone(f.names)}
}

// keepType leaves out the features that are not of the wanted type. See [label.KeepType].
func (f *featureList) keepType(in *containerFile, types []string) error {
	if len(types) == len(f.kept) {
		in.Opts.Use(advice.OptionFeatureType)
	}
	note, err := label.KeepType(f.kept, types, in.opts.FeatureType)
	if note != nil {
		in.Note(note)
	}
	return err
}

// bothNames returns the ID and the symbol of each feature, or nil if the file has only one kind of name.
// The frame's own names stand in for the kind that has no column, and for a missing value.
func (f *featureList) bothNames() (ids, symbols []string) {
	ids = f.firstTexts(idHeadings...)
	symbols = f.firstTexts(symbolHeadings...)
	if slices.Equal(ids, f.names) {
		ids = nil
	}
	if ids == nil && symbols == nil {
		return nil, nil
	}
	return f.complete(ids), f.complete(symbols)
}

// complete fills the gaps in a list of names, which may be nil, and blanks the features that are left out.
func (f *featureList) complete(names []string) []string {
	completed := slices.Clone(f.kept)
	for i, name := range names {
		if f.kept[i] != "" {
			completed[i] = cmp.Or(name, f.kept[i])
		}
	}
	return completed
}

// keys returns the names that the options ask for, with "" for the features that are left out.
func (f *featureList) keys(in *containerFile) ([]string, error) {
	in.Opts.Use(advice.OptionNames)
	if !in.opts.Symbols {
		return f.kept, nil
	}
	_, symbols := f.bothNames()
	if symbols == nil {
		in.Notef("warning: there is no column of gene symbols, such as gene_symbols or feature_name, "+
			"so the features keep their names: %s", label.Few(f.names, 3))
		return f.kept, nil
	}
	for i, symbol := range symbols {
		if symbol == "" {
			continue
		}
		if err := label.Check(symbol); err != nil {
			return nil, fmt.Errorf("the symbol of %q: %w", f.names[i], err)
		}
	}
	if in.Opts.Duplicates == source.DuplicatesSum {
		return symbols, nil
	}
	return label.MakeUnique(symbols), nil
}

// publish gives in the annotations of the features on an axis.
func (f *featureList) publish(in *containerFile, axis *source.Axis) {
	in.Annotations[sheet.Features] = func() (*sheet.Table, error) {
		a, err := f.annotations(in, nil)
		if err != nil {
			return nil, err
		}
		ids, symbols := f.bothNames()
		a.IDs = ids
		a.Symbols = label.MakeUnique(symbols)
		return alongAxis(a, axis), nil
	}
}

// alongAxis cuts a, which has a line for each position in the file, to a line for each name of the axis.
// Of features that are summed, the first speaks for all.
func alongAxis(a *sheet.Table, axis *source.Axis) *sheet.Table {
	var positions []int
	for position, id := range axis.IDs {
		if id != source.LeftOut && int(id) == len(positions) {
			positions = append(positions, position)
		}
	}
	a = a.Pick(positions)
	a.Keys = label.Keys(axis.Names.List(), 0)
	return a
}
