package report

import (
	"cmp"
	"slices"

	"dmkit/internal/analysis/score"
)

// tableLength is the most lines that a table of the page has.
const tableLength = 10

// addIfTop adds item to top, which holds the tableLength largest items so far, in
// descending order of value. Of equal items, the earlier ranks higher.
func addIfTop[T any](top []T, item T, value func(T) float64) []T {
	qualifies := len(top) < tableLength || value(item) > value(top[tableLength-1])
	if !qualifies {
		return top
	}
	top = append(top, item)
	slices.SortStableFunc(top, func(a, b T) int { return cmp.Compare(value(b), value(a)) })
	return top[:min(len(top), tableLength)]
}

// A scoredRow is a line of the table of rows.
type scoredRow struct {
	Rank  int // from 1
	Key   string
	Group string // "" for none
	Total int64
	// LogE is the log e-value against the null.
	LogE float64
}

func (r scoredRow) nonconformity() float64 { return r.LogE }
func (r scoredRow) shallowness() float64   { return -float64(r.Total) }

// A scoredFeature is a line of the table of features, or with a tree of branches.
type scoredFeature struct {
	Key string
	score.ColScore
}

func (f scoredFeature) variance() float64 { return f.PearsonVariance }

// mostVariableFeatures returns those whose clipped Pearson residuals vary most.
func (a *analysis) mostVariableFeatures() []scoredFeature {
	var top []scoredFeature
	for key := range uint32(a.model.Keys().Len()) {
		feature := scoredFeature{Key: a.model.Key(key), ColScore: a.cols.Score(key, 0)}
		if feature.Nonzeros > 0 {
			top = addIfTop(top, feature, scoredFeature.variance)
		}
	}
	return top
}

// strangestRows returns the rows with the most evidence against the null, with their groups.
func (a *analysis) strangestRows() []scoredRow {
	rows := slices.Clone(a.rows.nonconforming)
	for i := range rows {
		rows[i].Rank = i + 1
		if a.opts.Groups != nil {
			rows[i].Group = a.opts.Groups.Group(rows[i].Key)
		}
	}
	return rows
}
