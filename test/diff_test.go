package test

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mathext"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	. "dmkit/internal/testkit"
)

func TestDiffAgainstADenseCalculation(t *testing.T) {
	d := newDense(t, Random(5, 60, 10, 15, 40))
	diff := func(variance string) map[string]map[string]float64 {
		return byName(run(t, d.dir, `dm-diff --groups <(seq 0 59 | awk '{print $1, $1 < 15 ? "x" : $1 % 2}') --a x --digits 17 counts.tsv --variance `+variance))
	}
	feature, paper := diff("feature"), map[string]map[string]map[string]float64{"dm": diff("dm"), "multinomial": diff("multinomial"), "nb": diff("nb")}
	sides := []Matrix{d.Matrix[:15], d.Matrix[15:]}
	inflation := func(n float64) float64 { return (n + d.alpha0) / (1 + d.alpha0) }
	var ps []float64
	for j, p := range d.shares {
		got := feature[fmt.Sprint(j)]
		ps = append(ps, got["p"])
		var counts, totals, means, shrunk, spreads [2]float64
		variances := map[string]float64{}
		for s, side := range sides {
			rows := float64(len(side))
			for _, row := range side {
				x, n := row[j], Sum(row)
				counts[s], totals[s], spreads[s] = counts[s]+x, totals[s]+n, spreads[s]+n*inflation(n)
				means[s], shrunk[s] = means[s]+x/n/rows, shrunk[s]+(x+d.alpha0*p)/(n+d.alpha0)/rows
				for name, v := range map[string]float64{"dm": n * p * (1 - p) * inflation(n), "multinomial": n * p * (1 - p), "nb": n*p + n*p*n*p/d.theta(j)} {
					variances[name] += v / (n * rows * p) / (n * rows * p)
				}
			}
		}
		for name, v := range variances {
			Near(t, "z with --variance "+name, paper[name][fmt.Sprint(j)]["z"], math.Log(means[0]/means[1])/math.Sqrt(v), 1e-10)
		}
		total := totals[0] + totals[1]
		pseudo := 0.25/totals[0] + 0.25/totals[1]
		Near(t, "log2fc", got["log2fc"], math.Log2((counts[0]/totals[0]+pseudo)/(counts[1]/totals[1]+pseudo)), 1e-10)
		Near(t, "log2fc_shrunk", got["log2fc_shrunk"], math.Log2(shrunk[0]/shrunk[1]), 1e-10)
		Near(t, "mean_a", got["mean_a"], counts[0]/15, 1e-10)

		var squares, cubes, expected float64
		for i, row := range d.Matrix {
			r, n := row[j]-d.mean(i, j), Sum(row)
			squares, cubes = squares+r*r, cubes+r*r*r
			expected += n*inflation(n)*(1-2*n/total) + n*n/(total*total)*(spreads[0]+spreads[1])
		}
		sd := math.Sqrt(squares / expected * (spreads[0]/totals[0]/totals[0] + spreads[1]/totals[1]/totals[1]))
		z := (counts[0]/totals[0] - counts[1]/totals[1]) / sd
		a, b := totals[0]*sd, totals[1]*sd
		skew := cubes / (spreads[0] + spreads[1]) * (spreads[0]/(a*a*a) - spreads[1]/(b*b*b))
		if skew*z > 0 {
			z = math.Copysign(min(math.Abs(z), math.Abs(6/skew*(math.Cbrt(1+skew*z/2)-1)+skew/6)), z)
		}
		Near(t, "z", got["z"], z, 1e-9)
	}
	for j, p := range ps {
		q := 1.0
		for rank, other := range slices.Sorted(slices.Values(ps)) {
			if other >= p {
				q = min(q, other*10/float64(rank+1))
			}
		}
		Near(t, "q", feature[fmt.Sprint(j)]["q"], q, 1e-12)
	}
}

// gammaPoisson draws a negative binomial count.
func gammaPoisson(r *rand.Rand, mean, size float64) float64 {
	rate := distuv.Gamma{Alpha: size, Beta: size / mean, Src: r}.Rand()
	return distuv.Poisson{Lambda: rate, Src: r}.Rand()
}

