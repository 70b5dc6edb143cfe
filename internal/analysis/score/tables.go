package score

import (
	"bufio"
	"cmp"
	"maps"
	"math"
	"slices"

	"dmkit/internal/base/parallel"
	"dmkit/internal/base/table"
	"dmkit/pkg/dmcore"
)

// Each table has a line for every candidate, which its last column tells apart.
func (s *Sweep) alpha0(candidate int) float64 { return s.Candidates[candidate].Model.Fit.Shared.Alpha0 }

// ByRow writes each row's score as it goes.
type ByRow struct {
	*Sweep
	w      *bufio.Writer
	digits int
}

// NewByRow starts the table.
func (s *Sweep) NewByRow(w *bufio.Writer, digits int) *ByRow {
	table.NewWriter(w, digits, "row", "total", "loglik", "deviance", "multinomial_loglik", "alpha0")
	return &ByRow{s, w, digits}
}

// NewScorer implements Measure.
func (b *ByRow) NewScorer() Scorer {
	buf := table.Buffer{Digits: b.digits}
	return Scorer{
		Add: func(r *Row) error {
			multinomial := r.LogLik(&b.multinomial)
			for i := range b.Candidates {
				c := &b.Candidates[i]
				buf.Text(r.Key).Int(r.Total).Reals(r.LogLik(c), r.Deviance(c), multinomial, b.alpha0(i)).End()
			}
			return nil
		},
		Flush: func() error { return buf.MoveTo(b.w) },
	}
}

// ByCol totals each feature, or each branch of a tree, over all groups.
type ByCol struct{ summed }

// The sums of a column. The key after the last counts the rows.
const (
	colTotal = iota
	colNonzeros
	colTerms
	colSquares
	colResiduals
	colWidth
)

// NewByCol returns an empty ByCol.
func (s *Sweep) NewByCol() *ByCol {
	return &ByCol{summed{s, parallel.NewSums(s.Null.Model.Keys().Len()*len(s.Candidates)+1, colWidth)}}
}

func (b *ByCol) key(key uint32, candidate int) int { return int(key)*len(b.Candidates) + candidate }

func (b *ByCol) rowsKey() int { return b.key(uint32(b.Null.Model.Keys().Len()), 0) }

// NewScorer implements Measure.
func (b *ByCol) NewScorer() Scorer {
	cols := b.Null.Model.Cols
	return Summing(b.sums, func(r *Row, own *parallel.Sums) {
		own.At(b.rowsKey())[0]++
		b.eachPart(r, func(candidate int, p *dmcore.Part, terms []float64) {
			for j, term := range terms {
				sum := own.At(b.key(cols[p.Cols[j]].Key, candidate))
				addEntry(sum, p.Counts[j], term)
				sum[colResiduals] += math.Copysign(math.Sqrt(math.Abs(term)), term)
			}
		})
	})
}

func (s *Sweep) eachPart(r *Row, visit func(candidate int, p *dmcore.Part, terms []float64)) {
	for i := range s.Candidates {
		for j := range r.Parts {
			visit(i, &r.Parts[j], r.terms(&s.Candidates[i], &r.Parts[j], 0))
		}
	}
}

// A ColScore is a column's totals. Mean and Variance are those of its residual
// over all rows, zeros included, with the number of rows as divisor.
type ColScore struct{ Total, Nonzeros, Deviance, SumSquares, Mean, Variance float64 }

// Score returns the totals of one of the model's keys.
func (b *ByCol) Score(key uint32, candidate int) ColScore {
	sum, rows := b.sums.Get(b.key(key, candidate)), b.sums.Get(b.rowsKey())[0]
	mean := sum[colResiduals] / rows
	return ColScore{sum[colTotal], sum[colNonzeros], 2 * sum[colTerms], sum[colSquares], mean, max(sum[colSquares]/rows-mean*mean, 0)}
}

// Write writes the table.
func (b *ByCol) Write(w *bufio.Writer, digits int) {
	t := table.NewWriter(w, digits, "col", "total", "deviance", "sum_squares", "variance", "mean", "nnz", "alpha0")
	m := b.Null.Model
	scored := make([]bool, m.Keys().Len())
	for i := range m.Cols {
		scored[m.Cols[i].Key] = scored[m.Cols[i].Key] || m.Splits(&m.Blocks[m.Cols[i].Block])
	}
	for key := range uint32(len(scored)) {
		for i := 0; i < len(b.Candidates) && scored[key]; i++ {
			s := b.Score(key, i)
			t.Real(m.Key(key), s.Total, s.Deviance, s.SumSquares, s.Variance, s.Mean, s.Nonzeros, b.alpha0(i))
		}
	}
}

// ByBin compares residuals with the multinomial's, by the size of the count.
type ByBin struct{ summed }

// Bins names the ranges of counts.
var Bins = [...]string{"1", "2", "3-5", ">5"}

const (
	binEntries = iota
	binOwn
	binMultinomial
	binWidth
)

