package wide

import (
	"cmp"
	"math"
	"slices"
)

// The rule for columns that are unlike the samples. On 17 public tables it found all of 51 planted
// columns of positions, lengths and exon counts, and no sample.
const (
	// A table is sparse if its median column has more zeros than this.
	sparseShare = 0.2
	// Samples agree if the median correlation of a column's ranks with the others' is above this.
	agreement = 0.4
	// With fewer lines than this, a lack of zeros or of correlation may well be chance.
	enoughLines = 20
)

// peers are the columns that are taken for samples, against which a column is judged.
type peers struct {
	columns []*columnProfile

	zeroShare   float64 // of the median column
	level       float64 // the mean of the median column
	highest     float64 // the largest mean
	mostlyWhole bool    // most have nothing but counts
	complete    bool    // none has a missing value

	// These take a sort of every column, so they wait until they are needed.
	rankSums    []float64 // by line
	correlation float64   // of the median column
}

func newPeers(columns []*columnProfile) *peers {
	p := &peers{columns: columns, complete: true}
	var zeroShares, means []float64
	whole := 0
	for _, c := range columns {
		zeroShares = append(zeroShares, c.zeroShare())
		means = append(means, c.mean())
		p.highest = max(p.highest, c.mean())
		p.complete = p.complete && c.missing == 0
		if c.fractions+c.negatives == 0 {
			whole++
		}
	}
	p.zeroShare = median(zeroShares)
	p.level = median(means)
	p.mostlyWhole = 2*whole > len(columns)
	return p
}

// oddity says how a column stands out from its peers, of which it may be one. It is "" if it does not.
func (p *peers) oddity(c *columnProfile) string {
	const farAbove = 10 // times the median column, in a table too short for the other signs
	switch {
	case p.mostlyWhole && c.negatives > 0:
		return "it has negative values"
	case p.mostlyWhole && c.fractions > 1 && 2*c.fractions > c.numbers-c.zeros:
		return "it has fractions, where they have counts"
	case c.zeros > 0:
		return ""
	case len(c.cells) < enoughLines && c.mean() > farAbove*max(p.level, 1):
		return "its values are far larger"
	case len(c.cells) < enoughLines:
		return ""
	}
	return p.oddityWithoutZeros(c)
}

func (p *peers) oddityWithoutZeros(c *columnProfile) string {
	if p.zeroShare > sparseShare {
		return "it has no zeros, where they have many"
	}
	r := p.correlationOf(c)
	if p.correlation > agreement && r < p.correlation/2 {
		return "its values do not go with theirs"
	}
	return ""
}

// disown reports whether a column that is no peer, and whose heading has raised a suspicion,
// behaves unlike the samples. With the heading against it, lesser signs are enough.
func (p *peers) disown(c *columnProfile) bool {
	const aboveAll = 3 // times the deepest sample
	switch {
	case len(p.columns) == 0, p.oddity(c) != "":
		return true
	case p.complete && c.missing > 0, p.mostlyWhole && c.fractions > 0:
		return true
	case c.isConstant() && c.zeros == 0, c.mean() > aboveAll*max(p.highest, 1):
		return true
	}
	// A few lengths of 0 do not make a sample.
	hardlyAnyZeros := c.zeroShare() <= p.zeroShare/10
	return len(c.cells) >= enoughLines && hardlyAnyZeros && p.oddityWithoutZeros(c) != ""
}

// welcome reports whether a column has counts that rise and fall with the samples' as closely as
// theirs do. Then it is a sample, however deep.
func (p *peers) welcome(c *columnProfile) bool {
	const nearly = 0.8 // of the median correlation
	if len(p.columns) == 0 || len(c.cells) < enoughLines || !c.isWhole() || c.missing > 0 {
		return false
	}
	r := p.correlationOf(c)
	return p.correlation > agreement && r >= nearly*p.correlation
}

func (p *peers) has(c *columnProfile) bool { return slices.Contains(p.columns, c) }

// correlationOf returns that of a column's ranks with the sum of the other peers' ranks.
func (p *peers) correlationOf(c *columnProfile) float64 {
	if p.rankSums == nil {
		p.rankAll()
	}
	return p.againstOthers(ranksOf(c.values), p.has(c))
}

func (p *peers) rankAll() {
	p.rankSums = make([]float64, len(p.columns[0].values))
	ranks := make([][]float64, len(p.columns))
	for j, c := range p.columns {
		ranks[j] = ranksOf(c.values)
		for i, rank := range ranks[j] {
			p.rankSums[i] += rank
		}
	}
	if len(p.columns) == 1 {
		p.correlation = 1 // a lone sample agrees with itself
		return
	}
	correlations := make([]float64, len(ranks))
	for j := range ranks {
		correlations[j] = p.againstOthers(ranks[j], true)
	}
	p.correlation = median(correlations)
}

// againstOthers returns the correlation of ranks with the peers' sums, which may include them.
// It is 0 if either is constant.
func (p *peers) againstOthers(ranks []float64, included bool) float64 {
	var xx, xy, yy float64 // ranks are centred, and so are their sums
	for i, x := range ranks {
		y := p.rankSums[i]
		if included {
			y -= x
		}
		xx += x * x
		xy += x * y
		yy += y * y
	}
	if xx*yy == 0 {
		return 0
	}
	return xy / math.Sqrt(xx*yy)
}

// ranksOf returns the rank of each value, less the mean rank. Equal values share theirs.
func ranksOf(values []float64) []float64 {
	order := make([]int, len(values))
	for i := range order {
		order[i] = i
	}
	slices.SortFunc(order, func(a, b int) int { return cmp.Compare(values[a], values[b]) })

	ranks := make([]float64, len(values))
	for lo := 0; lo < len(order); {
		hi := lo + 1
		for hi < len(order) && cmp.Compare(values[order[hi]], values[order[lo]]) == 0 {
			hi++
		}
		for _, i := range order[lo:hi] {
			ranks[i] = float64(lo+hi-len(order)) / 2
		}
		lo = hi
	}
	return ranks
}

// median returns the lower median, or 0 of no values. It sorts them.
func median(values []float64) float64 {
	if len(values) == 0 {
		return 0
	}
	slices.Sort(values)
	return values[(len(values)-1)/2]
}