// A screen is a simulated experiment with few replicates. Its first rowsA rows are side A.
type screen struct {
	rowsA, rowsB int
	features     int
	// changed is the number of features, at the front, that differ between the sides.
	changed int
	// mean is the median of the features' means, and size about their negative binomial size.
	mean, size float64
}

// draw gives each feature a mean and a dispersion of its own, and each row a depth.
//
// The features come in pairs of the same mean. In a changed pair one has 3/2 of it and the
// other 1/2, and they trade places between the sides. So the expected totals stay as they
// are, and the other features are truly null: a change in one direction would move their shares.
func (s screen) draw(seed uint64) Matrix {
	const dispersionDF = 10
	r := Rand(seed)
	means := make([]float64, s.features)
	sizes := make([]float64, s.features)
	for j := range means {
		means[j] = s.mean * math.Exp(0.7*r.NormFloat64())
		if j%2 == 1 {
			means[j] = means[j-1]
		}
		sizes[j] = s.size * distuv.ChiSquared{K: dispersionDF, Src: r}.Rand() / (dispersionDF - 2)
	}
	m := make(Matrix, s.rowsA+s.rowsB)
	for i := range m {
		depth := 0.8 + 0.4*r.Float64()
		for j, mean := range means {
			switch higher := (j%2 == 0) == (i < s.rowsA); {
			case j < s.changed && higher:
				mean *= 1.5
			case j < s.changed:
				mean *= 0.5
			}
			m[i] = append(m[i], gammaPoisson(r, depth*mean, sizes[j]))
		}
	}
	return m
}

// diff runs dm-diff on m in dir, and returns z, p and q by feature.
func (s screen) diff(t *testing.T, dir string, m Matrix, flags string) map[string]map[string]float64 {
	t.Helper()
	var counts, sheet strings.Builder
	for i, row := range m {
		fmt.Fprintf(&sheet, "%d\t%t\n", i, i < s.rowsA)
		for j, x := range row {
			fmt.Fprintf(&counts, "%d\t%d\t%d\n", i, j, int(x))
		}
	}
	Check(os.WriteFile(filepath.Join(dir, "counts.tsv"), []byte(counts.String()), 0o600))
	Check(os.WriteFile(filepath.Join(dir, "sheet.tsv"), []byte(sheet.String()), 0o600))
	return byName(run(t, dir, "dm-diff --groups sheet.tsv --a true --digits 17 "+flags+" counts.tsv | cut -f1,4-6"))
}

// A denseFeature is what Smyth's method needs of one column. Variances are in units of the DM's.
type denseFeature struct {
	name      string
	abundance float64
	// difference is that of the sides' proportions, over its standard error under the DM.
	difference float64
	// squares is Σ(x - np)² about each side's own p, with its expectation and degrees of freedom.
	squares, expected, df float64
}

// newDenseFeature works row by row, from Var x = np(1-p)(n + α0)/(1 + α0).
func newDenseFeature(a, b Matrix, j int, alpha0 float64) denseFeature {
	f := denseFeature{name: fmt.Sprint(j)}
	variance := func(row []float64, p float64) float64 {
		n := Sum(row)
		return n * p * (1 - p) * (n + alpha0) / (1 + alpha0)
	}
	var counts, totals [2]float64
	for s, side := range []Matrix{a, b} {
		for _, row := range side {
			counts[s] += row[j]
			totals[s] += Sum(row)
		}
	}
	f.abundance = counts[0] + counts[1]
	pooled := f.abundance / (totals[0] + totals[1])

	var differenceVariance float64
	for s, side := range []Matrix{a, b} {
		for _, row := range side {
			differenceVariance += variance(row, pooled) / (totals[s] * totals[s])
		}
		p := counts[s] / totals[s]
		if len(side) == 1 || p == 0 {
			continue
		}
		f.df += float64(len(side) - 1)
		for i, row := range side {
			n := Sum(row)
			f.squares += (row[j] - n*p) * (row[j] - n*p)
			// The residual is a linear combination of the side's independent counts.
			for k, other := range side {
				coefficient := -n / totals[s]
				if k == i {
					coefficient++
				}
				f.expected += coefficient * coefficient * variance(other, p)
			}
		}
	}
	f.difference = (counts[0]/totals[0] - counts[1]/totals[1]) / math.Sqrt(differenceVariance)
	return f
}

