package report

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"

	"dmkit/internal/analysis/treebuild"
	"dmkit/internal/base/fileio"
	"dmkit/internal/base/sheet"
	"dmkit/internal/base/workbook"
	"dmkit/internal/pipeline"
	. "dmkit/internal/testkit"
	"dmkit/pkg/dmcore"
	"dmkit/pkg/triplet"
)

// groupsOf puts the rows r0, r1 and so on into groups, in turn.
func groupsOf(rows int, groups ...string) *sheet.Grouping {
	var text strings.Builder
	for i := range rows {
		fmt.Fprintf(&text, "r%d\t%s\n", i, groups[i%len(groups)])
	}
	file := Must(fileio.NewInput("sheet", strings.NewReader(text.String())))
	return Must(sheet.InFile(file, workbook.Options{}).Groupings(sheet.Options{Columns: []string{""}}))[0]
}

// passOf gives the rows r0, r1 and so on, any number of times.
func passOf(m Matrix) triplet.Pass {
	var text strings.Builder
	for i, row := range m {
		for j, x := range row {
			fmt.Fprintf(&text, "r%d\t%d\t%.0f\n", i, j, x)
		}
	}
	return func(newWorker func() triplet.Worker) error {
		return Must(triplet.NewStream("in", strings.NewReader(text.String()), nil, triplet.Options{})).Each(newWorker)
	}
}

// drawn returns Dirichlet-multinomial rows with equal shares, and totals from 200 up.
func drawn(seed uint64, rows, cols int, alpha0 float64) Matrix {
	r := Rand(seed)
	m := make(Matrix, rows)
	for i := range m {
		m[i] = Urn(r, alpha0, slices.Repeat([]float64{1 / float64(cols)}, cols), 200+i)
	}
	return m
}

func given(m Matrix, tree *dmcore.Tree, alpha0 float64) Options {
	return Options{Null: pipeline.NewNull(m.Fit(tree, dmcore.FitOptions{Alpha0: alpha0}), nil)}
}

func pageOf(m Matrix, opts Options) string {
	var html strings.Builder
	Check(Write(&html, passOf(m), opts))
	return html.String()
}

// checkText looks for each phrase. One that starts with ! must be absent.
func checkText(t *testing.T, text string, phrases ...string) {
	t.Helper()
	for _, phrase := range phrases {
		phrase, absent := strings.CutPrefix(phrase, "!")
		if strings.Contains(text, phrase) == absent {
			t.Errorf("has %q: %v, in %.600q", phrase, absent, text[max(strings.Index(text, "<strong>"), 0):])
		}
	}
}

func TestVerdict(t *testing.T) {
	bursty, calm := drawn(1, 100, 24, 20), drawn(2, 100, 24, 1e9)
	for _, c := range []struct {
		name string
		m    Matrix
		opts Options
		want []string
	}{
		{"true null", bursty, Options{}, []string{"vary about as much as this null expects", "No failure was found", "held out from a second fit",
			"95% interval", "Variance against the null", "Its top is a peak", "All rows, as dm-pca", "From 200 to 299 counts",
			"!What to try next", "!rests on only", "!left out", "!Where in the tissue", "!by a flat DM", "!With one value"}},
		{"multinomial", calm, Options{}, []string{"close to multinomial", "No failure was found"}},
		{"null too narrow", bursty, given(bursty, nil, 500), []string{"better than the multinomial, but most features vary more than it expects",
			"α0 is set to 500", "dm-fit --groups", "dm-tree build learn", "dm-diff", "!not of rows like these"}},
		{"null too wide", calm, given(bursty, nil, 5), []string{"The multinomial describes these rows better", "vary less than the null expects",
			"on 100 rows, taken to be new to the model.", "not of rows like these", "!dm-fit --groups"}},
		{"unseen feature", bursty, given(drawn(3, 50, 23, 20), nil, 20), []string{"and are left out."}},
		{"few features", drawn(1, 30, 4, 20), Options{}, []string{"describes them better than the multinomial", "Too few features", "only a handful", "!rests on only"}},
		{"nine rows", bursty[:9], Options{}, []string{"too few rows to judge", "rests on only 9 rows.", "are behind 10 of these"}},
		{"one row", Matrix{{3, 4}}, Options{}, []string{"1 rows, 2 features, 2 nonzeros, 7 counts", "too few, or too alike", "No feature varies", "Every count is just what"}},
	} {
		t.Run(c.name, func(t *testing.T) { checkText(t, pageOf(c.m, c.opts), append(c.want, "!NaN")...) })
	}
}

