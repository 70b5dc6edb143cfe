package wide

import (
	"math"
	"slices"

	"dmkit/internal/base/textio"
)

// A columnProfile is what the first lines of data show of one column.
type columnProfile struct {
	index   int
	heading string
	cells   [][]byte
	values  []float64 // NaN where a cell is no number

	// Each cell is one of these three, or looks like a number without being one.
	numbers, words, missing int
	// Of the numbers.
	zeros, fractions, negatives int
	sum                         float64
}

// profileColumn describes column j of lines. A line that ends before it has an empty cell.
func profileColumn(lines [][][]byte, j int, heading string, sep byte) *columnProfile {
	c := &columnProfile{index: j, heading: heading}
	c.cells = make([][]byte, len(lines))
	c.values = make([]float64, len(lines))
	for i, fields := range lines {
		if j < len(fields) {
			c.cells[i] = fields[j]
		}
		c.values[i] = c.count(c.cells[i], sep)
	}
	return c
}

// count tallies a cell, and returns its value.
func (c *columnProfile) count(cell []byte, sep byte) float64 {
	v, _, isNumber := textio.Number(cell, sep)
	if !isNumber {
		if textio.IsMissing(cell) {
			c.missing++
		} else if isWord(cell) {
			c.words++
		}
		return math.NaN()
	}
	c.numbers++
	c.sum += v
	switch {
	case v == 0:
		c.zeros++
	case v < 0:
		c.negatives++
	case v != math.Trunc(v):
		c.fractions++
	}
	return v
}

func isWord(cell []byte) bool { return len(cell) > 0 && !textio.LooksNumeric(cell) }

func hasWord(cells [][]byte) bool { return slices.ContainsFunc(cells, isWord) }

func (c *columnProfile) isEmpty() bool {
	return !slices.ContainsFunc(c.cells, func(cell []byte) bool { return len(cell) > 0 })
}

// isText reports whether words outnumber the other cells. One line is too few to tell a column
// of text from a mistake.
func (c *columnProfile) isText() bool { return len(c.cells) > 1 && 2*c.words > len(c.cells)-c.missing }

func (c *columnProfile) isNumeric() bool { return c.numbers > 0 && !c.isText() }

// isWhole reports whether all of its numbers could be counts.
func (c *columnProfile) isWhole() bool { return c.fractions+c.negatives == 0 }

func (c *columnProfile) mean() float64 { return c.sum / float64(c.numbers) }

func (c *columnProfile) zeroShare() float64 { return float64(c.zeros) / float64(c.numbers) }

func (c *columnProfile) isConstant() bool {
	const fewest = 3
	return len(c.values) >= fewest && !slices.ContainsFunc(c.values, func(v float64) bool { return v != c.values[0] })
}

// isDistinct reports whether every line has a cell of its own.
func (c *columnProfile) isDistinct() bool {
	return c.repeats() == 0 && !slices.Contains(c.texts(), "")
}

// isRun reports whether the values count up by one, from 0 or 1.
func (c *columnProfile) isRun() bool {
	if len(c.values) == 0 || c.values[0] != 0 && c.values[0] != 1 {
		return false
	}
	for i, v := range c.values {
		if v != c.values[0]+float64(i) {
			return false
		}
	}
	return true
}

// longRun is more lines than counts would go up by one for by chance.
const longRun = 6

// unnamedHeading is what a program puts above an index, which need not be a run once it was filtered or sorted.
var unnamedHeading = anyCase(`^(|unnamed: ?\d+(\.\d+)?|\.\.\.\d+)$`)

// isRowNumbers reports whether the column numbers the lines.
func (c *columnProfile) isRowNumbers() bool {
	if c.isRun() {
		return len(c.cells) >= longRun || indexHeading.MatchString(c.heading)
	}
	whole := c.numbers == len(c.cells) && c.isWhole()
	return whole && unnamedHeading.MatchString(c.heading) && c.isDistinct()
}

// texts returns the cells.
func (c *columnProfile) texts() []string {
	texts := make([]string, len(c.cells))
	for i, cell := range c.cells {
		texts[i] = string(cell)
	}
	return texts
}

// repeats returns the number of cells that an earlier one equals.
func (c *columnProfile) repeats() int {
	distinct := slices.Compact(slices.Sorted(slices.Values(c.texts())))
	return len(c.cells) - len(distinct)
}

func (c *columnProfile) mostlyRepeats() bool { return 2*c.repeats() >= len(c.cells) }

// isDeterminedBy reports whether lines with the same key have the same cell.
func (c *columnProfile) isDeterminedBy(key *columnProfile) bool {
	return countPairs(key, c) == len(key.cells)-key.repeats()
}

// countPairs returns the number of distinct pairs of cells in two columns.
func countPairs(a, b *columnProfile) int {
	pairs := map[[2]string]bool{}
	for i := range a.cells {
		pairs[[2]string{string(a.cells[i]), string(b.cells[i])}] = true
	}
	return len(pairs)
}

func firstColumn(columns []*columnProfile, is func(*columnProfile) bool) *columnProfile {
	j := slices.IndexFunc(columns, is)
	if j < 0 {
		return nil
	}
	return columns[j]
}

// firstHeaded returns the first column that has one of the words in its heading, or nil.
func firstHeaded(columns []*columnProfile, words []string) *columnProfile {
	return firstColumn(columns, func(c *columnProfile) bool { return hasWordOf(c.heading, words) })
}
