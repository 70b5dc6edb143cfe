package score

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"

	"dmkit/internal/base/fileio"
	"dmkit/internal/base/sheet"
	"dmkit/internal/base/workbook"
	"dmkit/internal/pipeline"
	. "dmkit/internal/testkit"
	"dmkit/pkg/dmcore"
	"dmkit/pkg/normalize"
	"dmkit/pkg/triplet"
)

var (
	// Column 3 is in one row, so its Pearson residual is clipped there.
	counts = Matrix{{1, 2, 9, 0}, {5, 0, 3, 0}, {0, 6, 1, 0}, {40, 4, 2, 0}, {0, 0, 1, 7}, {30, 11, 0, 0}}
	alphas = []float64{3, 50}
)

// sheetOf reads keys and their groups. No text is no sheet.
func sheetOf(text string) *sheet.Grouping {
	if text == "" {
		return nil
	}
	file := Must(fileio.NewInput("sheet", strings.NewReader(text)))
	return Must(sheet.InFile(file, workbook.Options{}).Groupings(sheet.Options{Columns: []string{""}}))[0]
}

// passOf gives the rows r0, r1 and so on, in batches of two.
func passOf(m Matrix) triplet.Pass {
	var names []string
	for j := range m[0] {
		names = append(names, strconv.Itoa(j))
	}
	labels := triplet.NewLabels(names...)
	return func(newWorker func() triplet.Worker) error {
		next := 0
		return triplet.Generate(func() (take, work triplet.Worker) {
			return func(b *triplet.Batch) error {
				if next == len(m) {
					return io.EOF
				}
				b.Cols, b.Rows = labels, nil
				for ; next < len(m) && len(b.Rows) < 2; next++ {
					cols, values := Sparse(m[next])
					b.Rows = append(b.Rows, triplet.Row{Key: fmt.Sprint("r", next), Cols: cols, Values: values})
				}
				return nil
			}, newWorker()
		})
	}
}

// sweepOf fits m with α0 = 3, on a tree unless that is nil.
func sweepOf(m Matrix, tree *dmcore.Tree, alphas []float64) *Sweep {
	return NewSweep(pipeline.NewNull(m.Fit(tree, dmcore.FitOptions{Alpha0: 3}), nil), alphas)
}

func written(write func(*bufio.Writer)) string {
	var text strings.Builder
	w := bufio.NewWriter(&text)
	write(w)
	Check(w.Flush())
	return text.String()
}

func tableOf(s *Sweep, m Matrix, result Table) string {
	Check(s.Run(passOf(m), result))
	return written(func(w *bufio.Writer) { result.Write(w, 15) })
}

// checkTable compares a table with lines of words and numbers.
func checkTable(t *testing.T, got string, want []string) {
	t.Helper()
	lines := slices.Collect(strings.Lines(got))
	if len(lines) != len(want) {
		t.Fatalf("got\n%swant\n%s", got, strings.Join(want, "\n"))
	}
	for i, line := range lines {
		if !slices.EqualFunc(strings.Fields(line), strings.Fields(want[i]), sameCell) {
			t.Errorf("got  %swant %s", line, want[i])
		}
	}
}

func sameCell(got, want string) bool {
	x, errX := strconv.ParseFloat(got, 64)
	y, errY := strconv.ParseFloat(want, 64)
	return got == want || errX == nil && errY == nil && math.Abs(x-y) <= 1e-9*max(1, math.Abs(y))
}

func line(cells ...any) string { return fmt.Sprintln(cells...) }

// term is c = Σ_{m<x} log((α0·x/n + m)/(α0·π + m)), with both sides divided by α0.
func term(x, n, share, alpha0 float64) (c float64) {
	for m := range int(x) {
		c += math.Log((x/n + float64(m)/alpha0) / (share + float64(m)/alpha0))
	}
	return c
}

func termAt(i, j int, alpha0 float64) float64 {
	return term(counts[i][j], Sum(counts[i]), counts.Shares()[j], alpha0)
}

func deviance(i int, alpha0 float64) (sum float64) {
	for j := range counts[i] {
		sum += 2 * termAt(i, j, alpha0)
	}
	return sum
}

func logMultinomial(shares, row []float64) float64 {
	sum := LogGamma(Sum(row) + 1)
	for j, x := range row {
		sum += x*math.Log(shares[j]) - LogGamma(x+1)
	}
	return sum
}

func meanAndVariance(values []float64) (mean, variance float64) {
	n := float64(len(values))
	mean = Sum(values) / n
	for _, v := range values {
		variance += (v - mean) * (v - mean) / n
	}
	return mean, variance
}

func pearsonVariance(m Matrix, j int) float64 {
	clip := math.Sqrt(float64(len(m)))
	var residuals []float64
	for _, row := range m {
		mu := Sum(row) * m.Shares()[j]
		residuals = append(residuals, max(-clip, min(clip, (row[j]-mu)/math.Sqrt(mu+mu*mu/100))))
	}
	_, variance := meanAndVariance(residuals)
	return variance
}