func TestPageIsRepeatableAndEscapesText(t *testing.T) {
	m := drawn(1, 20, 5, 20)
	opts := Options{Title: "<script>\xff", Version: "v9", Groups: groupsOf(20, "<b>", "c")}
	opts.Symbols = func() (map[string]string, error) { return map[string]string{"0": "<u>"}, nil }
	html := pageOf(m, opts)
	checkText(t, html, "&lt;script&gt;\ufffd", "&lt;b&gt;</td>", "&lt;u&gt;", `"name">1<`, "dm-report v9", "by group", "!<script", "!<b>", "!<u>", "!<?xml")
	if pageOf(m, opts) != html {
		t.Error("a second page differs")
	}

	var notes string
	opts.Notes = func(note error) { notes += note.Error() }
	opts.Symbols = func() (map[string]string, error) { return nil, errors.New("gone") }
	checkText(t, pageOf(m, opts), `"name">0<`)
	checkText(t, notes, "shows no symbols: gone")
}

func TestFiguresAgreeWithPlainFormulas(t *testing.T) {
	const alpha0 = 20
	m := drawn(1, 40, 12, alpha0)
	m[7] = append([]float64{207}, make([]float64, 11)...)
	shares := m.Shares()
	a := Must(analyse(passOf(m), given(m, nil, alpha0)))

	for key, f := range a.features {
		j := Must(strconv.Atoi(a.model.Key(uint32(key))))
		var total, variance, expected float64
		for _, row := range m {
			n := Sum(row)
			total += row[j]
			deviation := row[j] - n*shares[j]
			variance += deviation * deviation / 40
			expected += n * shares[j] * (1 - shares[j]) * (n + alpha0) / (1 + alpha0) / 40
		}
		Near(t, "total", f.total, total, 0)
		Near(t, "mean", f.mean, total/40, 1e-9)
		Near(t, "variance", f.variance, variance, 1e-9)
		Near(t, "expected variance", f.expected, expected, 1e-9)
		Near(t, "log ratio", f.logRatio(), math.Log10(variance/expected), 1e-9)
	}
	Near(t, "features", float64(len(a.features)), 12, 0)

	// The lower median of the depths is 219, and (219 + 20)/(1 + 20) is 11.38.
	checkText(t, a.inflationSentence(), "median depth of 219 counts", "11.4 times")
	p := a.page()
	if len(p.Rows) != 10 || p.Rows[0].Key != "r7" || p.Rows[0].Total != 207 {
		t.Errorf("the planted row does not lead: %+v", p.Rows)
	}
	if len(p.Features) != 10 || !slices.IsSortedFunc(p.Features, func(a, b scoredFeature) int { return cmp.Compare(b.PearsonVariance, a.PearsonVariance) }) {
		t.Errorf("the features are not the ten most variable, in order: %+v", p.Features)
	}
}

// plainGain is the gain of a DM over the multinomial, in nats a count.
func plainGain(m Matrix, shares []float64, alpha0 float64) float64 {
	var gain, total float64
	for _, row := range m {
		total += Sum(row)
		gain += LogDM(Scaled(shares, alpha0), row) - LogGamma(Sum(row)+1)
		for j, x := range row {
			gain -= x*math.Log(shares[j]) - LogGamma(x+1)
		}
	}
	return gain / total
}

func TestGain(t *testing.T) {
	m, other := drawn(1, 200, 6, 20), drawn(2, 20, 6, 20)
	a := Must(analyse(passOf(m), given(other, nil, 20)))
	Near(t, "gain on new rows", a.gain(), plainGain(m, other.Shares(), 20), 1e-9)

	a = Must(analyse(passOf(m), given(m, nil, 20)))
	for _, p := range a.gainCurve() {
		Near(t, "gain curve", p.Y, plainGain(m, m.Shares(), math.Pow(10, p.X)), 1e-5)
	}
	var heldOut, training Matrix
	rows := triplet.NewScanner(a.heldOutRows(a.refitted))
	rest := slices.Clone(m)
	for rows.Scan() {
		i := Must(strconv.Atoi(rows.Row().Key[1:]))
		heldOut, rest[i] = append(heldOut, m[i]), nil
	}
	Check(rows.Err())
	training = slices.DeleteFunc(rest, func(row []float64) bool { return row == nil })
	Near(t, "share held out", float64(len(heldOut))/200, 0.2, 0.08)
	Near(t, "gain on held-out rows", a.gain(), plainGain(heldOut, training.Shares(), 20), 1e-9)
}

