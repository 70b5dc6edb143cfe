package pca

import (
	"math"
	"slices"
	"sync/atomic"

	"dmkit/internal/base/advice"
	"dmkit/internal/base/buffer"
	"dmkit/internal/base/parallel"
	"dmkit/internal/base/sheet"
	"dmkit/internal/base/special"
	"dmkit/internal/base/textio"
	"dmkit/internal/pipeline"
	"dmkit/pkg/dmcore"
	"dmkit/pkg/triplet"
)

// An encoding turns the rows of a stream into those of the sparse matrix [Z T], of a design and features.
//
// For a stream of values, T is the values themselves. For counts, both parts of a row are
// those of the Dirichlet-multinomial's score, weighted for a regression of t/h on z:
//
//	[z·√h  t/√h],  t = a·[ψ(a+x) - ψ(a)],  h = α0·[ψ(α0+n) - ψ(α0)],  a = α0·π
type encoding struct {
	design *sheet.Design
	// features numbers the columns of T. If it is nil they are the stream's own.
	features *triplet.Labels
	scores   *scoreTable // nil for a stream of values
	// refuseUnknown makes an error of an entry on any other feature, which is otherwise left out.
	refuseUnknown bool
}

// names returns those of the columns of T, given the stream's.
func (e *encoding) names(own *triplet.Labels) *triplet.Labels {
	if e.features == nil {
		return own
	}
	return e.features
}

// An inputCounts has the totals of what the encoders of one pass have seen.
type inputCounts struct {
	entries, unknownEntries atomic.Int64
	counts, unknownCounts   atomic.Int64 // of a stream of counts
	unplacedRows            atomic.Int64 // that have no count on any feature
	rowsWithoutLoadings     atomic.Int64 // that have most entries on features without loadings
	nonCounts               atomic.Bool  // a stream of values has one that is no count
}

// An encodedRow is a row of [Z T].
type encodedRow struct {
	cols   []uint32
	values []float64
	total  int64   // of a row of counts
	weight float64 // 1/√h, or 1
}

// An encoder serves one goroutine.
type encoder struct {
	*encoding
	inputCounts *inputCounts
	featureOf   []uint32 // by the stream's column
	row         encodedRow
}

const unknown = math.MaxUint32

// encode returns a row of [Z T], which is valid until the next call. It is nil for a row of
// counts that has none on any feature. encode overwrites row.
func (e *encoder) encode(row *triplet.Row, names *triplet.Labels) (*encodedRow, error) {
	e.inputCounts.entries.Add(int64(len(row.Cols)))
	if e.features != nil {
		if err := e.translate(row, names); err != nil {
			return nil, row.Wrap(err)
		}
	}
	e.row.cols = e.row.cols[:0]
	e.row.values = e.row.values[:0]
	if e.scores == nil {
		return e.encodeValues(row)
	}
	return e.encodeCounts(row)
}

// translate turns a row's columns into features, and drops the entries that have none.
func (e *encoder) translate(row *triplet.Row, names *triplet.Labels) error {
	for col := len(e.featureOf); col < names.Len(); col++ {
		feature, ok := e.features.Find(names.Key(uint32(col)))
		if !ok {
			feature = unknown
		}
		e.featureOf = append(e.featureOf, feature)
	}

	kept := renumberKnown(row.Cols, e.featureOf)
	var lost float64
	for i := kept; i < len(row.Cols); i++ {
		col := row.Cols[i]
		feature := e.featureOf[col]
		if feature != unknown {
			row.Cols[kept] = feature
			row.Values[kept] = row.Values[i]
			kept++
			continue
		}
		if e.refuseUnknown {
			return advice.Errorf(pipeline.DropUnseen, "the model never saw the feature %.60q", names.Key(col))
		}
		lost += row.Values[i]
	}
	if kept < len(row.Cols) {
		e.inputCounts.unknownEntries.Add(int64(len(row.Cols) - kept))
		e.inputCounts.unknownCounts.Add(int64(lost))
	}
	row.Cols = row.Cols[:kept]
	row.Values = row.Values[:kept]
	return nil
}

// renumberKnown turns columns into features up to the first that has none, and returns their number.
func renumberKnown(cols, featureOf []uint32) int {
	for i, col := range cols {
		feature := featureOf[col]
		if feature == unknown {
			return i
		}
		cols[i] = feature
	}
	return len(cols)
}

