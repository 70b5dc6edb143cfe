package pca

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/mathext"
	"gonum.org/v1/gonum/stat"

	"dmkit/internal/base/fileio"
	"dmkit/internal/base/sheet"
	"dmkit/internal/base/workbook"
	. "dmkit/internal/testkit"
	"dmkit/pkg/dmcore"
	"dmkit/pkg/triplet"
)

// passOf streams a matrix, whose rows and columns are named by their numbers.
func passOf(m Matrix, reals bool) triplet.Pass {
	var text strings.Builder
	for i, row := range m {
		for j, x := range row {
			if x != 0 {
				fmt.Fprintf(&text, "%d\t%d\t%v\n", i, j, x)
			}
		}
	}
	return func(newWorker func() triplet.Worker) error {
		return Must(triplet.NewStream("in", strings.NewReader(text.String()), nil, triplet.Options{Reals: reals})).Each(newWorker)
	}
}

// mixture returns counts of uneven depths, whose rows are of several kinds.
func mixture(rows, cols, kinds int) Matrix {
	r := Rand(5)
	var shares [][]float64
	for range kinds {
		shares = append(shares, Shares(r, cols))
	}
	m := make(Matrix, rows)
	for i := range m {
		m[i] = Urn(r, 200, shares[i%kinds], 30+r.IntN(400))
	}
	m[0][0] += 500 // past the table of small counts
	return m
}

// scoresOf returns a basis's scores of a matrix.
func scoresOf(b *Basis, pass triplet.Pass) (scores Matrix) {
	Check(b.Project(pass, "basis", nil, func() Receiver {
		var own Matrix
		return Receiver{
			Add: func(_ string, _ int64, row []float64) { own = append(own, Scaled(row, 1)) },
			Flush: func() error {
				scores, own = append(scores, own...), nil
				return nil
			},
		}
	}))
	return scores
}

// denseEmbedding follows the recipe step by step, and returns the singular values and the scores.
// The columns of design may be collinear.
func denseEmbedding(m Matrix, alpha0 float64, design Matrix) ([]float64, *mat.Dense) {
	score := func(a, x float64) float64 {
		if math.IsInf(a, 1) {
			return x
		}
		return a * (mathext.Digamma(a+x) - mathext.Digamma(a))
	}
	shares := m.Shares()
	roots := make([]float64, len(m))
	weighted, z := mat.NewDense(len(m), len(shares), nil), mat.NewDense(len(m), len(design[0]), nil)
	for i, row := range m {
		roots[i] = math.Sqrt(score(alpha0, Sum(row)))
		z.SetRow(i, Scaled(design[i], roots[i]))
		for j, x := range row {
			weighted.Set(i, j, score(alpha0*shares[j], x)/roots[i])
		}
	}

	var svd mat.SVD
	var coefficients, residuals mat.Dense
	svd.Factorize(z, mat.SVDThin)
	svd.SolveTo(&coefficients, weighted, svd.Rank(1e-10))
	residuals.Mul(z, &coefficients)
	residuals.Sub(weighted, &residuals)
	v := make([]float64, len(shares))
	for j := range v {
		v[j] = mat.Dot(residuals.ColView(j), residuals.ColView(j))
	}
	floor := stat.Mean(v, nil) / 2
	residuals.Apply(func(_, j int, r float64) float64 { return r / math.Sqrt(v[j]+floor) }, &residuals)

	var scores mat.Dense
	svd.Factorize(&residuals, mat.SVDThinU)
	svd.UTo(&scores)
	values := svd.Values(nil)
	scores.Apply(func(i, j int, u float64) float64 { return u * values[j] / roots[i] }, &scores)
	return values, &scores
}

// A covariateCase is a design, both as a sheet and as the dense matrix that it stands for.
type covariateCase struct {
	name    string
	columns []string
	row     func(i int, total float64) []float64
}

func sheetOf(rows int) string {
	text := "id,batch,donor,age,months,date\n"
	for i := range rows {
		age := 20 + i*7%13
		text += fmt.Sprintf("%d,b%d,d%d,%d,%d,%d\n", i, i/3%2, i/3%6, age, 12*age+1, 1_700_000_000+i%11)
	}
	return text + "other,b9,d9,1,1,1700000000\n"
}

