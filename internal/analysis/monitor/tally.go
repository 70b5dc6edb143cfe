package monitor

import (
	"dmkit/internal/base/buffer"
	"dmkit/internal/pipeline"
	"dmkit/pkg/dmcore"
	"dmkit/pkg/triplet"
)

// A tally counts the rows that were taken. [pipeline.Null.Losses] would not do: it counts
// a row each time that it is split, and also the rows that were judged after a stop.
type tally struct {
	rows   int64
	total  float64 // of all counts, seen or not
	unseen pipeline.Losses

	names    *triplet.Labels
	features []dmcore.Size // by the stream's column
}

func (t *tally) add(judged *judgedRow) {
	t.addFeatures(judged.batch, judged.index)
	row := &judged.split
	t.rows++
	t.total += float64(row.Total + row.UnseenTotal)
	t.unseen.Entries += int64(row.UnseenEntries)
	t.unseen.Counts += float64(row.UnseenTotal)
	t.unseen.Share = t.unseen.Counts / t.total
}

// addFeatures counts the entries of row i, which by now are those that the model has seen.
func (t *tally) addFeatures(b *triplet.Batch, i int) {
	t.names = b.Cols
	t.features = buffer.Extend(t.features, b.Cols.Len())
	row := &b.Rows[i]
	for j, col := range row.Cols {
		t.features[col].Rows++
		t.features[col].Total += int64(row.Values[j])
	}
}

// matchesFit reports whether m was fitted on these rows.
func (t *tally) matchesFit(m *dmcore.Model) bool {
	return pipeline.FittedOn(m, func(yield func(string, dmcore.Size) bool) {
		for col, size := range t.features {
			if !yield(t.names.Key(uint32(col)), size) {
				return
			}
		}
	})
}
