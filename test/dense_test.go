package test

import (
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mathext"

	. "dmkit/internal/testkit"
)

// run runs a bash command in dir, and returns its lines as fields.
func run(t *testing.T, dir, command string) (lines [][]string) {
	t.Helper()
	var stderr strings.Builder
	cmd := exec.Command("bash", "-e", "-o", "pipefail", "-c", command)
	cmd.Dir, cmd.Stderr = dir, &stderr
	out, err := cmd.Output()
	if err != nil {
		t.Fatalf("%s: %v\n%s", command, err, &stderr)
	}
	for line := range strings.Lines(string(out)) {
		lines = append(lines, strings.Split(strings.TrimSuffix(line, "\n"), "\t"))
	}
	return lines
}

// byName reads a table's lines into maps from heading to number, by their first field.
func byName(lines [][]string) map[string]map[string]float64 {
	table := map[string]map[string]float64{}
	for _, line := range lines[1:] {
		table[line[0]] = map[string]float64{}
		for j, field := range line {
			v := math.NaN()
			_, _ = fmt.Sscan(field, &v) // a word stays NaN
			table[line[0]][lines[0][j]] = v
		}
	}
	return table
}

// dense is a matrix in a directory as counts.tsv, with its model as model.tsv.
type dense struct {
	Matrix
	dir    string
	shares []float64
	alpha0 float64
}

func newDense(t *testing.T, m Matrix) *dense {
	d := &dense{Matrix: m, dir: t.TempDir(), shares: m.Shares()}
	var text strings.Builder
	for i, row := range m {
		for j, x := range row {
			fmt.Fprintf(&text, "%d\t%d\t%g\n", i, j, x)
		}
	}
	Check(os.WriteFile(filepath.Join(d.dir, "counts.tsv"), []byte(text.String()), 0o600))
	d.alpha0 = number(run(t, d.dir, "dm-fit counts.tsv -o model.tsv; dm-fit --show summary --digits 17 counts.tsv")[0][1])
	return d
}

func (d *dense) mean(i, j int) float64 { return Sum(d.Matrix[i]) * d.shares[j] }

func (d *dense) term(i, j int) (c float64) {
	x := d.Matrix[i][j]
	for m := range int(x) {
		c += math.Log((d.alpha0*x/Sum(d.Matrix[i]) + float64(m)) / (d.alpha0*d.shares[j] + float64(m)))
	}
	return c
}

// theta is a column's negative binomial size by moments.
func (d *dense) theta(j int) float64 {
	var squares, excess float64
	for i, row := range d.Matrix {
		mu := d.mean(i, j)
		squares, excess = squares+mu*mu, excess+(row[j]-mu)*(row[j]-mu)-mu
	}
	return squares / max(excess, 0)
}

// dirichlet returns the pseudocount compositions, their null, and its concentration by ternary search.
func (d *dense) dirichlet() (q Matrix, p []float64, alpha0 float64) {
	var plusOne Matrix
	for _, row := range d.Matrix {
		row = Scaled(row, 1)
		for j := range row {
			row[j]++
		}
		plusOne, q = append(plusOne, row), append(q, Scaled(row, 1/Sum(row)))
	}
	p = plusOne.Shares()
	logLik := func(alpha0 float64) (sum float64) {
		for _, row := range q {
			sum += LogGamma(alpha0)
			for j := range row {
				sum += (alpha0*p[j]-1)*math.Log(row[j]) - LogGamma(alpha0*p[j])
			}
		}
		return sum
	}
	lo, hi := 0.01, 1e4
	for hi-lo > 1e-9 {
		if a, b := lo+(hi-lo)/3, hi-(hi-lo)/3; logLik(a) < logLik(b) {
			lo = a
		} else {
			hi = b
		}
	}
	return q, p, lo
}

func xLogRatio(x, y float64) float64 {
	if x == 0 {
		return 0
	}
	return x * math.Log(x/y)
}

func signedRoot(c, sign float64) float64 { return math.Copysign(math.Sqrt(math.Abs(c)), sign) }

