// Package testkit holds what the tests of several packages share: random dense
// matrices, short cuts from those to package dmcore, and plain formulas that serve as
// oracles and use no code of the product.
package testkit

import (
	"math"
	"math/rand/v2"
	"strconv"

	"gonum.org/v1/gonum/stat/distuv"

	"dmkit/pkg/dmcore"
)

// A Matrix is dense, with samples as rows. Column j is named by its number.
type Matrix [][]float64

// Rand returns a seeded generator.
func Rand(seed uint64) *rand.Rand { return rand.New(rand.NewPCG(seed, 1)) }

// Shares returns a random composition, in which no share is close to 0.
func Shares(r *rand.Rand, cols int) []float64 {
	shares := make([]float64, cols)
	for j := range shares {
		shares[j] = 0.05 + r.ExpFloat64()
	}
	return Scaled(shares, 1/Sum(shares))
}

// Urn draws a Dirichlet-multinomial row from a Pólya urn. After m counts, the next
// repeats one of them with probability m/(α0+m), and otherwise is drawn from shares.
func Urn(r *rand.Rand, alpha0 float64, shares []float64, total int) []float64 {
	row := make([]float64, len(shares))
	fresh := distuv.NewCategorical(shares, r)
	var drawn []int
	for m := range total {
		j := int(fresh.Rand())
		if r.Float64() < float64(m)/(alpha0+float64(m)) {
			j = drawn[r.IntN(m)]
		}
		row[j]++
		drawn = append(drawn, j)
	}
	return row
}

// Random returns Dirichlet-multinomial rows with totals from 1 to twice depth.
func Random(seed uint64, rows, cols int, alpha0 float64, depth int) Matrix {
	r := Rand(seed)
	shares := Shares(r, cols)
	m := make(Matrix, rows)
	for i := range m {
		m[i] = Urn(r, alpha0, shares, 1+r.IntN(2*depth))
	}
	return m
}

// Sum adds values.
func Sum(values []float64) float64 {
	var sum float64
	for _, v := range values {
		sum += v
	}
	return sum
}

// Scaled returns a multiple of values.
func Scaled(values []float64, factor float64) []float64 {
	scaled := make([]float64, len(values))
	for i, v := range values {
		scaled[i] = v * factor
	}
	return scaled
}

// Shares returns the column shares.
func (m Matrix) Shares() []float64 {
	sums := make([]float64, len(m[0]))
	for _, row := range m {
		for j, x := range row {
			sums[j] += x
		}
	}
	return Scaled(sums, 1/Sum(sums))
}

// Sparse returns the nonzeros of a row.
func Sparse(row []float64) (cols []uint32, counts []float64) {
	for j, x := range row {
		if x > 0 {
			cols = append(cols, uint32(j))
			counts = append(counts, x)
		}
	}
	return cols, counts
}

// Numbered names that many columns by their numbers.
type Numbered int

// Len returns the number of columns.
func (n Numbered) Len() int { return int(n) }

// Key returns a column's name.
func (Numbered) Key(col uint32) string { return colName(col) }

func colName(col uint32) string { return strconv.Itoa(int(col)) }

// Stats tallies m without strata. tree is nil, or has a leaf for each column.
func (m Matrix) Stats(tree *dmcore.Tree) *dmcore.Stats {
	tally := dmcore.NewTally(tree)
	for _, row := range m {
		cols, counts := Sparse(row)
		if tree != nil {
			for i, col := range cols {
				cols[i], _ = tree.Find(colName(col))
			}
		}
		Check(tally.Add("", cols, counts))
	}
	return tally.Stats(colName)
}

// Fit fits a model to [Matrix.Stats].
func (m Matrix) Fit(tree *dmcore.Tree, opts dmcore.FitOptions) *dmcore.Model {
	return Must(dmcore.Fit(m.Stats(tree), opts))
}

// Split cuts a dense row into the parts of an unstratified model.
func Split(model *dmcore.Model, row []float64) dmcore.Split {
	cols, counts := Sparse(row)
	return Must(dmcore.NewSplitter(model).Split(0, Numbered(len(row)), cols, counts))
}

// LogProb returns a model's log probability of a dense row.
func LogProb(model *dmcore.Model, row []float64) float64 {
	var sum float64
	for _, p := range Split(model, row).Parts {
		sum += model.LogProb(&p)
	}
	return sum
}

// LogGamma is math.Lgamma without the sign.
func LogGamma(z float64) float64 {
	v, _ := math.Lgamma(z)
	return v
}

// LogDM is the textbook log mass of the Dirichlet-multinomial.
func LogDM(alphas, row []float64) float64 {
	n := Sum(row)
	alpha0 := Sum(alphas)
	sum := LogGamma(n+1) + LogGamma(alpha0) - LogGamma(n+alpha0)
	for j, x := range row {
		if x > 0 {
			sum += LogGamma(x+alphas[j]) - LogGamma(alphas[j]) - LogGamma(x+1)
		}
	}
	return sum
}

// Rows returns every row of that many columns with the given total.
func Rows(cols, total int) Matrix {
	if cols == 1 {
		return Matrix{{float64(total)}}
	}
	var rows Matrix
	for x := range total + 1 {
		for _, rest := range Rows(cols-1, total-x) {
			rows = append(rows, append(rest, float64(x)))
		}
	}
	return rows
}

// A Failer can fail a test. A *testing.T is one, and so is rapid's T, through which a
// property must fail for rapid to shrink its input.
type Failer interface {
	Helper()
	Fatalf(format string, args ...any)
}

// Near fails unless got is within tolerance·max(1, |want|) of want. NaN is near nothing.
func Near(t Failer, what string, got, want, tolerance float64) {
	t.Helper()
	near := !math.IsInf(want, 0) && math.Abs(got-want) <= tolerance*max(1, math.Abs(want))
	if got != want && !near {
		t.Fatalf("%s = %.17g, want %.17g", what, got, want)
	}
}

// Check panics on an error in a test's own set-up.
func Check(err error) {
	if err != nil {
		panic(err)
	}
}

// Must is Check for a call that returns a value.
func Must[T any](v T, err error) T {
	Check(err)
	return v
}
