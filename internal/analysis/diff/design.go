package diff

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"dmkit/internal/analysis/glm"
	"dmkit/internal/base/label"
	"dmkit/internal/base/sheet"
)

// testedVariable returns the slope, or 1 for side A and 0 for B.
func (s *subset) testedVariable() glm.Variable {
	v := glm.Variable{Name: cmp.Or(s.Slope.Heading, s.Groups.Heading), Values: make([]float64, len(s.rows))}
	for i, row := range s.rows {
		key := s.store.Keys[row]
		if s.sides == nil {
			v.Values[i], _ = s.Slope.Number(key) // only rows with a number were stored
		} else if s.sides.ofRow(key) == sideA {
			v.Values[i] = 1
		}
	}
	return v
}

// covariateVariables returns the strata and the covariates, of which each row must have a value.
func (s *subset) covariateVariables() ([]glm.Variable, error) {
	var variables []glm.Variable
	if s.Strata.given() {
		v := glm.Variable{Name: s.Strata.Heading}
		for _, row := range s.rows {
			key := s.store.Keys[row]
			if s.Strata.Group(key) == noGroup {
				return nil, fmt.Errorf("row %.60q: %s has no value of %.60q for it; fill it in, "+
					"or leave the row out with dm-convert --rows", key, s.Strata.Name, v.Name)
			}
			v.Levels = append(v.Levels, s.Strata.Group(key))
		}
		variables = append(variables, v)
	}
	for _, c := range s.covariates() {
		v := glm.Variable{Name: c.Name}
		for _, row := range s.rows {
			level, value, err := c.Entry(s.store.Keys[row], s.store.Totals[row])
			if err != nil {
				return nil, fmt.Errorf("row %.60q: %w", s.store.Keys[row], err)
			}
			if c.Kind == sheet.Factor {
				v.Levels = append(v.Levels, c.Levels.Key(level))
			} else {
				v.Values = append(v.Values, value)
			}
		}
		variables = append(variables, v)
	}
	return variables, nil
}

// keepInformativeRows drops the rows that say nothing of what is tested: those in strata with only one side,
// and those that are alone in their level of a factor. If none were left, the design's error says more.
func (s *subset) keepInformativeRows() error {
	if _, err := s.covariateVariables(); err != nil {
		return err
	}
	if s.sides != nil && s.Strata.given() {
		counted := s.census()
		s.sides.noteApart(counted, s.opts.Notes)
		_, apart := s.sides.compared(counted)
		if apart.total() < int64(len(s.rows)) {
			isApart := func(row int) bool { return apart[s.Strata.Group(s.store.Keys[row])] > 0 }
			s.rows = slices.DeleteFunc(s.rows, isApart)
		}
	}
	for _, column := range s.factorColumns() {
		sizes := groupSizes{}
		for _, row := range s.rows {
			sizes[column.Group(s.store.Keys[row])]++
		}
		maps.DeleteFunc(sizes, func(_ string, rows int64) bool { return rows > 1 })
		if len(sizes) > 0 && len(sizes) < len(s.rows) {
			s.opts.Notes.Addf("left out %d rows that are alone in their %.60q: %s", len(sizes), column.Heading,
				label.Few(slices.SortedFunc(maps.Keys(sizes), label.Compare), 3))
			s.rows = slices.DeleteFunc(s.rows, func(row int) bool { return sizes[column.Group(s.store.Keys[row])] > 0 })
		}
	}
	return nil
}

func (s *subset) factorColumns() []Column {
	var columns []Column
	for _, c := range s.covariates() {
		if c.Kind == sheet.Factor {
			columns = append(columns, Column{Grouping: c.Sheet, Heading: c.Name})
		}
	}
	return columns
}

// design returns that of the subset's rows, and words that describe it.
func (s *subset) design() (*glm.Design, string, error) {
	if err := s.checkReplicates(); err != nil {
		return nil, "", untestableError{err}
	}
	covariates, err := s.covariateVariables()
	if err != nil {
		return nil, "", err
	}
	tested := s.testedVariable()
	design, err := glm.NewDesign(covariates, tested)
	confounded, isConfounded := errors.AsType[*glm.ConfoundedError](err)
	// One part of a study may lack what tells two covariates apart. The test loses nothing by that.
	for isConfounded && !confounded.IsTested && s.Within.given() {
		s.opts.Notes.Addf("%w, and is left out of the design", err)
		covariates = slices.DeleteFunc(covariates, func(v glm.Variable) bool { return v.Name == confounded.Name })
		design, err = glm.NewDesign(covariates, tested)
		confounded, isConfounded = errors.AsType[*glm.ConfoundedError](err)
	}
	switch {
	case isConfounded && confounded.IsTested && confounded.By == nil:
		err = fmt.Errorf("%w, so there is nothing to test; check the sheet", err)
	case isConfounded && confounded.IsTested:
		err = fmt.Errorf("%w, so their effects cannot be told apart; drop that from the design, "+
			"or add rows in which they differ", err)
	case isConfounded:
		err = fmt.Errorf("%w, so it adds nothing to the design; drop it", err)
	case err != nil:
		return nil, "", err
	case design.ResidualDF() < 1:
		err = fmt.Errorf("the design leaves none of the %d rows as a replicate; drop a covariate, "+
			"or rank the features without a design, by --test proportions", len(s.rows))
	}
	if err != nil {
		return nil, "", untestableError{err}
	}
	return design, describeDesign(covariates, tested, design), nil
}

// checkReplicates asks for two rows on each side of one part of a study, and otherwise for one.
// A slope takes three rows.
func (s *subset) checkReplicates() error {
	if s.sides == nil && len(s.rows) < 3 {
		return fmt.Errorf("%d rows are too few for a slope", len(s.rows))
	}
	if s.sides == nil {
		return nil
	}
	least := int64(1)
	if s.Within.given() {
		least = 2
	}
	rows := s.sides.rowsBySide(s.census().sizes)
	if min(rows[sideA], rows[sideB]) < least {
		return fmt.Errorf("%d rows in A and %d in B are too few replicates", rows[sideA], rows[sideB])
	}
	return nil
}

func describeDesign(covariates []glm.Variable, tested glm.Variable, design *glm.Design) string {
	var terms []string
	for _, v := range covariates {
		term := v.Name
		if v.Levels != nil {
			term += fmt.Sprintf(" (%d levels)", v.CountLevels())
		}
		terms = append(terms, term)
	}
	terms = append(terms, tested.Name+" (tested)")
	return fmt.Sprintf("the design is %s; %d rows leave %d degrees of freedom",
		strings.Join(terms, " + "), len(tested.Values), design.ResidualDF())
}
