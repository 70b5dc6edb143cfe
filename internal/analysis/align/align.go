// Package align moves like rows of different batches onto each other, by their mutual neighbours.
//
// A regression matches the batches' means, so it splits identical rows when the batches hold different
// kinds. Pairs do not. The result is a small model of centres and shifts, which is fitted on a sample and
// then moves each row by itself. docs/explore.md has the steps, and test/oracles/align.py defines them.
package align

import (
	"fmt"
	"slices"
	"strings"

	"dmkit/internal/base/advice"
	"dmkit/internal/base/fileio"
	"dmkit/internal/base/label"
	"dmkit/internal/base/random"
	"dmkit/internal/base/sheet"
	"dmkit/internal/format/scores"
)

// Options say what to align.
type Options struct {
	// Batches are columns of a sheet. Rows that agree in all are one batch, so without any all rows are.
	Batches []*sheet.Grouping
	// Against, if not nil, is one more batch, which is held still.
	Against  *scores.Table
	Seed     int64
	Notes    advice.Notes
	Progress fileio.Progress
}

const (
	// The sample has about sampleRows, but a batch gives leastOfBatch if it has them.
	sampleRows   = 10000
	leastOfBatch = 250
	// mostBatches bounds the linear systems, whose work follows their cube.
	mostBatches = 1000
)

// Rows changes the scores of t to the aligned ones.
func Rows(t *scores.Table, opts Options) error {
	batchOf, names, err := findBatches(t, opts.Batches)
	if err != nil {
		return err
	}
	sizes := make([]int, len(names))
	for _, b := range batchOf {
		sizes[b]++
	}
	if opts.Against != nil {
		if err := t.CheckAgainst(opts.Against); err != nil {
			return err
		}
		sizes = append(sizes, opts.Against.Rows())
	}
	if len(sizes) == 1 {
		opts.Notes.Addf("warning: all rows are of the one batch %.60q, so the scores are as they were", names[0])
		return nil
	}

	limit := sampleLimit(sizes)
	samples, err := drawSamples(t, batchOf, sizes[:len(names)], limit, opts.Seed)
	if err != nil {
		return err
	}
	if opts.Against != nil {
		oneBatch := make([]uint32, opts.Against.Rows())
		reference, err := drawSamples(opts.Against, oneBatch, sizes[len(names):], limit, opts.Seed)
		if err != nil {
			return err
		}
		samples = append(samples, reference...)
	}
	f := newFitter(samples, sizes, opts.Against != nil)
	if err := f.fit(opts.Seed, opts.Progress); err != nil {
		return err
	}
	f.report(names, opts.Notes)
	return t.Update(func(row int, point []float64) { f.move(point, int(batchOf[row])) })
}

// findBatches numbers them in the order of their first rows.
func findBatches(t *scores.Table, columns []*sheet.Grouping) (batchOf []uint32, names []string, err error) {
	batchOf = make([]uint32, t.Rows())
	if len(columns) == 0 {
		return batchOf, []string{t.Name}, nil
	}
	if err := columns[0].Keys.Choose(t.AllKeys); err != nil {
		return nil, nil, err
	}
	numbers := map[string]uint32{}
	values := make([]string, len(columns))
	for row := range batchOf {
		key := t.Keys().Key(uint32(row))
		for i, column := range columns {
			values[i] = column.Group(key)
		}
		if slices.Contains(values, "") {
			return nil, nil, fmt.Errorf("row %.60q: %s has no batch for it; fill it in, or leave the row out. "+
				"The sheet's keys begin %s", key, columns[0].Name, columns[0].FirstKeys())
		}
		joined := strings.Join(values, "\t")
		if _, known := numbers[joined]; !known {
			numbers[joined] = uint32(len(names))
			names = append(names, strings.Join(values, "|"))
		}
		batchOf[row] = numbers[joined]
	}
	if len(names) > mostBatches || len(names) > 2 && len(names) == t.Rows() {
		return nil, nil,
			fmt.Errorf("%s: there are %d batches for %d rows, such as %s, and the limit is %d, of more than "+
				"a row each; name the right column with --group-by", columns[0].Name, len(names), t.Rows(),
				label.Few(names, 3), mostBatches)
	}
	return batchOf, names, nil
}

// sampleLimit returns the most rows that a batch gives. What the small ones lack, the others make up.
func sampleLimit(sizes []int) int {
	left := sampleRows
	for i, size := range slices.Sorted(slices.Values(sizes)) {
		share := left / (len(sizes) - i)
		if size > share {
			return max(share, leastOfBatch)
		}
		left -= size
	}
	return sampleRows
}

// drawSamples returns for each batch the scores of up to limit rows, in their order. Each row is taken with the
// chance of the rows that are still wanted over those that are left.
func drawSamples(t *scores.Table, batchOf []uint32, sizes []int, limit int, seed int64) ([][]point, error) {
	r := random.New(seed, "alignment sample")
	samples := make([][]point, len(sizes))
	left := slices.Clone(sizes)
	err := t.Each(func(row int, p []float64) {
		b := batchOf[row]
		if r.IntN(left[b]) < limit-len(samples[b]) {
			samples[b] = append(samples[b], slices.Clone(p))
		}
		left[b]--
	})
	return samples, err
}
