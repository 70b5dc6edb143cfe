// Package report writes one HTML page on the rows of a matrix, and on whether a null suits it.
package report

import (
	"cmp"
	_ "embed" // for the template
	"html/template"
	"io"
	"slices"

	"dmkit/internal/analysis/treebuild"
	"dmkit/internal/base/advice"
	"dmkit/internal/base/sheet"
	"dmkit/internal/pipeline"
	"dmkit/pkg/dmcore"
	"dmkit/pkg/triplet"
)

// Options say what to report on.
type Options struct {
	Title string
	// Version is that of the program, for the foot of the page.
	Version string
	// Null is nil to fit a flat model.
	Null *pipeline.Null
	// Groups colours the rows, and gives them their strata if Null has any. It may be nil.
	Groups *sheet.Grouping
	// Batches, if not nil, are shown with how mixed they are. They may be the Groups.
	Batches *sheet.Grouping
	// Regions, if not nil, says where each node of the tree of Null lies. The page then has maps.
	Regions []treebuild.Region
	Seed    int64
	Notes   advice.Notes
	// Symbols, if not nil, gives the names to show for the keys of features. It is called after the reading.
	Symbols func() (map[string]string, error)
}

// Write runs pass several times, and writes the page.
func Write(w io.Writer, pass triplet.Pass, opts Options) error {
	a, err := analyse(pass, opts)
	if err != nil {
		return err
	}
	layout, err := template.New("page").Funcs(pageFuncs).Parse(pageSource)
	if err != nil {
		return err
	}
	content := a.page()
	if opts.Symbols != nil {
		showSymbols(content.Features, opts)
	}
	return layout.Execute(w, content)
}

// showSymbols renames the features that have a symbol. The page is of use without them too.
func showSymbols(features []scoredFeature, opts Options) {
	symbols, err := opts.Symbols()
	if err != nil {
		opts.Notes.Addf("warning: the page shows no symbols: %v", err)
		return
	}
	for i := range features {
		features[i].Key = cmp.Or(symbols[features[i].Key], features[i].Key)
	}
}

//go:embed page.html
var pageSource string

var pageFuncs = template.FuncMap{"number": number, "count": count, "text": validText, "percent": percent}

// A page holds the values that page.html refers to.
type page struct {
	Title        string
	Version      string
	Size         dmcore.Size
	Findings     []string // on the rows
	Headline     string
	Measures     []string
	Failures     []string
	Next         []step
	OnTree       bool
	HasPositions bool
	HasGroups    bool

	Fit        []figure
	Samples    []figure
	Partitions []partition
	Maps       []figure
	Features   []scoredFeature
	Rows       []scoredRow
}

// InFewRows returns how many of the Features owe their place to a handful of rows.
func (p page) InFewRows() int {
	n := 0
	for _, f := range p.Features {
		if f.Nonzeros < minRows {
			n++
		}
	}
	return n
}

// HasLongKeys reports whether the tables of rows and groups need the width of the page each.
func (p page) HasLongKeys() bool {
	const longest = 30 // bytes that fit half the page
	return slices.ContainsFunc(p.Rows, func(r scoredRow) bool { return len(r.Key)+len(r.Group) > longest })
}

func (a *analysis) page() page {
	return page{
		Title:        a.opts.Title,
		Version:      a.opts.Version,
		Size:         a.size,
		Headline:     a.headline(),
		Measures:     a.measures(),
		Failures:     a.failures(),
		Next:         a.nextSteps(),
		HasPositions: a.opts.Regions != nil,
		HasGroups:    a.opts.Groups != nil,
		Maps:         a.mapFigures(),
		OnTree:       a.model.Tree != nil,
		Fit:          a.fitFigures(),
		Findings:     a.findings(),
		Samples:      append([]figure{a.depthFigure()}, a.componentFigures()...),
		Partitions:   a.partitions,
		Features:     a.mostVariableFeatures(),
		Rows:         a.strangestRows(),
	}
}