func TestByRow(t *testing.T) {
	want := []string{"row total loglik deviance multinomial_loglik alpha0"}
	for i, row := range counts {
		for _, alpha0 := range alphas {
			logLik := LogDM(Scaled(counts.Shares(), alpha0), row)
			want = append(want, line(fmt.Sprint("r", i), Sum(row), logLik, deviance(i, alpha0), logMultinomial(counts.Shares(), row), alpha0))
		}
	}
	s := sweepOf(counts, nil, alphas)
	checkTable(t, written(func(w *bufio.Writer) { Check(s.Run(passOf(counts), s.NewByRow(w, 15))) }), want)
}

func TestByCol(t *testing.T) {
	want := []string{"col total deviance sum_squares variance mean nnz alpha0 pearson_variance"}
	for j := range counts[0] {
		for _, alpha0 := range alphas {
			var total, terms, squares, nonzeros float64
			var residuals []float64
			for i, row := range counts {
				c := termAt(i, j, alpha0)
				total += row[j]
				terms += c
				squares += math.Abs(c)
				nonzeros += min(row[j], 1)
				residuals = append(residuals, math.Copysign(math.Sqrt(math.Abs(c)), c))
			}
			mean, variance := meanAndVariance(residuals)
			want = append(want, line(j, total, 2*terms, squares, variance, mean, nonzeros, alpha0, pearsonVariance(counts, j)))
		}
	}
	s := sweepOf(counts, nil, alphas)
	checkTable(t, tableOf(s, counts, s.NewByCol()), want)
}

func TestPearsonVarianceOfDeepRows(t *testing.T) {
	m := Random(1, 40, 30, 2, 5000)
	s := sweepOf(m, nil, nil)
	cols := s.NewByCol()
	Check(s.Run(passOf(m), cols))
	for key := range uint32(s.Null.Model.Keys().Len()) {
		j := Must(strconv.Atoi(s.Null.Model.Key(key)))
		Near(t, fmt.Sprint("column ", j), cols.Score(key, 0).PearsonVariance, pearsonVariance(m, j), 1e-3)
	}
}

func TestTotalsAreRoundedToTenBits(t *testing.T) {
	for total, want := range map[int64]int64{1: 1, 1023: 1023, 1025: 1026, 1026: 1026, 2049: 2048, 2050: 2052, 1<<40 - 1: 1 << 40} {
		if got := coarse(total); got != want {
			t.Errorf("%d became %d, want %d", total, got, want)
		}
	}
}

func TestByBin(t *testing.T) {
	want := []string{"bin nnz mean_abs_dm mean_abs_multinomial shrinkage alpha0"}
	for _, bin := range []struct {
		name   string
		lo, hi float64
	}{{"1", 1, 1}, {"2", 2, 2}, {"3-5", 3, 5}, {">5", 6, math.Inf(1)}} {
		for _, alpha0 := range alphas {
			var n, dm, multinomial float64
			for i, row := range counts {
				for j, x := range row {
					if x >= bin.lo && x <= bin.hi {
						n++
						dm += math.Sqrt(math.Abs(termAt(i, j, alpha0)))
						multinomial += math.Sqrt(math.Abs(termAt(i, j, math.Inf(1))))
					}
				}
			}
			want = append(want, line(bin.name, n, dm/n, multinomial/n, (multinomial-dm)/n, alpha0))
		}
	}
	s := sweepOf(counts, nil, alphas)
	checkTable(t, tableOf(s, counts, s.NewByBin()), want)
}

func TestByBlock(t *testing.T) {
	type group struct {
		name    string
		members []int
	}
	rowGroups := []group{{"NA", []int{2, 4}}, {"a", []int{1, 5}}, {"b", []int{0, 3}}}
	check := func(colSheet string, colGroups ...group) {
		want := []string{"row_group col_group total deviance sum_squares nnz alpha0"}
		for _, rows := range rowGroups {
			for _, cols := range colGroups {
				for _, alpha0 := range alphas {
					var total, terms, squares, nonzeros float64
					for _, i := range rows.members {
						for _, j := range cols.members {
							total += counts[i][j]
							terms += termAt(i, j, alpha0)
							squares += math.Abs(termAt(i, j, alpha0))
							nonzeros += min(counts[i][j], 1)
						}
					}
					want = append(want, line(rows.name, cols.name, total, 2*terms, squares, nonzeros, alpha0))
				}
			}
		}
		s := sweepOf(counts, nil, alphas)
		checkTable(t, tableOf(s, counts, s.NewByBlock(sheetOf("r0\tb\nr1\ta\nr3\tb\nr5\ta\n"), sheetOf(colSheet))), want)
	}
	check("0\ty\n1\tx\n3\ty\n", group{"NA", []int{2}}, group{"x", []int{1}}, group{"y", []int{0, 3}})
	check("", group{"all", []int{0, 1, 2, 3}})
}

