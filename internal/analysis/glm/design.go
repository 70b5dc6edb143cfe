package glm

import (
	"cmp"
	"encoding/binary"
	"fmt"
	"math"
	"slices"

	"dmkit/internal/base/label"
)

// A Variable is a factor or a number, with a value for each row.
type Variable struct {
	Name   string
	Levels []string  // of a factor
	Values []float64 // of a number
}

// A Design is the matrix Z. Its columns are the levels of the largest factor, or a constant if there is no
// factor, then the other variables' columns, and last the tested one, scaled to a range of 1.
type Design struct {
	levels, others int
	patterns       []pattern // the distinct rows of Z, in the order of their levels
	rowPatterns    []int
	testedRange    float64
}

// A pattern is a row of Z, and the rows of counts that have it.
type pattern struct {
	level   int
	entries []entry // one for each of the other variables, in the order of their columns
	rows    []int
}

type entry struct {
	column int
	value  float64
}

func (d *Design) width() int                 { return d.levels + d.others }
func (d *Design) patternOf(row int) *pattern { return &d.patterns[d.rowPatterns[row]] }

func (d *Design) tested(row int) float64 {
	entries := d.patternOf(row).entries
	return entries[len(entries)-1].value
}

// ResidualDF returns the degrees of freedom that are left.
func (d *Design) ResidualDF() int { return len(d.rowPatterns) - d.width() }

// A ConfoundedError says that a variable adds nothing to others.
type ConfoundedError struct {
	Name     string
	IsTested bool
	// By are the fewest others that determine it. There are none if it is the same in all rows.
	By []string
}

func (e *ConfoundedError) Error() string {
	if len(e.By) == 0 {
		return fmt.Sprintf("%.60q is the same in all rows", e.Name)
	}
	return fmt.Sprintf("%.60q is confounded with %s", e.Name, label.Few(e.By, len(e.By)))
}

// maxOthers bounds the columns beside the largest factor, since a feature's work follows their cube.
const maxOthers = 1000

// NewDesign returns the design of a constant, the covariates, and the tested number. Factors may overlap in
// part, but a variable that others determine wholly is a [ConfoundedError].
func NewDesign(covariates []Variable, tested Variable) (*Design, error) {
	variables := slices.Clone(covariates)
	slices.SortStableFunc(variables, func(a, b Variable) int { return b.CountLevels() - a.CountLevels() })
	variables = append(variables, tested)
	columns := 0
	for _, v := range variables[1:] {
		columns += max(v.CountLevels(), 1)
	}
	if columns > maxOthers {
		return nil, fmt.Errorf("beside %.60q the design has %d columns, past the limit of %d; "+
			"check that the factors are the right ones", variables[0].Name, columns, maxOthers)
	}

	d, idle := build(variables)
	if idle >= 0 {
		return nil, explain(variables[idle], variables[:idle], idle == len(covariates))
	}
	d.testedRange = slices.Max(tested.Values) - slices.Min(tested.Values)
	return d, nil
}

// explain finds which of the earlier variables it takes to determine v.
func explain(v Variable, earlier []Variable, isTested bool) error {
	needed := slices.Clone(earlier)
	for i := len(needed) - 1; i >= 0; i-- {
		without := slices.Concat(needed[:i], needed[i+1:])
		_, idle := build(slices.Concat(without, []Variable{v}))
		if idle >= 0 {
			needed = without
		}
	}
	err := &ConfoundedError{Name: v.Name, IsTested: isTested}
	for _, other := range needed {
		err.By = append(err.By, other.Name)
	}
	return err
}

// CountLevels returns the number of distinct ones, which is 0 for a number.
func (v Variable) CountLevels() int {
	var levels label.Dict
	for _, level := range v.Levels {
		levels.Add(level)
	}
	return levels.Len()
}

// encode returns each row's entry in the variable's own columns, and the number of those.
// A number is centred, and scaled to a range of 1.
func (v Variable) encode() (entries []entry, columns int) {
	var levels label.Dict
	for _, level := range v.Levels {
		column, _ := levels.Add(level)
		entries = append(entries, entry{column: int(column), value: 1})
	}
	if v.Levels != nil {
		return entries, levels.Len()
	}
	lo, hi := slices.Min(v.Values), slices.Max(v.Values)
	for _, value := range v.Values {
		entries = append(entries, entry{value: (value - (lo+hi)/2) / cmp.Or(hi-lo, 1)})
	}
	return entries, 1
}

// build returns the design of variables, of which the first is the largest factor if any is one. It leaves out
// the columns that earlier ones determine. idle is the first variable that keeps none, or -1.
func build(variables []Variable) (d *Design, idle int) {
	d = &Design{levels: 1}
	rows := make([]pattern, len(variables[0].Levels)+len(variables[0].Values))
	var owners []int // of each other column, as an index into variables
	for i, v := range variables {
		entries, columns := v.encode()
		if i == 0 && columns > 1 {
			d.levels = columns
			for row, z := range entries {
				rows[row].level = z.column
			}
			continue
		}
		for row, z := range entries {
			rows[row].entries = append(rows[row].entries, entry{column: len(owners) + z.column, value: z.value})
		}
		owners = append(owners, slices.Repeat([]int{i}, columns)...)
	}
	d.others = len(owners)
	d.setPatterns(rows)

	kept := make([]bool, len(variables))
	kept[0] = d.levels > 1
	for _, column := range d.keepIndependent() {
		kept[owners[column]] = true
	}
	return d, slices.Index(kept, false)
}

// setPatterns gathers the rows that are alike.
func (d *Design) setPatterns(rows []pattern) {
	places := map[string]int{}
	var key []byte
	d.rowPatterns = make([]int, len(rows))
	order := make([]int, len(rows))
	for row := range order {
		order[row] = row
	}
	slices.SortStableFunc(order, func(a, b int) int { return rows[a].level - rows[b].level })
	for _, row := range order {
		p := rows[row]
		key = binary.AppendUvarint(key[:0], uint64(p.level))
		for _, z := range p.entries {
			key = binary.AppendUvarint(key, uint64(z.column))
			key = binary.LittleEndian.AppendUint64(key, math.Float64bits(z.value))
		}
		at, known := places[string(key)]
		if !known {
			at = len(d.patterns)
			places[string(key)] = at
			d.patterns = append(d.patterns, p)
		}
		d.patterns[at].rows = append(d.patterns[at].rows, row)
		d.rowPatterns[row] = at
	}
}

// keepIndependent drops the other columns that earlier ones determine, and returns the former places of the rest.
func (d *Design) keepIndependent() (kept []int) {
	const collinear = 1e-10 // of a column's sum of squares
	gram := newSystem(d.levels, d.others)
	var distinct []*pattern
	var repeats []float64
	for i := range d.patterns {
		distinct = append(distinct, &d.patterns[i])
		repeats = append(repeats, float64(len(d.patterns[i].rows)))
	}
	gram.add(newMatrix(distinct), repeats, make([]float64, len(repeats)))
	squares := make([]float64, d.others)
	for column := range squares {
		squares[column] = gram.pivot(column)
	}
	gram.factor(func(column int) float64 { return collinear * squares[column] })
	for column := range d.others {
		if !math.IsInf(gram.pivot(column), 1) {
			kept = append(kept, column)
		}
	}

	d.others = len(kept)
	for _, p := range d.patterns {
		for k, z := range p.entries {
			column, isKept := slices.BinarySearch(kept, z.column)
			if isKept {
				p.entries[k].column = column
			} else { // a zero in the column before, so that the entries stay in order
				p.entries[k] = entry{column: max(column-1, 0)}
			}
		}
	}
	return kept
}
