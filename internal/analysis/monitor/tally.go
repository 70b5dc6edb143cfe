package monitor

import (
	"dmkit/internal/pipeline"
	"dmkit/pkg/dmcore"
)

// A tally counts the rows that were taken. [pipeline.Null.Losses] would not do: it counts
// a row each time that it is split, and also the rows that were judged after a stop.
type tally struct {
	rows   int64
	total  float64 // of all counts, seen or not
	unseen pipeline.Losses
}

func (t *tally) add(row *dmcore.Split) {
	t.rows++
	t.total += float64(row.Total + row.UnseenTotal)
	t.unseen.Entries += int64(row.UnseenEntries)
	t.unseen.Counts += float64(row.UnseenTotal)
	t.unseen.Share = t.unseen.Counts / t.total
}

// matchesFit reports whether m was fitted on just as many rows and counts, and so most
// likely on these.
func (t *tally) matchesFit(m *dmcore.Model) bool {
	size := m.Size()
	return size.Rows == t.rows && float64(size.Total) == t.total
}