// tissueOf returns a tree of 8 spots in two lines of 4, and the regions of its nodes.
func tissueOf() (*dmcore.Tree, []treebuild.Region) {
	names, parents := []string{"root"}, []uint32{0}
	regions := []treebuild.Region{{Tips: 8, MinX: 10, MaxX: 40, MinY: 5, MaxY: 20}}
	for pair := range 4 {
		x, parent := float64(10+10*pair), uint32(len(names))
		names = append(names, fmt.Sprint("pair", pair), strconv.Itoa(2*pair), strconv.Itoa(2*pair+1))
		parents = append(parents, 0, parent, parent)
		regions = append(regions, treebuild.Region{Tips: 2, MinX: x, MaxX: x, MinY: 5, MaxY: 20},
			treebuild.Region{Tips: 1, MinX: x, MaxX: x, MinY: 5, MaxY: 5}, treebuild.Region{Tips: 1, MinX: x, MaxX: x, MinY: 20, MaxY: 20})
	}
	return Must(dmcore.NewTree(names, parents)), regions
}

func TestMapsShowAPlantedHotspot(t *testing.T) {
	tree, regions := tissueOf()
	m := drawn(1, 60, 8, 300)
	opts := given(m, tree, 300)
	opts.Regions = regions
	checkText(t, pageOf(m, opts), "No row is raised", "most variable branches", "Concentration by level", "by a flat DM", "a flat model: it gains")

	m[5] = []float64{0, 0, 0, 0, 0, 0, 100, 100}
	opts.Null = given(m, tree, 300).Null
	a := Must(analyse(passOf(m), opts))
	if len(a.hotspots) != 1 || a.hotspots[0].key != "r5" {
		t.Fatalf("the hotspots are %+v", a.hotspots)
	}
	shares := m.Shares()
	Near(t, "enrichment", a.hotspots[0].enrichment, 1/(shares[6]+shares[7]), 1e-9)
	for spot, level := range a.enrichments(a.layOutTissue(), a.hotspots[0]) {
		Near(t, fmt.Sprint("spot ", spot), level, m[5][spot]/(200*shares[spot]), 1e-9)
	}
	f := a.mapFigures()[0]
	checkText(t, f.Caption, "pair3 with 2 spots", "x from 40 to 40, and y from 5 to 20")
	// The tissue is 1000 by 500 units, and its dots are 80 wide.
	checkText(t, string(f.SVG), `viewBox="-60 -60 1120 620"`, `<rect x="960" y="-40" width="80" height="580"`,
		`stroke="#441464" d="M0 0h0M0 500h0M333 0h0M333 500h0M666 0h0M666 500h0"`, `stroke="#ebc81e" d="M1000 `)
}

func TestStrataAreScoredByGroup(t *testing.T) {
	m := drawn(1, 60, 10, 50)
	for i := 0; i < len(m); i += 2 {
		m[i][0] += 300
	}
	groups := groupsOf(60, "a", "b")
	model := Must(dmcore.Fit(Must(pipeline.Gather(passOf(m), groups, nil)), dmcore.FitOptions{}))
	checkText(t, pageOf(m, Options{Null: pipeline.NewNull(model, groups), Groups: groups}),
		"vary about as much as this null expects", "by a flat DM", "held out from a second fit", "!dm-fit --groups")
}

func TestBatchesAndStrays(t *testing.T) {
	const rows = 120
	m := drawn(1, rows, 30, 200)
	for i := 0; i < rows; i += 2 {
		m[i][0] += 100
		m[i][1] = 0
		m[i+1][0] = 0
		m[i+1][1] += 100
	}
	m[1][0], m[1][1] = 100, 0 // like the other group
	m[3] = append([]float64{0, 5}, make([]float64, 28)...)

	page := pageOf(m, Options{Groups: groupsOf(rows, "even", "odd"), Batches: groupsOf(rows, "a", "b", "c")})
	checkText(t, page, "The groups lie apart", "Among other groups: 1 row, namely r1.", "The batches are well mixed", "namely r3 (5)")
	if strings.Index(page, "Are the samples all right?") > strings.Index(page, "Does the null fit?") {
		t.Error("the null comes before the samples")
	}
	checkText(t, pageOf(m, Options{Batches: groupsOf(rows, "even", "odd")}), "The batches lie apart", "dm-align")
}
