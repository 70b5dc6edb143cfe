package scores

import (
	"bufio"
	"cmp"
	"io"

	"dmkit/internal/base/advice"
	"dmkit/internal/base/label"
	"dmkit/internal/base/parallel"
	"dmkit/internal/base/sheet"
	"dmkit/internal/base/table"
	"dmkit/internal/format/h5ad"
	"dmkit/internal/format/h5write"
)

// Update lets change overwrite the scores of each row, in parallel.
func (t *Table) Update(change func(row int, scores []float64)) error {
	return parallel.RangeInOrder(t.Rows(), RowsPerRead, func() (func(lo, hi int) error, func()) {
		var encoded []byte
		return func(lo, hi int) error {
			rows, err := t.Scores(lo, hi)
			if err != nil {
				return err
			}
			encoded = encoded[:0]
			for i, scores := range rows {
				change(lo+i, scores)
				encoded = appendScores(encoded, scores)
			}
			_, err = t.spool.WriteAt(encoded, t.offset(lo))
			return err
		}, func() {}
	})
}

// WriteText writes the table with the columns that it came with. A write error stays in w.
func (t *Table) WriteText(w *bufio.Writer, digits int) error {
	table.NewWriter(w, digits, t.headings...)
	keys := t.Keys()
	return parallel.RangeInOrder(t.Rows(), RowsPerRead, func() (func(lo, hi int) error, func()) {
		lines := &table.Buffer{Digits: digits}
		work := func(lo, hi int) error {
			rows, err := t.Scores(lo, hi)
			for i, scores := range rows {
				lines.Text(keys.Key(uint32(lo + i)))
				t.addCells(lines, lo+i, scores)
				lines.End()
			}
			return err
		}
		return work, func() { _ = lines.MoveTo(w) }
	})
}

func (t *Table) addCells(line *table.Buffer, row int, scores []float64) {
	written := 0 // of the scores
	for j, column := range t.others {
		before := column - 1 - j
		line.Reals(scores[written:before]...).Text(t.other[j].Values[row])
		written = before
	}
	line.Reals(scores[written:]...)
}

// An AnnData is a file of that format to write.
type AnnData struct {
	Out io.Writer
	// Content has what goes with the scores.
	h5ad.Content
	// HasScores says that Into has these scores already.
	HasScores bool
}

// WriteAnnData writes the scores as X_pca and the other columns as obs. A Target gets only dm-pca's clusters of those.
func (t *Table) WriteAnnData(file AnnData, notes advice.Notes) error {
	content := file.Content
	content.Rows = axis{t.Keys()}
	content.Cols = axis{label.Of()}
	parts := t.stored
	if len(parts) != 1 || len(parts[0].Keys) < t.Rows() {
		parts = append(parts, &sheet.Table{Keys: label.Keys(t.Keys(), 0), Columns: t.other})
	}
	content.Obs = sheet.Join(parts)
	if file.HasScores {
		return h5ad.Write(file.Out, content, "", notes)
	}
	if at := content.Obs.Index(ClusterHeading); at >= 0 && content.Into != nil {
		clusters := &sheet.Table{Keys: content.Obs.Keys, Columns: content.Obs.Columns[at : at+1]}
		content.NewObs = sheet.Beside(clusters, content.NewObs, notes)
	}

	var rows [][]float64 // those that were read last
	var readErr error
	k := int64(t.Components())
	score := func(i int64) float64 {
		row := int(i / k)
		if i%(k*RowsPerRead) == 0 && readErr == nil {
			rows, readErr = t.Scores(row, min(row+RowsPerRead, t.Rows()))
		}
		if readErr != nil {
			return 0
		}
		return rows[row%RowsPerRead][i%k]
	}
	content.Obsm = []h5ad.Entry{{Name: "X_pca", Value: h5write.Reals(score, int64(t.Rows()), k)}}
	writeErr := h5ad.Write(file.Out, content, "", notes)
	return cmp.Or(readErr, writeErr)
}

// An axis is an [h5ad.Axis] of listed keys.
type axis struct{ keys *label.List }

func (a axis) Len() int64             { return int64(a.keys.Len()) }
func (a axis) Key(place int64) string { return a.keys.Key(uint32(place)) }

func (a axis) Find(key string) (int64, bool) {
	id, ok := a.keys.Find(key)
	return int64(id), ok
}
