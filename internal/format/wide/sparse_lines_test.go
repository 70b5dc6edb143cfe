package wide

import (
	"slices"
	"strings"
	"testing"

	"dmkit/internal/base/fileio"
	"dmkit/internal/base/textio"
	"dmkit/internal/format/source"
	"dmkit/internal/steps"
	"dmkit/pkg/triplet"
)

func FuzzSparseLines(f *testing.F) {
	f.Add("0 1:2 4:1\n1,2 qid:3 2:1 # remark\n-1\n")
	f.Add("2 0:2 3:1\n0\n1 4:3\n")
	f.Fuzz(func(t *testing.T, text string) {
		file, err := fileio.NewInput("corpus", strings.NewReader(text))
		if err != nil || !isSparse([]byte(text)) {
			return
		}
		m := &source.Matrix{Name: file.Name, File: file}
		if OpenSparse(m) != nil {
			return
		}
		_ = steps.Run(m.Pass, func(b *triplet.Batch) error { // the text may well be refused
			for _, row := range b.Rows {
				if slices.ContainsFunc(row.Values, func(v float64) bool { return v == 0 || !textio.IsCount(v) }) {
					t.Errorf("row %s has the values %v", row.Key, row.Values)
				}
			}
			return nil
		})
	})
}
