// Package report writes one HTML page on whether a null suits a matrix, and on what
// stands out in it.
package report

import (
	"cmp"
	_ "embed" // for the template
	"html/template"
	"io"

	"dmkit/internal/base/advice"
	"dmkit/internal/base/table"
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
	Groups *table.Sheet
	Seed   int64
	Notes  advice.Notes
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

var pageFuncs = template.FuncMap{"number": number, "count": count, "text": validText}

// A page holds the values that page.html refers to.
type page struct {
	Title    string
	Version  string
	Size     dmcore.Size
	Headline string
	Verdict  []string
	OnTree   bool

	Fit       []figure
	Structure []figure // empty if there are no components
	Features  []scoredFeature
	Rows      []scoredRow
}

func (a *analysis) page() page {
	return page{
		Title:     a.opts.Title,
		Version:   a.opts.Version,
		Size:      a.size,
		Headline:  a.headline(),
		Verdict:   a.verdict(),
		OnTree:    a.model.Tree != nil,
		Fit:       a.fitFigures(),
		Structure: a.componentFigures(),
		Features:  a.mostVariableFeatures(),
		Rows:      a.rows.nonconforming,
	}
}