// trigamma is Hurwitz's ζ(2, x).
func trigamma(x float64) float64 { return mathext.Zeta(2, x) }

// inverseTrigamma is by Newton's method on 1/trigamma, with tetragamma = -2·ζ(3, x).
func inverseTrigamma(y float64) float64 {
	x := 0.5 + 1/y
	for range 50 {
		x += trigamma(x) * (1 - trigamma(x)/y) / (-2 * mathext.Zeta(3, x))
	}
	return x
}

// smythPrior fits s² ~ s0²·F(d, d0), with an s0² for each bin, by the moments of log s²:
//
//	e        = log s² - ψ(d/2) + log(d/2)
//	ψ′(d0/2) = the variance of e within bins - the mean of ψ′(d/2)
//	log s0²  = the mean of e + ψ(d0/2) - log(d0/2)
//
// dm-diff adds two rules. Squares below 1/4 count as 1/4 here, and d0 is at most 1000
// and at most the degrees of freedom of that variance.
func smythPrior(bins [][]denseFeature) (s0Squared []float64, d0 float64) {
	var means []float64
	var excess, df float64
	for _, bin := range bins {
		var es, trigammas []float64
		for _, f := range bin {
			if f.df > 0 {
				es = append(es, math.Log(max(f.squares, 0.25)/f.expected)-mathext.Digamma(f.df/2)+math.Log(f.df/2))
				trigammas = append(trigammas, trigamma(f.df/2))
			}
		}
		mean, variance := stat.MeanVariance(es, nil)
		means = append(means, mean)
		excess += float64(len(es)-1) * (variance - stat.Mean(trigammas, nil))
		df += float64(len(es) - 1)
	}
	d0 = min(df, 1000)
	if excess > 0 {
		d0 = min(d0, 2*inverseTrigamma(excess/df))
	}
	for _, mean := range means {
		s0Squared = append(s0Squared, math.Exp(mean+mathext.Digamma(d0/2)-math.Log(d0/2)))
	}
	return s0Squared, d0
}

