package diff

import (
	"bufio"
	"cmp"
	"fmt"
	"math"
	"slices"

	"dmkit/internal/analysis/score"
	"dmkit/internal/base/table"
	"dmkit/internal/cli"
	"dmkit/internal/pipeline"
	"dmkit/pkg/triplet"
)

// Options say how to test.
type Options struct {
	Variance Variance
	MinCount float64
	Digits   int
}

// fewRows is the most rows, on both sides together, that count as few replicates.
const fewRows = 30

// Write compares the sides, of which pass must have the only rows, and writes the table.
func Write(env *cli.Env, w *bufio.Writer, pass triplet.Pass, null *pipeline.Null, sides *Sides, opts Options) error {
	m := null.Model
	sums := newMoments(m, sides)
	losses, err := score.Run(null, pass, sums)
	if err == nil {
		err = null.Report(losses, env.Remark)
	}
	if err != nil {
		return err
	}

	features := make([]feature, m.Keys().Len())
	for col := range m.Cols {
		if c := &m.Cols[col]; m.Splits(&m.Blocks[c.Block]) {
			features[c.Key].add(c, [...]sample{sums.sample(col, sideA), sums.sample(col, sideB)}, opts.Variance)
		}
	}
	var tested []*feature
	for i := range features {
		f := &features[i]
		if f.z, f.p, f.q = math.NaN(), math.NaN(), math.NaN(); f.variance > 0 && f.abundance() >= opts.MinCount {
			tested = append(tested, f)
		}
	}
	if null.Stratified() && !slices.ContainsFunc(features, func(f feature) bool { return f.variance > 0 }) {
		return fmt.Errorf("%s: no stratum has rows of both groups, so they cannot be compared within strata; drop --strata, or pick another column", sides.Sheet.Name)
	}
	test(env, tested, opts.Variance, sums.rows(sideA)+sums.rows(sideB))
	adjust(tested)

	t := table.NewWriter(w, opts.Digits, "col", "log2fc", "log2fc_shrunk", "z", "p", "q", "mean_a", "mean_b", "share_a", "share_b")
	for key, f := range features {
		if f.compared {
			t.Real(m.Key(uint32(key)), f.log2FC(), f.log2FCShrunk(), f.z, f.p, f.q,
				f.counts[sideA]/sums.rows(sideA), f.counts[sideB]/sums.rows(sideB), f.counts[sideA]/f.totals[sideA], f.counts[sideB]/f.totals[sideB])
		}
	}
	return nil
}

// test sets each feature's z.
func test(env *cli.Env, features []*feature, variance Variance, rows float64) {
	z := func(f *feature) float64 { return f.contrast / math.Sqrt(f.precision) }
	switch {
	case variance != Feature || len(features) == 0:
	case rows > fewRows:
		z = (*feature).ownZ
	case slices.ContainsFunc(features, func(f *feature) bool { return f.within.freedom > 0 }):
		testModerated(features)
		return
	default:
		env.Note("warning: without replicates no feature's variance is known, so all have the DM's; read p as a ranking only")
		z = func(f *feature) float64 { return f.statistic(1) }
	}
	for _, f := range features {
		f.z = z(f)
	}
}

// adjust sets the two-sided p-values, and Benjamini and Hochberg's q-values.
func adjust(features []*feature) {
	for _, f := range features {
		f.p = math.Erfc(math.Abs(f.z) / math.Sqrt2)
	}
	slices.SortFunc(features, func(a, b *feature) int { return cmp.Compare(a.p, b.p) })
	q := 1.0
	for rank, f := range slices.Backward(features) {
		q = min(q, f.p*float64(len(features))/float64(rank+1))
		f.q = q
	}
}
