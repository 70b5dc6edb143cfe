package namelist

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"dmkit/internal/base/fileio"
	"dmkit/internal/base/label"
)

// Where a list without a header has the symbols and the types, as 10x lays down.
const (
	symbolColumn = 1
	typeColumn   = 2
)

var (
	symbolHeadings = []string{
		"name", "symbol", "gene_name", "gene_names", "gene_symbol", "gene_symbols", "gene_short_name",
		"feature_name", "v2", "1",
	}
	typeHeadings = []string{"type", "feature_type", "feature_types", "v3", "2"}

	// assays are the types that Cell Ranger writes. Other programs put biotypes, such as lncRNA, in their place.
	assays = []string{
		"Gene Expression", "Antibody Capture", "Antigen Capture", "CRISPR Guide Capture", "Multiplexing Capture",
		"Protein Expression", "Peaks", "Custom",
	}
)

// Features describe one axis of a matrix. Each slice has a value for every index, or is nil if the list has none.
type Features struct {
	Keys    []string // the IDs or the Symbols, as asked; "" for a feature that is left out
	IDs     []string
	Symbols []string // distinct among the features that are kept
	Types   []string
}

func newFeatures(l *list, m *fileio.NamedMatrix, opts Options) (*Features, error) {
	f := &Features{IDs: l.columns[0]}
	switch {
	case !m.Annotated:
	case isBED(l):
		f.IDs = regions(l)
	default:
		if l.isNumbered() && hasIDsSecond(l) {
			skipNumbers(l, opts.Notes)
		}
		f.IDs = l.columns[0]
		f.Symbols = l.column(symbolColumn, symbolHeadings)
		f.Types = l.column(typeColumn, typeHeadings)
		for i, featureType := range f.Types {
			f.Types[i] = strings.TrimSpace(featureType)
		}
	}
	if err := l.checkKeys(f.IDs); err != nil {
		return nil, err
	}
	f.Keys = slices.Clone(f.IDs)
	if err := f.keepType(l, opts); err != nil {
		return nil, err
	}
	f.makeSymbolsUnique()
	switch {
	case opts.Symbols && f.Symbols != nil:
		f.Keys = f.Symbols
	case opts.Symbols:
		opts.Notes.Add(fmt.Errorf("%s: warning: the list has no symbols, so the features keep its names", l.path))
	}
	return f, l.checkDistinct(f.Keys)
}

// isBED reports whether the lines are a chromosome, a start and an end.
func isBED(l *list) bool {
	if l.width < 3 {
		return false
	}
	for _, column := range l.columns[1:3] {
		for _, field := range column {
			if _, ok := label.Integer(field); !ok {
				return false
			}
		}
	}
	_, err := label.CheckDistinct(l.columns[0])
	return err != nil || fileio.Format(l.path) == "bed"
}

// regions names the lines of a BED file as Cell Ranger does in its .h5 files.
func regions(l *list) []string {
	names := make([]string, l.size())
	for i := range names {
		names[i] = l.columns[0][i] + ":" + l.columns[1][i] + "-" + l.columns[2][i]
	}
	return names
}

// hasIDsSecond tells line numbers before the IDs from IDs that are 1, 2, 3 before the symbols.
func hasIDsSecond(l *list) bool {
	if l.headings != nil {
		return l.headings[0] == "" || !slices.Contains(symbolHeadings, strings.ToLower(l.headings[1]))
	}
	hasLateTypes := l.width > typeColumn+1 && isAssay(l.columns[typeColumn+1][0])
	return hasLateTypes || strings.HasPrefix(l.columns[1][0], "ENS")
}

func isAssay(featureType string) bool { return slices.Contains(assays, featureType) }

// keepType blanks the keys of the features that Options.FeatureType leaves out.
func (f *Features) keepType(l *list, opts Options) error {
	if opts.FeatureType == "" && !slices.ContainsFunc(f.Types, isAssay) {
		return nil
	}
	note, err := label.KeepType(f.Keys, f.Types, opts.FeatureType)
	if err != nil {
		return fmt.Errorf("%s: %w", l.path, err)
	}
	if note != nil {
		opts.Notes.Add(fmt.Errorf("%s: %w", l.path, note))
	}
	return nil
}

// makeSymbolsUnique blanks the symbols of the features that are left out. One without a symbol gets its ID.
func (f *Features) makeSymbolsUnique() {
	if f.Symbols == nil {
		return
	}
	var kept []string
	for i, id := range f.Keys {
		if id != "" {
			kept = append(kept, cmp.Or(f.Symbols[i], id))
		}
	}
	kept = label.MakeUnique(kept)
	f.Symbols = make([]string, len(f.Keys))
	for i, id := range f.Keys {
		if id != "" {
			f.Symbols[i] = kept[0]
			kept = kept[1:]
		}
	}
}

// Kept returns the values of one of f's slices for the features that are not left out.
func (f *Features) Kept(values []string) []string {
	var kept []string
	for i, value := range values {
		if f.Keys[i] != "" {
			kept = append(kept, value)
		}
	}
	return kept
}
