package diff

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"dmkit/internal/base/advice"
	"dmkit/internal/base/label"
	"dmkit/internal/base/sheet"
	"dmkit/internal/steps"
	"dmkit/pkg/triplet"
)

// Sides says which rows are compared: those that the sheet puts in group A, with those
// in group B. An empty B is all the other groups.
type Sides struct {
	Sheet *sheet.Grouping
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

// Only returns a Pass over the rows of the two sides, which fails if one has none. The first
// time that it runs, it tells notes what the sides are.
func (s *Sides) Only(pass triplet.Pass, notes advice.Notes) triplet.Pass {
	described := false
	return func(newWorker func() triplet.Worker) error {
		sizes, err := s.filter(pass, newWorker)
		if err != nil {
			return err
		}
		if err := s.check(sizes); err != nil {
			return err
		}
		if !described {
			s.describe(sizes, notes)
			described = true
		}
		return nil
	}
}

// Groups returns the groups that have rows in one run of pass, but for s.B, in the order of keys.
// Each can be A in turn. s.A is not used.
func (s *Sides) Groups(pass triplet.Pass, notes advice.Notes) ([]string, error) {
	sizes, err := s.filter(pass, steps.Discard)
	if err != nil {
		return nil, err
	}
	groups := slices.SortedFunc(maps.Keys(sizes), label.Compare)
	groups = slices.DeleteFunc(groups, func(group string) bool { return group == noGroup || group == s.B })
	first := Sides{Sheet: s.Sheet, B: s.B}
	switch {
	case len(groups) > 0:
		first.A = groups[0]
	case sizes.list() != "":
		return nil, s.aloneError(s.B, sizes)
	}
	if err := first.check(sizes); err != nil {
		return nil, err
	}
	if s.B == "" && sizes.lookLikeMeasurements() {
		return nil, fmt.Errorf("%s: its column has %d values for %d rows, too many to be groups; "+
			"name the column of groups with --group-by", s.Sheet.Name, len(groups), sizes.total()-sizes[noGroup])
	}
	b := "all the others"
	if s.B != "" {
		b = strconv.Quote(s.B)
	}
	notes.Addf("the groups are %s; each is compared with %s", sizes.list(), b)
	s.noteUngrouped(sizes, notes)
	return groups, nil
}

// filter runs pass on the rows of the two sides, and counts all rows.
func (s *Sides) filter(pass triplet.Pass, newWorker func() triplet.Worker) (groupSizes, error) {
	sizes := groupSizes{}
	filtered := steps.InOrder(pass, func(b *triplet.Batch) error {
		b.Rows = slices.DeleteFunc(b.Rows, func(row triplet.Row) bool {
			group := s.Sheet.Group(row.Key)
			sizes[group]++
			return s.of(group) == neither
		})
		return nil
	})
	return sizes, filtered(newWorker)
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
		return fmt.Errorf("%s: no row is in the group %q; check --group-by, or choose from %s", name, s.A, choices)
	case rows[sideB] == 0 && s.B != "":
		return fmt.Errorf("%s: no row is in the group %q; check --group-by, or choose from %s", name, s.B, choices)
	case rows[sideB] == 0:
		return s.aloneError(s.A, sizes)
	}
	return nil
}

func (s *Sides) aloneError(group string, sizes groupSizes) error {
	return fmt.Errorf("%s: no row is in any group but %q; check --group-by, or choose from %s",
		s.Sheet.Name, group, sizes.list())
}

// describe says which rows are compared.
func (s *Sides) describe(sizes groupSizes, notes advice.Notes) {
	inB := maps.Clone(sizes)
	maps.DeleteFunc(inB, func(group string, _ int64) bool { return s.of(group) != sideB })
	b := inB.list()
	if len(inB) > 1 {
		b = fmt.Sprintf("%d rows of %d groups: %s", inB.total(), len(inB), b)
	}
	notes.Addf("A is %s; B is %s", groupSizes{s.A: sizes[s.A]}.list(), b)
	s.noteUngrouped(sizes, notes)
}

// noteUngrouped tells of rows without a group.
func (s *Sides) noteUngrouped(sizes groupSizes, notes advice.Notes) {
	if sizes[noGroup] > 0 {
		notes.Addf("skipped %d rows that have no group in %s", sizes[noGroup], s.Sheet.Name)
	}
}

func (sizes groupSizes) total() int64 {
	var rows int64
	for _, size := range sizes {
		rows += size
	}
	return rows
}

// lookLikeMeasurements reports whether the groups are many and hardly repeat, like depths or coordinates.
func (sizes groupSizes) lookLikeMeasurements() bool {
	const many = 100
	groups := int64(len(sizes))
	return groups > many && 2*groups > sizes.total()-sizes[noGroup]
}

// list names the first groups with their sizes, for a message.
func (sizes groupSizes) list() string {
	const maxListed = 50
	var listed []string
	for _, group := range slices.SortedFunc(maps.Keys(sizes), label.Compare) {
		if group != noGroup {
			listed = append(listed, fmt.Sprintf("%q (%d rows)", group, sizes[group]))
		}
	}
	if len(listed) > maxListed {
		listed = append(listed[:maxListed], fmt.Sprintf("and %d more", len(listed)-maxListed))
	}
	return strings.Join(listed, ", ")
}
