package dmcore_test

import (
	"math"
	"os"
	"slices"
	"testing"

	. "dmkit/internal/testkit"
	"dmkit/pkg/dmcore"
	"dmkit/pkg/triplet"
)

// BenchmarkKernel times the kernel and its yardsticks on the counts that
// BENCH_COUNTS names. scripts/bench runs it.
func BenchmarkKernel(b *testing.B) {
	path := os.Getenv("BENCH_COUNTS")
	if path == "" {
		path = "../../testdata/counts.tsv.zst"
	}
	var rows []triplet.Row
	var names *triplet.Labels
	var gate triplet.Gate
	tally := dmcore.NewTally(nil)
	keep := func(batch *triplet.Batch) error {
		names = batch.Cols
		for _, row := range batch.Rows {
			rows = append(rows, triplet.Row{Cols: slices.Clone(row.Cols), Values: slices.Clone(row.Values)})
			if err := tally.Add("", row.Cols, row.Values); err != nil {
				return err
			}
		}
		return nil
	}
	Check(Must(triplet.Open([]string{path}, triplet.Options{})).Each(func() triplet.Worker {
		return func(batch *triplet.Batch) error { return batch.InOrder(&gate, func() error { return keep(batch) }) }
	}))
	model := Must(dmcore.Fit(tally.Stats(names.Key), dmcore.FitOptions{}))
	splitter, kernel, alpha0 := dmcore.NewSplitter(model), dmcore.NewKernel(model), model.Fit.Shared.Alpha0
	var parts []dmcore.Part
	for _, row := range rows {
		p := Must(splitter.Split(0, names, row.Cols, row.Values)).Parts[0]
		p.Cols = slices.Clone(p.Cols)
		parts = append(parts, p)
	}

	out := make([]float64, len(model.Cols))
	run := func(name string, transform func(p *dmcore.Part)) {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				for i := range parts {
					transform(&parts[i])
				}
			}
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N)/float64(model.Size().Nonzeros), "ns/nonzero")
		})
	}
	run("residuals", func(p *dmcore.Part) { kernel.Residuals(p, out) })
	run("log1p", func(p *dmcore.Part) {
		for i, x := range p.Counts {
			out[i] = math.Log1p(x)
		}
	})
	run("lgamma", func(p *dmcore.Part) {
		for i, x := range p.Counts {
			own, null := alpha0*x/float64(p.Total), alpha0*model.Cols[p.Cols[i]].Share
			term := LogGamma(x+own) - LogGamma(own) - LogGamma(x+null) + LogGamma(null)
			out[i] = math.Copysign(math.Sqrt(math.Abs(term)), term)
		}
	})
}