// logNB is the log probability of a row as independent negative binomials of mean nπ.
func logNB(row []float64, sizeOf func(share float64) float64) (sum float64) {
	for j, x := range row {
		mu, size := Sum(row)*counts.Shares()[j], sizeOf(counts.Shares()[j])
		if math.IsInf(size, 1) {
			sum += x*math.Log(mu) - mu - LogGamma(x+1)
		} else {
			sum += LogGamma(x+size) - LogGamma(size) - LogGamma(x+1) + size*math.Log(size/(size+mu)) + x*math.Log(mu/(size+mu))
		}
	}
	return sum
}

func TestSummary(t *testing.T) {
	for theta, sizeOf := range map[normalize.Theta]func(float64) float64{
		2:                            func(float64) float64 { return 2 },
		normalize.Theta(math.Inf(1)): func(float64) float64 { return math.Inf(1) },
		normalize.ThetaMatched:       func(share float64) float64 { return 3 * share },
	} {
		var total, dm, multinomial, nb, deviances float64
		for i, row := range counts {
			total += Sum(row)
			dm += LogDM(Scaled(counts.Shares(), 3), row)
			multinomial += logMultinomial(counts.Shares(), row)
			nb += logNB(row, sizeOf)
			deviances += deviance(i, 3)
		}
		logLik := func(name string, sum float64) []string {
			return []string{line(name, sum), line(name+"_per_row", sum/6), line(name+"_per_count", sum/total)}
		}
		s := sweepOf(counts, nil, nil)
		summary := s.NewSummary()
		summary.NB = theta
		checkTable(t, tableOf(s, counts, summary), slices.Concat(
			[]string{"alpha0 3", "rows 6", line("total", total)},
			logLik("loglik", dm), logLik("multinomial_loglik", multinomial), logLik("nb_loglik", nb),
			[]string{line("deviance", deviances), "unseen_entries 0", "unseen_total 0"}))
		gotDM, gotMultinomial := summary.PerCount()
		Near(t, "per count", gotDM, dm/total, 1e-9)
		Near(t, "multinomial per count", gotMultinomial, multinomial/total, 1e-9)
		Near(t, "rows", summary.Rows(), 6, 0)
	}
}

// The first row has counts on a feature that the model never saw, and the second has no others.
func TestSummaryOfSeveralConcentrationsWithoutUnseenCounts(t *testing.T) {
	want := []string{"alpha0 rows total loglik loglik_per_row loglik_per_count multinomial_loglik " +
		"multinomial_loglik_per_row multinomial_loglik_per_count deviance unseen_entries unseen_total"}
	for _, alpha0 := range alphas {
		dm, multinomial := LogDM(Scaled(counts.Shares(), alpha0), counts[0]), logMultinomial(counts.Shares(), counts[0])
		want = append(want, line(alpha0, 1, 12, dm, dm, dm/12, multinomial, multinomial, multinomial/12, deviance(0, alpha0), 2, 7))
	}
	s := sweepOf(counts, nil, alphas)
	checkTable(t, tableOf(s, Matrix{{1, 2, 9, 0, 3}, {0, 0, 0, 0, 4}}, s.NewSummary()), want)
}

func TestTreeScoresEachSplit(t *testing.T) {
	tree := Must(dmcore.NewTree([]string{"root", "left", "0", "1", "right", "2"}, []uint32{0, 0, 1, 1, 0, 4}))
	m := Matrix{{1, 2, 9}, {5, 0, 3}, {0, 0, 4}}
	s := sweepOf(m, tree, nil)
	summary := s.NewSummary()
	Check(s.Run(passOf(m), summary))
	var want float64
	for _, row := range m {
		want += LogDM([]float64{1, 2}, []float64{row[0] + row[1], row[2]}) + LogDM([]float64{2.25, 0.75}, row[:2])
	}
	got, _ := summary.PerCount()
	Near(t, "log-likelihood", got, want/24, 1e-9)

	// Neither the root nor an only child has a line.
	var branches []string
	for _, text := range slices.Collect(strings.Lines(tableOf(s, m, s.NewByCol())))[1:] {
		branches = append(branches, strings.Join(strings.Fields(text)[:2], "="))
	}
	slices.Sort(branches)
	if want := []string{"0=6", "1=2", "left=8", "right=16"}; !slices.Equal(branches, want) {
		t.Errorf("the branches' totals are %v, want %v", branches, want)
	}
}

type fixedScorer Scorer

func (s fixedScorer) NewScorer() Scorer { return Scorer(s) }

func TestRunReturnsAScorersError(t *testing.T) {
	fault := errors.New("fault")
	for name, scorer := range map[string]fixedScorer{
		"Add":   {Add: func(*Row) error { return fault }, Flush: func() error { return nil }},
		"Flush": {Add: func(*Row) error { return nil }, Flush: func() error { return fault }},
	} {
		if err := sweepOf(counts, nil, nil).Run(passOf(counts), scorer); !errors.Is(err, fault) {
			t.Errorf("%s: got %v", name, err)
		}
	}
}
