package wide

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"gonum.org/v1/gonum/floats"

	"dmkit/internal/base/advice"
	"dmkit/internal/base/label"
	"dmkit/internal/base/table"
	"dmkit/internal/base/textio"
	"dmkit/internal/format/source"
	"dmkit/pkg/triplet"
)

// A rowReader turns each line of a table into a row.
type rowReader struct {
	*tableLayout
	table *table.Reader
	rows  *source.Axis // the names of the lines so far
	cols  *source.Axis // the headings of the counted columns

	declaredCols int

	// By counted column.
	values []float64 // of the current line
	totals []float64 // of the lines before it

	name       []byte   // of the current line
	skipped    []string // the names of summaries and totals, for a note
	unassigned float64  // the counts of those summaries
	filtered   string   // why the layout's filter left out lines
	inFiltered float64  // the counts of those lines
	stated     statedTotals
	dates      []string // names that look like dates
	notUTF8    bool     // of the name of some line
}

// Open reads the header of in.File, and sets up the pass over its lines.
func Open(in *source.Matrix, opts Options) error {
	lines, err := table.NewReader(in.File)
	if err != nil {
		return err
	}
	r, err := newRowReader(in, opts, lines)
	if err != nil {
		return in.Wrap(err)
	}
	for range r.above {
		lines.Scan()
	}
	for _, option := range []string{
		advice.OptionMissing, advice.OptionSamples, advice.OptionKey,
		advice.OptionKeepColumns, advice.OptionDropColumns,
	} {
		in.Opts.Use(option)
	}

	in.SetMatrix(r.known.name+" separated by "+textio.SeparatorName(lines.Sep), !r.samplesFirst)
	in.Pass = source.Serial(r.fill)
	// A line may yet repeat the name of another.
	in.Grouped = in.Opts.Duplicates != source.DuplicatesSum && !r.known.tidy
	return nil
}

func newRowReader(in *source.Matrix, opts Options, lines *table.Reader) (*rowReader, error) {
	l, err := newTableLayout(in, opts, lines)
	if err != nil {
		return nil, err
	}
	names := l.names()
	if l.known.tidy {
		names = nil // its features come with its lines
	}
	cols, err := in.NewAxis(names)
	if err != nil {
		return nil, fmt.Errorf("in the header, %w", err)
	}
	rows, err := in.NewAxis(nil)
	if err != nil {
		return nil, err
	}
	return &rowReader{
		tableLayout: l,
		table:       lines,
		rows:        rows,
		cols:        cols,
		values:      make([]float64, len(l.counted)),
		totals:      make([]float64, len(l.counted)),
	}, nil
}

// noteLines tells what was found in the lines, once all are read.
func (r *rowReader) noteLines() {
	share := func(counts float64) string {
		if counts == 0 {
			return ""
		}
		return fmt.Sprintf(", with %.3g%% of the counts", 100*counts/(r.unassigned+r.inFiltered+floats.Sum(r.totals)))
	}
	if len(r.skipped) > 0 {
		r.in.Notef("left out the lines %s%s", label.Few(slices.Compact(r.skipped), 6), share(r.unassigned))
	}
	if r.filtered != "" {
		r.in.Notef("left out the lines %s%s", r.filtered, share(r.inFiltered))
	}
	r.checkTotals()
	r.noteDates()
	if r.notUTF8 || !utf8.ValidString(strings.Join(r.headings, "\t")) {
		r.in.Notef("%s", label.NotUTF8)
	}
}

// fill is a [source.Filler].
func (r *rowReader) fill(b *triplet.Batch, built *triplet.Builder) (bool, error) {
	more, err := fillBatch(b, built, r.table, r.rows, r.readLine)
	if err != nil {
		return false, err
	}
	if !more {
		r.noteLines()
	}
	b.Cols = r.cols.Labels()
	if r.declaredCols < r.cols.Names.Len() {
		b.Declared.Cols = r.cols.Declared(r.declaredCols)
		r.declaredCols = r.cols.Names.Len()
	}
	return more, nil
}

