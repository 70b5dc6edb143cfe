package pipeline

import (
	"iter"

	"dmkit/pkg/dmcore"
)

// FittedOn reports whether some rows are those that m was fitted on, as far as m can tell:
// each of its features has the same sum in them, and is in as many. features yields every
// name once, as [dmcore.Stats.Features] does. Those that m lacks do not count, since a fit on
// a tree may have left them out.
//
// The number of rows and their total would not do: all tables rarefied alike share those.
func FittedOn(m *dmcore.Model, features iter.Seq2[string, dmcore.Size]) bool {
	fitted := map[string]dmcore.Size{}
	for i := range m.Cols {
		c := &m.Cols[i]
		if m.Below(c) != nil {
			continue
		}
		name := m.Key(c.Key)
		size := fitted[name] // a feature has a column in each group that has it
		size.Rows += c.Rows
		size.Total += c.Sum
		fitted[name] = size
	}
	matches := 0
	for name, size := range features {
		want, known := fitted[name]
		if known && size.Rows == want.Rows && size.Total == want.Total {
			matches++
		}
	}
	return matches == len(fitted)
}
