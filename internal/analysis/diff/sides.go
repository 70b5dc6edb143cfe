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

// sides says which rows are compared: those that the sheet puts in group A, with those
// in group B. An empty B is all the other groups.
type sides struct {
	Sheet  *sheet.Grouping
	Strata *sheet.Grouping // may be nil
	A, B   string
}

const (
	sideA = iota
	sideB
	neither
)

// noGroup is what a sheet gives for a row that it has no group for.
const noGroup = ""

func (s *sides) of(group string) int {
	switch {
	case group == s.A:
		return sideA
	case group != noGroup && (s.B == "" || group == s.B):
		return sideB
	}
	return neither
}

func (s *sides) ofRow(key string) int { return s.of(s.Sheet.Group(key)) }

// admits reports whether the rows of a group take part. Until A is chosen, any group could be that.
func (s *sides) admits(group string) bool {
	return group != noGroup && (s.A == "" || s.of(group) != neither)
}

// A census counts rows by their group, in all and in each stratum.
type census struct {
	sizes  groupSizes
	strata map[string]groupSizes // empty without strata
}

func newCensus() *census { return &census{sizes: groupSizes{}, strata: map[string]groupSizes{}} }

// count adds a row to c, and returns its group.
func (s *sides) count(c *census, key string) string {
	group := s.Sheet.Group(key)
	c.sizes[group]++
	if s.Strata != nil {
		stratum := s.Strata.Group(key)
		if c.strata[stratum] == nil {
			c.strata[stratum] = groupSizes{}
		}
		c.strata[stratum][group]++
	}
	return group
}

// only returns a Pass over the rows that take part. When its first run has ended, it shows all rows to counted.
func (s *sides) only(pass triplet.Pass, counted func(*census) error) triplet.Pass {
	isFirst := true
	return func(newWorker func() triplet.Worker) error {
		if !isFirst {
			admitted := func(row *triplet.Row) bool { return s.admits(s.Sheet.Group(row.Key)) }
			return steps.KeepRows(pass, admitted)(newWorker)
		}
		isFirst = false
		c := newCensus()
		counting := steps.InOrder(pass, func(b *triplet.Batch) error {
			b.Rows = slices.DeleteFunc(b.Rows, func(row triplet.Row) bool { return !s.admits(s.count(c, row.Key)) })
			return nil
		})
		if err := counting(newWorker); err != nil {
			return err
		}
		return counted(c)
	}
}

// candidates returns the groups that have rows, but for s.B, in the order of keys. Each can be A in turn.
func (s *sides) candidates(sizes groupSizes) ([]string, error) {
	groups := slices.SortedFunc(maps.Keys(sizes), label.Compare)
	groups = slices.DeleteFunc(groups, func(group string) bool { return group == noGroup || group == s.B })
	first := sides{Sheet: s.Sheet, B: s.B}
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
	return groups, nil
}

// describeEach says which groups are compared in turn.
func (s *sides) describeEach(sizes groupSizes, notes advice.Notes) {
	b := "all the others"
	if s.B != "" {
		b = strconv.Quote(s.B)
	}
	notes.Addf("the groups are %s; each is compared with %s", sizes.list(), b)
}

// rowsBySide adds up sizes.
func (s *sides) rowsBySide(sizes groupSizes) (rows [neither + 1]int64) {
	for group, size := range sizes {
		rows[s.of(group)] += size
	}
	return rows
}

// compared returns the rows of the two sides in the strata that have both, and by stratum the others.
func (s *sides) compared(c *census) (shared, apart groupSizes) {
	if s.Strata == nil {
		return c.sizes, nil
	}
	shared, apart = groupSizes{}, groupSizes{}
	for stratum, sizes := range c.strata {
		rows := s.rowsBySide(sizes)
		if rows[sideA] > 0 && rows[sideB] > 0 {
			for group, size := range sizes {
				shared[group] += size
			}
		} else if rows[sideA]+rows[sideB] > 0 {
			apart[stratum] = rows[sideA] + rows[sideB]
		}
	}
	return shared, apart
}

// arePairs reports whether three strata or more have rows of both sides, and none has two of one side.
func (s *sides) arePairs(c *census) bool {
	const fewest = 3
	pairs := 0
	for _, sizes := range c.strata {
		rows := s.rowsBySide(sizes)
		if rows[sideA] > 0 && rows[sideB] > 0 {
			pairs++
			if rows[sideA]+rows[sideB] > 2 {
				return false
			}
		}
	}
	return pairs >= fewest
}

// describe says which rows are compared, unless none are.
func (s *sides) describe(c *census, notes advice.Notes) {
	shared, _ := s.compared(c)
	inB := maps.Clone(shared)
	maps.DeleteFunc(inB, func(group string, _ int64) bool { return s.of(group) != sideB })
	b := inB.list()
	if len(inB) > 1 {
		b = fmt.Sprintf("%d rows of %d groups: %s", inB.total(), len(inB), b)
	}
	if b != "" {
		notes.Addf("A is %s; B is %s", groupSizes{s.A: shared[s.A]}.list(), b)
	}
	s.noteApart(c, notes)
}

// noteApart tells of the rows that have nothing to be compared with, unless that is all of them.
func (s *sides) noteApart(c *census, notes advice.Notes) {
	shared, apart := s.compared(c)
	if len(apart) > 0 && len(shared) > 0 {
		notes.Addf("left out %d rows, in strata that have only one of the two sides: %s", apart.total(), apart.list())
	}
}

func (s *sides) noteUngrouped(sizes groupSizes, notes advice.Notes) {
	if sizes[noGroup] > 0 {
		notes.Addf("skipped %d rows that have no group in %s", sizes[noGroup], s.Sheet.Name)
	}
}

// groupSizes counts rows by their group.
type groupSizes map[string]int64

// check fails if a side has no row.
func (s *sides) check(sizes groupSizes) error {
	rows := s.rowsBySide(sizes)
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

func (s *sides) aloneError(group string, sizes groupSizes) error {
	return fmt.Errorf("%s: no row is in any group but %q; check --group-by, or choose from %s",
		s.Sheet.Name, group, sizes.list())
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