func TestModeratedDiffAgainstADenseCalculation(t *testing.T) {
	const (
		alpha0   = 5000
		minCount = 10
	)
	// awkward replaces the last four features: one is tied, one is in A alone, one is in
	// B's single row alone, and one is too rare to test.
	awkward := func(m Matrix) {
		for i, row := range m {
			last := row[len(row)-4:]
			copy(last, []float64{3, 0, 0, 1})
			if i < 3 {
				last[1] = float64(10 + 7*i)
			} else {
				last[2] = 40
			}
		}
	}
	// noExcess gives every feature nearly the same sum of squares, and all rows one total.
	noExcess := func(m Matrix) {
		for i, row := range m {
			for j := range row {
				row[j] = float64(500 + 3*j + (1-2*(j%2))*(20*(i%3)+5*(i/3)))
			}
		}
	}
	for _, c := range []struct {
		name   string
		screen screen
		edit   func(Matrix)
		bins   int
	}{
		{name: "one bin", bins: 1,
			screen: screen{rowsA: 3, rowsB: 3, features: 120, changed: 12, mean: 200, size: 30}},
		{name: "three bins and uneven sides", bins: 3,
			screen: screen{rowsA: 2, rowsB: 5, features: 803, changed: 80, mean: 300, size: 50}},
		{name: "one control and small counts", bins: 2, edit: awkward,
			screen: screen{rowsA: 3, rowsB: 1, features: 600, changed: 60, mean: 12, size: 5}},
		{name: "thirty rows", bins: 1,
			screen: screen{rowsA: 21, rowsB: 9, features: 60, changed: 6, mean: 50, size: 10}},
		{name: "no excess variance", bins: 1, edit: noExcess,
			screen: screen{rowsA: 3, rowsB: 3, features: 20, mean: 1, size: 1}},
	} {
		t.Run(c.name, func(t *testing.T) {
			m := c.screen.draw(1)
			if c.edit != nil {
				c.edit(m)
			}
			got := c.screen.diff(t, t.TempDir(), m, fmt.Sprintf("-m <(dm-fit --alpha0 %d counts.tsv)", alpha0))

			var tested []denseFeature
			for j := range m[0] {
				f := newDenseFeature(m[:c.screen.rowsA], m[c.screen.rowsA:], j, alpha0)
				if f.abundance >= minCount {
					tested = append(tested, f)
				} else if f.abundance > 0 && !math.IsNaN(got[f.name]["z"]) {
					t.Errorf("feature %s was tested on %g counts", f.name, f.abundance)
				}
			}
			slices.SortStableFunc(tested, func(a, b denseFeature) int { return cmp.Compare(a.abundance, b.abundance) })
			var bins [][]denseFeature
			for i := range c.bins {
				bins = append(bins, tested[i*len(tested)/c.bins:(i+1)*len(tested)/c.bins])
			}

			s0Squared, d0 := smythPrior(bins)
			t.Logf("%d features tested, d0 = %.3g", len(tested), d0)
			for i, bin := range bins {
				for _, f := range bin {
					posterior := s0Squared[i]
					if f.df > 0 {
						posterior = (d0*s0Squared[i] + f.df*f.squares/f.expected) / (d0 + f.df)
					}
					moderatedT := f.difference / math.Sqrt(posterior)
					tail := distuv.StudentsT{Sigma: 1, Nu: d0 + f.df}.CDF(-math.Abs(moderatedT))
					z := math.Copysign(distuv.UnitNormal.Quantile(tail), moderatedT)
					Near(t, "z of feature "+f.name, got[f.name]["z"], z, 1e-8)
					Near(t, "log p of feature "+f.name, math.Log(got[f.name]["p"]), math.Log(2*tail), 1e-8)
				}
			}
		})
	}
}

// Benjamini and Hochberg's rule has a false-discovery rate of the level times the share of
// null features. The seeds are independent, so their spread gives the sampling error.
//
// The t distribution holds only approximately for counts, and many more seeds would show
// it: over 200 the false-discovery proportions are 0.040 and 0.052, for a nominal 0.045.
func TestModeratedDiffKeepsItsErrorRates(t *testing.T) {
	const (
		seeds    = 30
		level    = 0.05
		minPower = 0.95
	)
	for _, s := range []screen{
		{rowsA: 3, rowsB: 3, features: 2000, changed: 200, mean: 500, size: 30},
		{rowsA: 3, rowsB: 1, features: 2000, changed: 200, mean: 500, size: 50},
	} {
		t.Run(fmt.Sprintf("%d against %d", s.rowsA, s.rowsB), func(t *testing.T) {
			dir := t.TempDir()
			nulls := float64(s.features - s.changed)
			var falseShares, nullRates, powers []float64
			for seed := range uint64(seeds) {
				got := s.diff(t, dir, s.draw(seed), "")
				var right, wrong, lowP float64
				for j := range s.features {
					f := got[fmt.Sprint(j)]
					switch {
					case j < s.changed && f["q"] < level && (f["z"] > 0) == (j%2 == 0):
						right++
					case f["q"] < level:
						wrong++
					}
					if j >= s.changed && f["p"] < level {
						lowP++
					}
				}
				falseShares = append(falseShares, wrong/max(right+wrong, 1))
				nullRates = append(nullRates, lowP/nulls)
				powers = append(powers, right/float64(s.changed))
			}

			nearNominal(t, "the false-discovery proportion", falseShares, level*nulls/float64(s.features))
			nearNominal(t, "the share of null p below the level", nullRates, level)
			power := stat.Mean(powers, nil)
			t.Logf("power %.3f", power)
			if power < minPower {
				t.Errorf("the power is below %g", minPower)
			}
		})
	}
}

