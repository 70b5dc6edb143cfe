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
	minCorrelation = 0.4
	// With fewer lines than this, a lack of zeros or of correlation may well be chance.
	enoughLines = 20
)

// A sampleBaseline is the columns that are taken for samples, against which a column is judged.
type sampleBaseline struct {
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

func newSampleBaseline(columns []*columnProfile) *sampleBaseline {
	b := &sampleBaseline{columns: columns, complete: true}
	var zeroShares, means []float64
	whole := 0
	for _, c := range columns {
		zeroShares = append(zeroShares, c.zeroShare())
		means = append(means, c.mean())
		b.highest = max(b.highest, c.mean())
		b.complete = b.complete && c.missing == 0
		if c.isWhole() {
			whole++
		}
	}
	b.zeroShare = median(zeroShares)
	b.level = median(means)
	b.mostlyWhole = 2*whole > len(columns)
	return b
}

// anomaly says how a column stands out from the baseline, of which it may be part. It is "" if it does not.
func (b *sampleBaseline) anomaly(c *columnProfile) string {
	const farAbove = 10 // times the median column, in a table too short for the other signs
	switch {
	case b.mostlyWhole && c.negatives > 0:
		return "it has negative values"
	case b.mostlyWhole && c.fractions > 1 && 2*c.fractions > c.numbers-c.zeros:
		return "it has fractions, where they have counts"
	case c.zeros > 0:
		return ""
	case len(c.cells) < enoughLines && c.mean() > farAbove*max(b.level, 1):
		return "its values are far larger"
	case len(c.cells) < enoughLines:
		return ""
	}
	return b.anomalyWithoutZeros(c)
}

func (b *sampleBaseline) anomalyWithoutZeros(c *columnProfile) string {
	if b.zeroShare > sparseShare {
		return "it has no zeros, where they have many"
	}
	r := b.correlationOf(c)
	if b.correlation > minCorrelation && r < b.correlation/2 {
		return "its values do not go with theirs"
	}
	return ""
}

// isOutlier reports whether a column outside the baseline, whose heading suggests an annotation,
// behaves unlike the samples. With the heading against it, lesser signs are enough.
func (b *sampleBaseline) isOutlier(c *columnProfile) bool {
	const aboveAll = 3 // times the deepest sample
	switch {
	case len(b.columns) == 0, b.anomaly(c) != "":
		return true
	case b.complete && c.missing > 0, b.mostlyWhole && c.fractions > 0:
		return true
	case c.isConstant() && c.zeros == 0, c.mean() > aboveAll*max(b.highest, 1):
		return true
	}
	// A few lengths of 0 do not make a sample.
	hardlyAnyZeros := c.zeroShare() <= b.zeroShare/10
	return len(c.cells) >= enoughLines && hardlyAnyZeros && b.anomalyWithoutZeros(c) != ""
}

// isCorrelated reports whether a column has counts that rise and fall with the samples' as closely as
// theirs do. Then it is a sample, however deep.
func (b *sampleBaseline) isCorrelated(c *columnProfile) bool {
	const nearly = 0.8 // of the median correlation
	if len(b.columns) == 0 || len(c.cells) < enoughLines || !c.isWhole() || c.missing > 0 {
		return false
	}
	r := b.correlationOf(c)
	return b.correlation > minCorrelation && r >= nearly*b.correlation
}

func (b *sampleBaseline) has(c *columnProfile) bool { return slices.Contains(b.columns, c) }

// sumsTo reports whether a column is the sum of the other samples in each line.
func (b *sampleBaseline) sumsTo(total *columnProfile) bool {
	for i, v := range total.values {
		var sum float64
		for _, c := range b.columns {
			if c != total && !math.IsNaN(c.values[i]) {
				sum += c.values[i]
			}
		}
		if math.Abs(sum-v) > 1e-9*sum { // estimated counts have fractions
			return false
		}
	}
	return true
}

// correlationOf returns that of a column's ranks with the sum of the other samples' ranks.
func (b *sampleBaseline) correlationOf(c *columnProfile) float64 {
	if b.rankSums == nil {
		b.rankAll()
	}
	return b.rankCorrelation(ranksOf(c.values), b.has(c))
}

func (b *sampleBaseline) rankAll() {
	b.rankSums = make([]float64, len(b.columns[0].values))
	ranks := make([][]float64, len(b.columns))
	for j, c := range b.columns {
		ranks[j] = ranksOf(c.values)
		for i, rank := range ranks[j] {
			b.rankSums[i] += rank
		}
	}
	if len(b.columns) == 1 {
		b.correlation = 1 // a lone sample agrees with itself
		return
	}
	correlations := make([]float64, len(ranks))
	for j := range ranks {
		correlations[j] = b.rankCorrelation(ranks[j], true)
	}
	b.correlation = median(correlations)
}

// rankCorrelation returns the correlation of ranks with the baseline's rank sums, which may include them.
// It is 0 if either is constant.
func (b *sampleBaseline) rankCorrelation(ranks []float64, included bool) float64 {
	var xx, xy, yy float64 // ranks are centred, and so are their sums
	for i, x := range ranks {
		y := b.rankSums[i]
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

// ranksOf returns the rank of each value, minus the mean rank. Equal values share theirs.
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
