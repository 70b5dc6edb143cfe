// Package diff compares two groups of rows, feature by feature.
package diff

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"dmkit/internal/base/table"
	"dmkit/internal/cli"
	"dmkit/pkg/triplet"
)

// Sides says which rows are compared. An empty B is all the other groups.
type Sides struct {
	Sheet *table.Sheet
	A, B  string
}

const (
	sideA = iota
	sideB
	neither
)

func (s *Sides) of(group string) int {
	switch {
	case group == s.A:
		return sideA
	case group != "" && (s.B == "" || group == s.B):
		return sideB
	}
	return neither
}

// Only returns a Pass over the rows of the two sides, which fails if one has none.
func (s *Sides) Only(env *cli.Env, pass triplet.Pass) triplet.Pass {
	return func(newWorker func() triplet.Worker) error {
		var shares []map[string]int64
		err := pass.Then(func() triplet.Worker {
			rows := map[string]int64{}
			shares = append(shares, rows)
			return func(b *triplet.Batch) error {
				b.Rows = slices.DeleteFunc(b.Rows, func(row triplet.Row) bool {
					group := s.Sheet.Group(row.Key)
					rows[group]++
					return s.of(group) == neither
				})
				return nil
			}
		})(newWorker)
		if err != nil {
			return err
		}
		rows := map[string]int64{}
		for _, share := range shares {
			for group, n := range share {
				rows[group] += n
			}
		}
		return s.check(env, rows)
	}
}

func (s *Sides) check(env *cli.Env, rows map[string]int64) error {
	var sides [3]int64
	var groups []string
	for _, group := range slices.Sorted(maps.Keys(rows)) {
		if sides[s.of(group)] += rows[group]; group != "" && len(groups) < 50 {
			groups = append(groups, fmt.Sprintf("%q (%d rows)", group, rows[group]))
		}
	}
	choices := "; check --group-by, or choose from " + strings.Join(groups, ", ")
	switch {
	case len(groups) == 0:
		return fmt.Errorf("%s: none of the %d rows has a group; the sheet's keys begin %s, and must be the row keys", s.Sheet.Name, rows[""], s.Sheet.FirstKeys())
	case sides[sideA] == 0:
		return fmt.Errorf("%s: no row is in the group %q%s", s.Sheet.Name, s.A, choices)
	case sides[sideB] == 0 && s.B != "":
		return fmt.Errorf("%s: no row is in the group %q%s", s.Sheet.Name, s.B, choices)
	case sides[sideB] == 0:
		return fmt.Errorf("%s: no row is in any group but %q%s", s.Sheet.Name, s.A, choices)
	case rows[""] > 0:
		env.Notef("skipped %d rows that have no group in %s", rows[""], s.Sheet.Name)
	}
	return nil
}