func indicators(level, levels int) []float64 {
	row := make([]float64, levels)
	row[level] = 1
	return row
}

var covariateCases = []covariateCase{
	{"none", nil, func(int, float64) []float64 { return []float64{1} }},
	{"a factor", []string{"batch"}, func(i int, _ float64) []float64 { return indicators(i/3%2, 2) }},
	{"large numbers", []string{"date"}, func(i int, _ float64) []float64 { return []float64{1, float64(i % 11)} }},
	{
		"collinear", []string{"batch", "age", "donor", "months", string(sheet.Depth)}, // a donor is in one batch
		func(i int, total float64) []float64 {
			return append(indicators(i/3%6, 6), float64(i*7%13), math.Log(total))
		},
	},
}

func designOf(columns []string, rows int) *sheet.Design {
	var covariates []sheet.CovariateSpec
	for _, name := range columns {
		c := sheet.CovariateSpec{Name: name}
		if name != string(sheet.Depth) {
			file := Must(fileio.NewInput("sheet", strings.NewReader(sheetOf(rows))))
			c.Sheet = Must(sheet.InFile(file, workbook.Options{}).Groupings(sheet.Options{Columns: []string{name}}))[0]
		}
		covariates = append(covariates, c)
	}
	return Must(sheet.NewDesign(covariates, nil))
}

// skipIfShort spares the race detector minutes of arithmetic. TestAnyThreadsGiveTheSameBits shows it the threads.
func skipIfShort(t *testing.T) {
	t.Helper()
	if testing.Short() {
		t.Skip("too slow for -short")
	}
}

func TestEmbeddingAgainstADenseOne(t *testing.T) {
	skipIfShort(t)
	const kinds = 4
	// The first is decomposed whole. The second is wide enough for the iteration, and the third goes by its rows.
	for _, m := range []Matrix{mixture(90, 40, kinds), mixture(300, 460, kinds), mixture(90, 460, kinds)} {
		for _, alpha0 := range []float64{150, math.Inf(1)} {
			model := m.Fit(nil, dmcore.FitOptions{Alpha0: alpha0})
			for _, c := range covariateCases {
				var design Matrix
				for i, row := range m {
					design = append(design, c.row(i, Sum(row)))
				}
				values, want := denseEmbedding(m, alpha0, design)
				for _, tolerance := range []float64{1e-5, 1e-10} { // float32 and float64
					what := fmt.Sprint(len(m), " rows, alpha0 ", alpha0, ", ", c.name, ", tolerance ", tolerance)
					pass := passOf(m, false)
					got := Must(OfCounts(pass, model, designOf(c.columns, len(m)), Options{Components: 12, Tolerance: tolerance}))
					for j, sigma := range got.Singular {
						Near(t, what+": a singular value", sigma/values[j], 1, tolerance)
					}
					scores := scoresOf(got.Basis, pass)
					for j := range 2 { // the later ones nearly tie, so their directions are loose
						sign := math.Copysign(1, scores[1][j]*want.At(1, j))
						size := mat.Norm(want.ColView(j), math.Inf(1))
						for i := range m {
							Near(t, what+": a score", scores[i][j]/size, sign*want.At(i, j)/size, 10*tolerance)
						}
					}
				}
			}
		}
	}
}

// spiked returns sparse values whose singular values are those given, since no two rows share a column.
func spiked(cols int, values ...float64) Matrix {
	m := make(Matrix, len(values))
	for i, v := range values {
		m[i] = make([]float64, cols)
		for j := i; j < cols; j += len(values) {
			m[i][j] = 1
		}
		m[i] = Scaled(m[i], v/math.Sqrt(Sum(m[i])))
	}
	return m
}