// readLine adds the current line as a row, unless it holds no counts of its own.
func (r *rowReader) readLine(built *triplet.Builder) error {
	fields := r.table.Fields
	if !r.isData(fields) {
		return nil
	}
	if r.known.expand != nil {
		var err error
		fields, err = r.known.expand(r.tableLayout, fields)
		if err != nil {
			return err
		}
	}
	if r.known.total != nil && len(fields) >= len(r.headings) {
		r.stated.all += r.known.total(fields)
	}
	if r.filter != nil {
		reason := r.filter(fields)
		if reason != "" {
			r.filtered = reason
			r.inFiltered += r.sumOf(fields)
			return nil
		}
	}
	if err := r.checkWidth(fields); err != nil {
		return err
	}
	if err := r.readValues(fields); err != nil {
		return err
	}
	if err := r.checkUnheaded(fields); err != nil {
		return err
	}

	name := r.nameOf(fields)
	if r.below != nil && r.isTopRank(name) && !r.isSummaryLine(name) && !r.isTotalLine(name) {
		r.stated.all += floats.Sum(r.values)
	}
	switch {
	case r.known.tidy:
		return r.addEntry(built, name, fields)
	case r.isSummaryLine(name), r.isTotalLine(name),
		len(fields[0]) > 0 && r.isTotalLine(label.View(fields[0])):
		r.skipped = append(r.skipped, cmp.Or(strings.Clone(name), string(fields[0])))
		if r.isSummaryLine(name) {
			r.unassigned += floats.Sum(r.values)
		}
		return nil
	case r.below[name] != nil:
		r.filtered = "of higher ranks, which would count each read again, but for the reads that stop at those"
		r.inFiltered += floats.Sum(r.below[name])
		hasOwn := r.keepOwnCounts(r.below[name])
		if !hasOwn {
			return nil
		}
	}
	return r.addRow(built, name)
}

// sumOf returns the counts of a line that is not read.
func (r *rowReader) sumOf(fields [][]byte) (sum float64) {
	for _, j := range r.counted {
		if j < len(fields) {
			v, _, _ := textio.Number(fields[j], r.table.Sep) // 0 if it is none
			sum += v
		}
	}
	return sum
}

// nameOf returns the name of a line, which is valid until the next call.
func (r *rowReader) nameOf(fields [][]byte) string {
	if r.key.numbersLines() {
		return strconv.Itoa(r.rows.Names.Len() + 1)
	}
	r.name = r.key.appendName(r.name[:0], fields)
	return label.View(r.name)
}

// checkWidth refuses a line that is longer than the header, or that ends before a field that is needed.
func (r *rowReader) checkWidth(fields [][]byte) error {
	lastNeeded := 0
	for _, j := range r.key.columns {
		lastNeeded = max(lastNeeded, j)
	}
	if !r.opts.MissingZero {
		lastNeeded = max(lastNeeded, r.counted[len(r.counted)-1])
	}
	if len(fields) <= lastNeeded || len(textio.TrimEmpty(fields)) > len(r.headings) {
		return fmt.Errorf("the line has %d fields, but the header has %d; the file is cut, or a cell needs quotes",
			len(fields), len(r.headings))
	}
	return nil
}

// checkUnheaded refuses a value in a column that has no heading, and had no value in the first lines.
func (r *rowReader) checkUnheaded(fields [][]byte) error {
	for j := 1; j < min(len(fields), len(r.headings)); j++ {
		if r.headings[j] == "" && r.known != &htseq && len(fields[j]) > 0 && r.columns[j].isEmpty() {
			return fmt.Errorf("column %d has a value but no heading; give it one", j+1)
		}
	}
	return nil
}

// readValues parses the counted columns into r.values.
func (r *rowReader) readValues(fields [][]byte) error {
	for i, j := range r.counted {
		var field []byte
		if j < len(fields) {
			field = fields[j]
		}
		// Most cells of a sparse table are one digit. A byte below '0' wraps round to a large one.
		if len(field) == 1 && field[0]-'0' <= 9 {
			r.values[i] = float64(field[0] - '0')
			continue
		}
		v, err := textio.Value(field, r.table.Sep, !r.in.Opts.Reals)
		switch {
		case err == nil:
			r.values[i] = v
		case r.opts.MissingZero && textio.IsMissing(field):
			r.values[i] = 0
		default:
			return fmt.Errorf("column %d, %.60q: %w", j+1, r.headings[j], r.explainValue(j, field, err))
		}
	}
	return nil
}

// addRow adds the nonzeros of r.values as a row.
func (r *rowReader) addRow(built *triplet.Builder, name string) error {
	id, err := r.rows.Add(name)
	if err != nil {
		return r.explainName(name, err)
	}
	r.recordIfDate(name)
	r.recordTotal(name)
	if !utf8.ValidString(name) {
		r.notUTF8 = true
	}
	for i, v := range r.values {
		if v != 0 {
			built.Add(r.cols.IDs[i], v)
			r.totals[i] += v
		}
	}
	built.EndRow(r.rows.Names.Key(id))
	return nil
}