// nearNominal fails unless the mean of independent rates is within three standard errors of nominal.
func nearNominal(t *testing.T, what string, rates []float64, nominal float64) {
	t.Helper()
	mean, sd := stat.MeanStdDev(rates, nil)
	standardError := stat.StdErr(sd, float64(len(rates)))
	t.Logf("%s is %.4f ± %.4f, nominally %.4f", what, mean, standardError, nominal)
	if !(math.Abs(mean-nominal) <= 3*standardError) {
		t.Errorf("%s is over three standard errors from nominal", what)
	}
}

// A tenth of the features fall to a third in A, and they held most of the counts. So the
// share of every other feature about doubles.
func TestMedianReferenceWhenTheTotalMoves(t *testing.T) {
	const features, changed = 600, 60
	for _, c := range []struct {
		name string
		rows int // on each side
		mean float64
	}{{"deep", 4, 300}, {"sparse", 150, 0.5}} {
		t.Run(c.name, func(t *testing.T) {
			s := screen{rowsA: c.rows, rowsB: c.rows, features: features, mean: c.mean, size: 30}
			still := s.draw(1)
			moved := s.draw(1)
			r := Rand(2)
			for i, row := range moved {
				depth := stat.Mean(row[changed:], nil)
				for j := range changed {
					mean := 30 * depth
					if i < s.rowsA {
						mean /= 3
					}
					row[j] = gammaPoisson(r, mean, s.size)
				}
			}
			dir := t.TempDir()
			found := func(m Matrix, flags string) (right, wrong int, warned bool) {
				for name, f := range s.diff(t, dir, m, flags+" 2>log") {
					switch {
					case f["q"] < 0.05 && number(name) < changed && f["z"] < 0:
						right++
					case f["q"] < 0.05:
						wrong++
					}
				}
				log, err := os.ReadFile(filepath.Join(dir, "log"))
				Check(err)
				return right, wrong, strings.Contains(string(log), "use --reference median")
			}

			if right, wrong, warned := found(still, ""); right+wrong > 1 || warned {
				t.Errorf("with no change, total finds %d; warned: %t", right+wrong, warned)
			}
			if right, wrong, _ := found(still, "--reference median"); right+wrong > 1 {
				t.Errorf("with no change, median finds %d", right+wrong)
			}
			if _, wrong, warned := found(moved, ""); wrong < features/2 || !warned {
				t.Errorf("total finds %d unchanged features; warned: %t", wrong, warned)
			}
			if right, wrong, warned := found(moved, "--reference median"); right < changed || wrong > changed/8 || warned {
				t.Errorf("median finds %d changed features and %d others; warned: %t", right, wrong, warned)
			}

			table := byName(run(t, dir, "dm-diff --groups sheet.tsv --a true --reference median counts.tsv"))
			var folds []float64
			for j := range features {
				folds = append(folds, table[fmt.Sprint(j)]["log2fc"])
			}
			fallen, others := stat.Mean(folds[:changed], nil), stat.Mean(folds[changed:], nil)
			if math.Abs(fallen+math.Log2(3)) > 0.1 || math.Abs(others) > 0.05 {
				t.Errorf("the mean log2fc is %.3f for the changed features, and %.3f for the others", fallen, others)
			}
		})
	}
}

func TestMedianReferenceLeavesATreeAlone(t *testing.T) {
	d := newDense(t, Random(5, 40, 4, 15, 40))
	run(t, d.dir, `echo '((0,1),(2,3));' > tree.nwk; dm-tree stats --tree tree.nwk counts.tsv | dm-fit > tree.tsv
		seq 0 39 | awk '{print $1, $1 % 2}' > sheet.tsv
		dm-diff -m tree.tsv --groups sheet.tsv --a 1 counts.tsv > total.tsv
		dm-diff -m tree.tsv --groups sheet.tsv --a 1 --reference median counts.tsv > median.tsv 2> log
		cmp total.tsv median.tsv && grep 'has no effect with a tree model' log`)
}
