package report

import (
	_ "embed" // for the template
	"html/template"
	"io"
	"strings"

	"dmkit/internal/cli"
	"dmkit/pkg/dmcore"
	"dmkit/pkg/triplet"
)

//go:embed page.html
var pageSource string

type page struct {
	Title, Version, Headline string
	Size                     dmcore.Size
	Verdict                  []string
	Fit, Structure           []figure
	OnTree                   bool
	Features                 []topFeature
	Rows                     []strangeRow
}

// Write runs pass several times, and writes the page.
func Write(env *cli.Env, w io.Writer, pass triplet.Pass, opts Options) error {
	a, err := analyse(env, pass, opts)
	if err != nil {
		return err
	}
	p := page{
		Title: opts.Title, Version: cli.Version, Headline: a.headline(), Size: a.size, Verdict: a.verdict(),
		Fit:    []figure{a.profileFigure(), a.spreadFigure(), a.shrinkageFigure(), a.depthFigure()},
		OnTree: a.model.Tree != nil, Features: a.topFeatures(), Rows: a.rows.strangest,
	}
	if p.OnTree {
		p.Fit = append(p.Fit, a.treeFigure())
	}
	if a.components != nil {
		p.Structure = a.componentFigures()
	}
	return template.Must(template.New("page").Funcs(template.FuncMap{
		"number": number,
		"count":  func(n int64) string { return number(float64(n)) },
		"text":   func(s string) string { return strings.ToValidUTF8(s, "\ufffd") },
	}).Parse(pageSource)).Execute(w, p)
}
