// Package wide reads tables that have a column for each sample, or for each feature.
// The first lines decide whether a text is such a table, and which of its columns hold counts.
package wide

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"dmkit/internal/base/advice"
	"dmkit/internal/base/label"
	"dmkit/internal/base/table"
	"dmkit/internal/base/textio"
	"dmkit/internal/format/source"
	"dmkit/pkg/triplet"
)

// NoFeatureLine names the first of the lines that HTSeq-count adds to the features.
const NoFeatureLine = "__no_feature"

// summaryLines name the lines that are no features.
var summaryLines = []string{
	NoFeatureLine, "__ambiguous", "__too_low_aQual", "__not_aligned", "__alignment_not_unique", // HTSeq-count
	"N_unmapped", "N_multimapping", "N_noFeature", "N_ambiguous", // STAR
}

// A reader turns each line of a table into a row.
type reader struct {
	*layout
	in    *source.Input
	table *table.Reader
	rows  *source.Axis // the names of the lines so far
	cols  *source.Axis // the headings of the counted columns

	// By counted column.
	values []float64 // of the current line
	totals []float64 // of the lines before it

	mothurLabel string   // that of the first line
	skipped     []string // the lines that were left out, for a note
	notUTF8     bool     // of the name of some line
}

// Open reads the header of in.File, and sets up the pass over its lines.
func Open(in *source.Input) error {
	lines, err := table.NewReader(in.File)
	if err != nil {
		return err
	}
	r, err := newReader(in, lines)
	if err != nil {
		return in.Wrap(err)
	}
	for range r.above {
		lines.Scan()
	}
	r.noteLayout()
	in.Opts.Use(advice.OptionMissing)
	if !r.isMothur { // whose columns are all counted
		in.Opts.Use(advice.OptionDropColumns)
	}

	in.SetMatrix(r.format+" separated by "+textio.SeparatorName(lines.Sep), !r.samplesFirst)
	in.Pass = source.Serial(r.fill)
	in.Grouped = in.Opts.Duplicates != source.DuplicatesSum // a line may yet repeat the name of another
	return nil
}

func newReader(in *source.Input, lines *table.Reader) (*reader, error) {
	l, err := newLayout(in, lines)
	if err != nil {
		return nil, err
	}
	var names []string
	for _, j := range l.counted {
		names = append(names, l.headings[j])
	}
	cols, err := in.NewAxis(names)
	if err != nil {
		return nil, fmt.Errorf("in the header, %w", err)
	}
	rows, err := in.NewAxis(nil)
	if err != nil {
		return nil, err
	}
	return &reader{
		layout: l,
		in:     in,
		table:  lines,
		rows:   rows,
		cols:   cols,
		values: make([]float64, len(l.counted)),
		totals: make([]float64, len(l.counted)),
	}, nil
}

// noteLayout tells what was decided from the header.
func (r *reader) noteLayout() {
	if len(r.dropped) > 0 {
		r.in.Notef("left out the columns %s, which hold no counts", label.Few(r.dropped, 12))
	}
	linesAreFeatures := !r.samplesFirst && !r.in.Opts.Transpose
	if linesAreFeatures && sampleHeading.MatchString(r.headings[r.key]) {
		r.in.Note(advice.Errorf(TransposeSamples,
			"warning: the lines are taken as features, though their heading is %q", r.headings[r.key]))
	}
}

// noteLines tells what was found in the lines, once all are read.
func (r *reader) noteLines() {
	if len(r.skipped) > 0 {
		r.in.Notef("left out the lines %s", label.Few(slices.Compact(r.skipped), 6))
	}
	if r.notUTF8 || !utf8.ValidString(strings.Join(r.headings, "\t")) {
		r.in.Notef("%s", label.NotUTF8)
	}
}

// fill is a [source.Filler]. Each batch declares its own lines, the empty ones too.
func (r *reader) fill(b *triplet.Batch, built *triplet.Builder) (bool, error) {
	first := r.rows.Names.Len()
	b.Cols = r.cols.Labels()
	if first == 0 {
		b.Declared.Cols = r.cols.Declared(0)
	}
	more := true
	// The lines are bounded too, since one of zeros adds no entries.
	for len(built.Cols) < triplet.BatchEntries && r.rows.Names.Len()-first < triplet.BatchEntries {
		more = r.table.Scan()
		if !more {
			r.noteLines()
			break
		}
		if err := r.readLine(built); err != nil {
			return false, r.table.Wrap(err)
		}
	}
	b.Declared.Rows = r.rows.Declared(first)
	return more, r.table.Err()
}