// NewByBin returns an empty ByBin.
func (s *Sweep) NewByBin() *ByBin {
	return &ByBin{summed{s, parallel.NewSums(len(Bins)*len(s.Candidates), binWidth)}}
}

// NewScorer implements Measure.
func (b *ByBin) NewScorer() Scorer {
	binOf := [...]int{1: 0, 2: 1, 3: 2, 4: 2, 5: 2, 6: 3}
	return Summing(b.sums, func(r *Row, own *parallel.Sums) {
		b.eachPart(r, func(candidate int, p *dmcore.Part, terms []float64) {
			for j, multinomial := range r.terms(&b.multinomial, p, 1) {
				sum := own.At(binOf[int(min(p.Counts[j], 6))]*len(b.Candidates) + candidate)
				sum[binEntries]++
				sum[binOwn] += math.Sqrt(math.Abs(terms[j]))
				sum[binMultinomial] += math.Sqrt(math.Abs(multinomial))
			}
		})
	})
}

// Means returns a bin's number of entries, and their mean absolute residual under
// a candidate and under the multinomial.
func (b *ByBin) Means(bin, candidate int) (entries, own, multinomial float64) {
	sum := b.sums.Get(bin*len(b.Candidates) + candidate)
	return sum[binEntries], sum[binOwn] / sum[binEntries], sum[binMultinomial] / sum[binEntries]
}

// Write writes the table.
func (b *ByBin) Write(w *bufio.Writer, digits int) {
	t := table.NewWriter(w, digits, "bin", "nnz", "mean_abs_dm", "mean_abs_multinomial", "shrinkage", "alpha0")
	for bin, name := range Bins {
		for i := range b.Candidates {
			entries, own, multinomial := b.Means(bin, i)
			t.Real(name, entries, own, multinomial, multinomial-own, b.alpha0(i))
		}
	}
}

// ByBlock totals the rectangles of row groups and column groups.
type ByBlock struct {
	*Sweep
	rows      *table.Sheet
	colGroups []string
	colGroup  []int // by the model's key
	sums      map[string]*parallel.Sums
}

func groupIn(sheet *table.Sheet, key string) string {
	if sheet == nil {
		return "all"
	}
	return cmp.Or(sheet.Group(key), "NA")
}

// NewByBlock returns an empty ByBlock. A nil sheet puts all in one group.
func (s *Sweep) NewByBlock(rows, cols *table.Sheet) *ByBlock {
	b := &ByBlock{Sweep: s, rows: rows, sums: map[string]*parallel.Sums{}}
	keys := s.Null.Model.Keys()
	for key := range uint32(keys.Len()) {
		b.colGroups = append(b.colGroups, groupIn(cols, keys.Key(key)))
	}
	distinct := slices.Compact(slices.Sorted(slices.Values(b.colGroups)))
	for _, name := range b.colGroups {
		at, _ := slices.BinarySearch(distinct, name)
		b.colGroup = append(b.colGroup, at)
	}
	b.colGroups = distinct
	return b
}

func (b *ByBlock) table(tables map[string]*parallel.Sums, rowGroup string) *parallel.Sums {
	if tables[rowGroup] == nil {
		tables[rowGroup] = parallel.NewSums(len(b.colGroups)*len(b.Candidates), colResiduals)
	}
	return tables[rowGroup]
}

// NewScorer implements Measure.
func (b *ByBlock) NewScorer() Scorer {
	own, cols := map[string]*parallel.Sums{}, b.Null.Model.Cols
	return Scorer{
		Add: func(r *Row) error {
			t := b.table(own, groupIn(b.rows, r.Key))
			b.eachPart(r, func(candidate int, p *dmcore.Part, terms []float64) {
				for j, term := range terms {
					addEntry(t.At(b.colGroup[cols[p.Cols[j]].Key]*len(b.Candidates)+candidate), p.Counts[j], term)
				}
			})
			return nil
		},
		Flush: func() error {
			for name, t := range own {
				t.MoveTo(b.table(b.sums, name))
			}
			return nil
		},
	}
}

func addEntry(sum []float64, count, term float64) {
	sum[colTotal] += count
	sum[colNonzeros]++
	sum[colTerms] += term
	sum[colSquares] += math.Abs(term)
}

// Write writes the table.
func (b *ByBlock) Write(w *bufio.Writer, digits int) {
	t := table.NewWriter(w, digits, "row_group", "col_group", "total", "deviance", "sum_squares", "nnz", "alpha0")
	for _, rowGroup := range slices.Sorted(maps.Keys(b.sums)) {
		for j, colGroup := range b.colGroups {
			for i := range b.Candidates {
				sum := b.sums[rowGroup].Get(j*len(b.Candidates) + i)
				t.Row(rowGroup, func(line *table.Buffer) {
					line.Text(colGroup).Reals(sum[colTotal], 2*sum[colTerms], sum[colSquares], sum[colNonzeros], b.alpha0(i))
				})
			}
		}
	}
}
