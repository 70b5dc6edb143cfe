package diff

import (
	"cmp"
	"slices"

	"dmkit/internal/base/random"
	"dmkit/internal/pipeline"
	"dmkit/internal/steps"
	"dmkit/pkg/dmcore"
	"dmkit/pkg/triplet"
)

// flatNull returns the null behind log2fc_shrunk. The statistics of deep counts grow with the rows, since
// few are alike. So past a bound, α0 is fitted to every so many rows, and only the shares to all.
func (s *subset) flatNull() (*pipeline.Null, error) {
	const (
		deepCount       = 20
		mostDeepEntries = 400_000
	)
	var deepEntries int64
	for _, row := range s.rows {
		if entries := s.store.Entries(row); s.store.Totals[row] >= deepCount*float64(entries) {
			deepEntries += entries
		}
	}
	const fewestRows = 16
	taken := max(int(int64(len(s.rows))*mostDeepEntries/max(deepEntries, 1)), fewestRows)
	if taken >= len(s.rows) {
		return s.nullOf(s.store.Rows(s.rows), nil)
	}
	// The rows are drawn at random, since their order may follow the groups.
	some := slices.Clone(s.rows)
	random.New(1, "rows for alpha0").Shuffle(len(some), func(i, j int) { some[i], some[j] = some[j], some[i] })
	null, err := s.nullOf(s.store.Rows(some[:taken]), nil)
	if err != nil || null.Name != "" { // a model that was given has a name
		return null, err
	}

	totals := make([]float64, s.store.Cols.Len())
	err = steps.Run(s.store.Rows(s.rows), func(b *triplet.Batch) error {
		for _, row := range b.Rows {
			for i, col := range row.Cols {
				totals[col] += row.Values[i]
			}
		}
		return nil
	})
	var sum triplet.Builder
	for col, total := range totals {
		if total > 0 {
			sum.Add(uint32(col), total)
		}
	}
	tally := dmcore.NewTally(nil)
	if err := cmp.Or(err, tally.Add("", sum.Cols, sum.Values)); err != nil {
		return nil, err
	}
	m, err := dmcore.Fit(tally.Stats(s.store.Cols.Key), dmcore.FitOptions{Alpha0: null.Model.Blocks[0].Alpha0})
	if err != nil {
		return nil, err
	}
	return pipeline.NewNull(m, nil), nil
}