// readLine adds the current line as a row, unless it holds no counts of its own.
func (r *reader) readLine(built *triplet.Builder) error {
	fields := r.table.Fields
	if isRemark(fields) || r.repeatsHeader(fields) {
		return nil
	}
	if err := r.checkWidth(fields); err != nil {
		return err
	}
	if r.isMothur {
		// A shared file repeats its samples for each label. Only the first label is read.
		if r.mothurLabel == "" {
			r.mothurLabel = string(fields[0])
		}
		if string(fields[0]) != r.mothurLabel {
			r.skipped = append(r.skipped, "with label "+string(fields[0]))
			return nil
		}
	}
	if err := r.readValues(fields); err != nil {
		return err
	}
	if err := r.checkHeadless(fields); err != nil {
		return err
	}
	name := label.View(fields[r.key]) // valid until the next line is scanned
	if slices.Contains(summaryLines, name) || r.isTotalLine(name) {
		r.skipped = append(r.skipped, strings.Clone(name))
		return nil
	}
	return r.addRow(built, name)
}

func (r *reader) repeatsHeader(fields [][]byte) bool {
	// Comparing the key first spares nearly every line the copy that Strings makes.
	sameKey := r.key < len(fields) && string(fields[r.key]) == r.headings[r.key]
	return sameKey && slices.Equal(r.table.Strings(), r.headings)
}

// checkWidth refuses a line that is longer than the header, or that ends before a field that is needed.
func (r *reader) checkWidth(fields [][]byte) error {
	lastNeeded := r.key
	if !r.in.Opts.MissingZero {
		lastNeeded = max(r.key, r.counted[len(r.counted)-1])
	}
	if len(fields) <= lastNeeded || len(textio.TrimEmpty(fields)) > len(r.headings) {
		return fmt.Errorf("the line has %d fields, but the header has %d; the file is cut, or a cell needs quotes",
			len(fields), len(r.headings))
	}
	return nil
}

// checkHeadless refuses a value under an empty heading. The first column may have row numbers there.
func (r *reader) checkHeadless(fields [][]byte) error {
	for j := 1; j < min(len(fields), len(r.headings)); j++ {
		if r.headings[j] == "" && j != r.key && len(fields[j]) > 0 {
			return fmt.Errorf("column %d has a value but no heading; give it one", j+1)
		}
	}
	return nil
}

// readValues parses the counted columns into r.values.
func (r *reader) readValues(fields [][]byte) error {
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
		case r.in.Opts.MissingZero && textio.IsMissing(field):
			r.values[i] = 0
		default:
			return fmt.Errorf("column %d, %.60q: %w", j+1, r.headings[j], r.explainValue(field, err))
		}
	}
	return nil
}

// explainValue returns an error with the cure that suits a table, or else err.
func (r *reader) explainValue(field []byte, err error) error {
	if textio.IsMissing(field) {
		return advice.Errorf(FillMissing, "the value is missing (%q)", field)
	}
	// A word in the first line suggests a column of text. "12kb" or a spreadsheet's "#REF!" does not.
	isText := !textio.LooksNumeric(field) && !bytes.ContainsAny(field[:1], "0123456789#")
	if isText && r.rows.Names.Len() == 0 {
		return advice.Errorf(DropTextColumn, "%.40q is not a number", field)
	}
	return err
}

// isTotalLine reports whether the current line is the sum of two or more before it, and is named like one.
func (r *reader) isTotalLine(name string) bool {
	if r.rows.Names.Len() < 2 {
		return false
	}
	namedLikeTotal := name == "" || totalHeading.MatchString(name)
	return namedLikeTotal && slices.Equal(r.values, r.totals)
}

// addRow adds the nonzeros of r.values as a row.
func (r *reader) addRow(built *triplet.Builder, name string) error {
	id, err := r.rows.Add(name)
	if err != nil {
		return advice.Errorf(PickLongFields, "%w", err)
	}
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