func (e *encoder) encodeValues(row *triplet.Row) (*encodedRow, error) {
	isOther := func(v float64) bool { return !textio.IsCount(v) }
	if !e.inputCounts.nonCounts.Load() && slices.ContainsFunc(row.Values, isOther) {
		e.inputCounts.nonCounts.Store(true)
	}
	e.row.weight = 1
	if err := e.row.appendTerms(e.design, row.Key, 0, 1); err != nil {
		return nil, row.Wrap(err)
	}
	copy(e.appendFeatures(row.Cols), row.Values)
	return &e.row, nil
}

func (e *encoder) encodeCounts(row *triplet.Row) (*encodedRow, error) {
	total, err := dmcore.Total(row.Values)
	if err != nil {
		return nil, row.Wrap(err)
	}
	if total == 0 {
		e.inputCounts.unplacedRows.Add(1)
		return nil, nil
	}
	e.inputCounts.counts.Add(total)

	root := math.Sqrt(special.Fresh(e.scores.alpha0, float64(total)))
	e.row.total = total
	e.row.weight = 1 / root
	if err := e.row.appendTerms(e.design, row.Key, float64(total), root); err != nil {
		return nil, row.Wrap(err)
	}
	e.scores.lookUp(e.appendFeatures(row.Cols), row.Cols, row.Values, e.row.weight)
	return &e.row, nil
}

// appendFeatures appends the columns of features to the row, and returns the room for their values.
func (e *encoder) appendFeatures(features []uint32) []float64 {
	start := len(e.row.cols)
	end := start + len(features)
	e.row.cols = buffer.Grow(e.row.cols, len(features))[:end]
	e.row.values = buffer.Grow(e.row.values, len(features))[:end]
	terms := uint32(e.design.Width())
	cols := e.row.cols[start:]
	for i, feature := range features {
		cols[i] = terms + feature
	}
	return e.row.values[start:]
}

// A scoreTable holds t for the small counts of each feature, which are nearly all counts.
type scoreTable struct {
	alpha0 float64
	shares []float64
	depth  int       // the largest count in the table
	table  []float64 // by count, then by feature
}

func newScoreTable(alpha0 float64, shares []float64) *scoreTable {
	const maxDepth, usualSize = 16, 1 << 20
	depth := min(max(usualSize/len(shares), 2), maxDepth)
	s := &scoreTable{alpha0: alpha0, shares: shares, depth: depth}
	s.table = make([]float64, depth*len(shares))
	parallel.Range(depth, 1, func(beyondOne, _ int) {
		for feature, share := range shares {
			s.table[beyondOne*len(shares)+feature] = special.Fresh(alpha0*share, float64(beyondOne+1))
		}
	})
	return s
}

// lookUp sets out to the t of each entry, times weight.
func (s *scoreTable) lookUp(out []float64, features []uint32, counts []float64, weight float64) {
	for i := 0; ; i++ {
		i += s.lookUpSmall(out[i:], features[i:], counts[i:], weight)
		if i == len(features) {
			return
		}
		out[i] = weight * special.Fresh(s.alpha0*s.shares[features[i]], counts[i])
	}
}

// lookUpSmall is lookUp up to the first count that the table lacks, and returns its place. It makes no call, so
// its state stays in registers. Most counts are 1, where t is 1 for any feature. They all take the table's first
// entry, without a branch, and so stay in the cache.
func (s *scoreTable) lookUpSmall(out []float64, features []uint32, counts []float64, weight float64) int {
	table, width, depth := s.table, int64(len(s.shares)), int64(s.depth)
	out, counts = out[:len(features)], counts[:len(features)]
	for i, feature := range features {
		beyondOne := int64(counts[i]) - 1
		if beyondOne >= depth {
			return i
		}
		unlessOne := -beyondOne >> 63 // all bits, or none
		out[i] = weight * table[(beyondOne*width+int64(feature))&unlessOne]
	}
	return len(features)
}

// appendTerms appends a row of Z, times weight: one entry for each covariate, even if that is 0.
func (row *encodedRow) appendTerms(d *sheet.Design, key string, total, weight float64) error {
	for i := range d.Covariates {
		c := &d.Covariates[i]
		level, value, err := c.Entry(key, total)
		if err != nil {
			return err
		}
		row.cols = append(row.cols, uint32(c.First)+level)
		row.values = append(row.values, value*weight)
	}
	return nil
}