func TestHardSpectra(t *testing.T) {
	skipIfShort(t)
	var slow, tied []float64
	for i := range 700 {
		slow = append(slow, 1-float64(i)/1000)
		tied = append(tied, 2-float64(i/100)/4)
	}
	for _, c := range []struct {
		name    string
		values  []float64
		k, cols int
		single  bool // float32 must do
	}{
		{"slow, with restarts", slow, 50, 1200, true},
		{"slow, by rows", slow, 50, 1500, true},
		{"two panels", slow, 70, 1200, true},
		{"two panels, by all rows at once", slow, 70, 1500, true},
		{"tied", tied, 40, 1200, true},
		{"tied, by rows", tied, 40, 1500, true},
		{"of few rows", []float64{3, 2, 1}, 3, 1200, true},
		{"steep", []float64{1e5, 1e3, 10, 1, 0.5}, 5, 1200, false},
		{"huge", []float64{3e30, 2e30, 1e30}, 2, 1200, false},
		{"tiny", []float64{3e-30, 2e-30, 1e-30}, 2, 1200, false},
	} {
		pass := passOf(spiked(c.cols, c.values...), true)
		opts := Options{Components: c.k, Tolerance: DefaultTolerance}
		_, err := findIn[float32](pass, &encoding{design: &sheet.Design{}}, opts)
		if c.single != (err == nil) || err != nil && !errors.Is(err, errImprecise) {
			t.Errorf("%s: float32 gives the error %v", c.name, err)
		}
		got := Must(OfValues(pass, false, opts))
		for j, sigma := range got.Singular {
			Near(t, c.name+": singular value "+strconv.Itoa(j), sigma/c.values[j], 1, DefaultTolerance)
		}
		var gram mat.Dense
		gram.Mul(got.loadings.T(), got.loadings)
		for j := range c.k {
			Near(t, c.name+": the length of a component", gram.At(j, j), 1, 1e-6)
			Near(t, c.name+": its products with the others", mat.Norm(gram.RowView(j), 1), 1, 1e-4)
		}
	}
}

// More components than the rank leave the iteration nothing but noise, or exact zeros, to go on with.
func TestMatricesOfLowRank(t *testing.T) {
	row := spiked(900, 1)[0]
	same, multiples := Matrix{row, row, row, row, row}, Matrix{row, Scaled(row, 2), Scaled(row, 3), Scaled(row, 4), Scaled(row, 5)}
	for want, m := range map[float64]Matrix{0: same, math.Sqrt(10): multiples} {
		got := Must(OfValues(passOf(m, true), true, Options{Components: 3, Tolerance: DefaultTolerance}))
		Near(t, "the first singular value", got.Singular[0], want, 1e-9)
		Near(t, "the last", got.Singular[2], 0, 1e-6)
		Near(t, "the length of the loadings", mat.Norm(got.loadings, 2), math.Sqrt(3), 1e-9)
		if got.Passes > usualPasses {
			t.Errorf("%d passes", got.Passes)
		}
	}
}

func TestAnyThreadsGiveTheSameBits(t *testing.T) {
	m := mixture(5*tileRows/2, 500, 3)
	model, pass := m.Fit(nil, dmcore.FitOptions{}), passOf(m, false)
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	var first string
	for _, threads := range []int{1, 2, 7} {
		runtime.GOMAXPROCS(threads)
		c := Must(OfCounts(pass, model, designOf([]string{"donor", string(sheet.Depth)}, len(m)), Options{Components: 3, Tolerance: 1e-3}))
		got := fmt.Sprint(c.Singular, scoresOf(c.Basis, pass))
		if first = cmp.Or(first, got); got != first {
			t.Errorf("%d threads give other scores", threads)
		}
	}
}

// Equal rows, or equal columns, get equal rounding errors, which give the iteration no new direction.
func TestRepeatedRowsAndColumns(t *testing.T) {
	skipIfShort(t)
	const copies = 7
	distinct := mixture(100, 1500, 4)
	var tall, wide Matrix
	for range copies {
		tall = append(tall, distinct...)
	}
	for j := range distinct[0] {
		wide = append(wide, nil)
		for _, row := range tall {
			wide[j] = append(wide[j], row[j])
		}
	}
	var svd mat.SVD
	svd.Factorize(mat.NewDense(len(distinct), len(distinct[0]), slices.Concat(distinct...)), mat.SVDNone)
	want := svd.Values(nil)
	for _, m := range []Matrix{tall, wide} {
		for _, tolerance := range []float64{DefaultTolerance, 1e-10} {
			got := Must(OfValues(passOf(m, true), false, Options{Components: 20, Tolerance: tolerance}))
			for j, sigma := range got.Singular {
				Near(t, "a singular value", sigma/want[j]/math.Sqrt(copies), 1, tolerance)
			}
			if got.Passes > 2*usualPasses {
				t.Errorf("%d passes", got.Passes)
			}
		}
	}
}
