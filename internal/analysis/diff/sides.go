package diff

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"dmkit/internal/base/advice"
	"dmkit/internal/base/table"
	"dmkit/pkg/triplet"
)

// Sides says which rows are compared: those that the sheet puts in group A, with those
// in group B. An empty B is all the other groups.
type Sides struct {
	Sheet *table.Sheet
	A, B  string
}

const (
	sideA = iota
	sideB
	neither
)

// noGroup is what a sheet gives for a row that it has no group for.
const noGroup = ""

func (s *Sides) of(group string) int {
	switch {
	case group == s.A:
		return sideA
	case group != noGroup && (s.B == "" || group == s.B):
		return sideB
	}
	return neither
}

// groupSizes counts rows by their group.
type groupSizes map[string]int64

// Only returns a Pass over the rows of the two sides, which fails if one has none.
func (s *Sides) Only(pass triplet.Pass, notes advice.Notes) triplet.Pass {
	return func(newWorker func() triplet.Worker) error {
		var byWorker []groupSizes
		filtered := pass.Then(func() triplet.Worker {
			own := groupSizes{}
			byWorker = append(byWorker, own)
			return s.newFilter(own)
		})
		if err := filtered(newWorker); err != nil {
			return err
		}

		sizes := groupSizes{}
		for _, own := range byWorker {
			for group, rows := range own {
				sizes[group] += rows
			}
		}
		if err := s.check(sizes); err != nil {
			return err
		}
		if sizes[noGroup] > 0 {
			notes.Addf("skipped %d rows that have no group in %s", sizes[noGroup], s.Sheet.Name)
		}
		return nil
	}
}

// newFilter returns a Worker that counts every row in sizes, and drops those of neither side.
func (s *Sides) newFilter(sizes groupSizes) triplet.Worker {
	return func(b *triplet.Batch) error {
		b.Rows = slices.DeleteFunc(b.Rows, func(row triplet.Row) bool {
			group := s.Sheet.Group(row.Key)
			sizes[group]++
			return s.of(group) == neither
		})
		return nil
	}
}

// check fails if a side has no row.
func (s *Sides) check(sizes groupSizes) error {
	var rows [neither + 1]int64
	for group, size := range sizes {
		rows[s.of(group)] += size
	}
	name := s.Sheet.Name
	choices := sizes.list()
	switch {
	case choices == "":
		return fmt.Errorf("%s: none of the %d rows has a group; the sheet's keys begin %s, and must be the row keys",
			name, sizes[noGroup], s.Sheet.FirstKeys())
	case rows[sideA] == 0:
		return advice.Errorf(ChooseGroup, "%s: no row is in the group %q", name, s.A).With(choices)
	case rows[sideB] == 0 && s.B != "":
		return advice.Errorf(ChooseGroup, "%s: no row is in the group %q", name, s.B).With(choices)
	case rows[sideB] == 0:
		return advice.Errorf(ChooseGroup, "%s: no row is in any group but %q", name, s.A).With(choices)
	}
	return nil
}

// list names the first groups with their sizes, for a message.
func (sizes groupSizes) list() string {
	const maxListed = 50
	var listed []string
	for _, group := range slices.Sorted(maps.Keys(sizes)) {
		if group != noGroup && len(listed) < maxListed {
			listed = append(listed, fmt.Sprintf("%q (%d rows)", group, sizes[group]))
		}
	}
	return strings.Join(listed, ", ")
}