func TestFamiliesAgainstADenseCalculation(t *testing.T) {
	d := newDense(t, Random(3, 40, 12, 15, 25))
	q, p, dirichletAlpha := d.dirichlet()
	type entry struct {
		i, j     int
		x, n, mu float64
	}
	nb := func(size func(j int) float64) func(entry) float64 {
		return func(e entry) float64 {
			r := min(size(e.j), 1e12)
			return signedRoot(xLogRatio(e.x, e.mu)+(r+e.x)*math.Log1p((e.mu-e.x)/(r+e.x)), e.x-e.mu)
		}
	}
	pearson := func(e entry, theta float64) float64 { return (e.x - e.mu) / math.Sqrt(e.mu+e.mu*e.mu/theta) }
	families := map[string]func(e entry) float64{
		"dm":                      func(e entry) float64 { return signedRoot(d.term(e.i, e.j), e.x-e.mu) },
		"multinomial":             func(e entry) float64 { return signedRoot(xLogRatio(e.x, e.mu), e.x-e.mu) },
		"binomial":                func(e entry) float64 { return signedRoot(xLogRatio(e.x, e.mu)+xLogRatio(e.n-e.x, e.n-e.mu), e.x-e.mu) },
		"poisson":                 func(e entry) float64 { return signedRoot(xLogRatio(e.x, e.mu)-e.x+e.mu, e.x-e.mu) },
		"poisson --value term":    func(e entry) float64 { return xLogRatio(e.x, e.mu) - e.x + e.mu },
		"nb":                      nb(d.theta),
		"nb --theta 3":            nb(func(int) float64 { return 3 }),
		"nb --theta matched":      nb(func(j int) float64 { return d.alpha0 * d.shares[j] }),
		"pearson":                 func(e entry) float64 { return pearson(e, 100) },
		"pearson --clip 1.5":      func(e entry) float64 { return min(max(pearson(e, 100), -1.5), 1.5) },
		"pearson --theta moments": func(e entry) float64 { return pearson(e, d.theta(e.j)) },
		"log1p":                   func(e entry) float64 { return math.Log(e.x + 1) },
		"clr": func(e entry) (v float64) {
			for _, x := range d.Matrix[e.i] {
				v += math.Log((e.x+1)/(x+1)) / 12
			}
			return v
		},
		"tfidf": func(e entry) float64 {
			var having float64
			for _, row := range d.Matrix {
				having += min(row[e.j], 1)
			}
			return e.x / e.n * math.Log(1+40/having)
		},
		"score": func(e entry) float64 {
			a := d.alpha0 * d.shares[e.j]
			t := a * (mathext.Digamma(a+e.x) - mathext.Digamma(a))
			mean := a * (mathext.Digamma(d.alpha0+e.n) - mathext.Digamma(d.alpha0))
			return (t - mean) / math.Sqrt(mean)
		},
		"score --alpha0 inf": func(e entry) float64 { return pearson(e, math.Inf(1)) },
		"dirichlet": func(e entry) float64 {
			a, q, p := dirichletAlpha, q[e.i][e.j], p[e.j]
			return signedRoot(a*(q-p)*math.Log(q)-LogGamma(a*q)+LogGamma(a*p), q-p)
		},
	}
	for family, formula := range families {
		tolerance := 1e-9
		if family == "dirichlet" {
			tolerance = 1e-6 // a search on values finds a maximum to the root of the precision
		}
		for _, flag := range []string{"", "--nonzero-only"} {
			got := map[string]float64{}
			for _, line := range run(t, d.dir, "dm-resid -m model.tsv --digits 17 counts.tsv --family "+family+" "+flag) {
				got[line[0]+" "+line[1]] = number(line[2])
			}
			for i, row := range d.Matrix {
				for j, x := range row {
					want := formula(entry{i, j, x, Sum(row), d.mean(i, j)})
					v, written := got[fmt.Sprint(i, j)]
					if written != (x > 0 || flag == "" && want != 0) {
						t.Fatalf("%s %s: entry %d %d of count %g: written is %v", family, flag, i, j, x, written)
					}
					if written {
						Near(t, family, v, want, tolerance)
					}
				}
			}
		}
	}
}

func TestScoresAgainstADenseCalculation(t *testing.T) {
	d := newDense(t, Random(4, 40, 12, 15, 25))
	score := func(flags string) [][]string {
		return run(t, d.dir, "dm-score -m model.tsv --digits 17 counts.tsv "+flags)
	}
	rows, cols, bins := byName(score("--by row")), byName(score("--by col")), byName(score("--by bin"))
	blocks := score(`--by block --groups <(seq 0 39 | awk '{print $1, $1%2}') --col-groups <(printf '0,low\n1,low\n')`)
	summary := byName(append([][]string{{"key", "value"}}, score("--nb")...))

	var logLik, deviance, nb, oddLow, shrunkTwos, twos float64
	residuals, squares := make([]float64, 12), make([]float64, 12)
	for i, row := range d.Matrix {
		var own float64
		for j, x := range row {
			c, mu, r := d.term(i, j), d.mean(i, j), d.theta(j)
			own, residuals[j], squares[j] = own+2*c, residuals[j]+signedRoot(c, c), squares[j]+math.Abs(c)
			if math.IsInf(r, 1) {
				nb += x*math.Log(mu) - mu - LogGamma(x+1)
			} else {
				nb += LogGamma(x+r) - LogGamma(r) - LogGamma(x+1) + r*math.Log(r/(r+mu)) + x*math.Log(mu/(r+mu))
			}
			if i%2 == 1 && j < 2 {
				oddLow += 2 * c
			}
			if x == 2 {
				twos, shrunkTwos = twos+1, shrunkTwos+signedRoot(xLogRatio(x, mu), 1)-signedRoot(c, 1)
			}
		}
		want := LogDM(Scaled(d.shares, d.alpha0), row)
		Near(t, "a row's loglik", rows[fmt.Sprint(i)]["loglik"], want, 1e-11)
		Near(t, "a row's deviance", rows[fmt.Sprint(i)]["deviance"], own, 1e-11)
		logLik, deviance = logLik+want, deviance+own
	}
	for j := range 12 {
		Near(t, "sum_squares", cols[fmt.Sprint(j)]["sum_squares"], squares[j], 1e-11)
		Near(t, "variance", cols[fmt.Sprint(j)]["variance"], squares[j]/40-residuals[j]*residuals[j]/(40*40), 1e-11)
	}
	Near(t, "loglik_per_row", summary["loglik_per_row"]["value"], logLik/40, 1e-11)
	Near(t, "deviance", summary["deviance"]["value"], deviance, 1e-11)
	Near(t, "nb_loglik", summary["nb_loglik"]["value"], nb, 1e-11)
	Near(t, "shrinkage of twos", bins["2"]["shrinkage"], shrunkTwos/twos, 1e-11)
	Near(t, "shrinkage of ones", bins["1"]["shrinkage"], 0, 0)
	if last := blocks[4]; last[0] != "1" || last[1] != "low" {
		t.Fatalf("blocks: %v", blocks)
	}
	Near(t, "a block's deviance", number(blocks[4][3]), oddLow, 1e-11)
}
