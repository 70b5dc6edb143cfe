// Package wide reads tables that have a column for each sample, or for each feature.
package wide

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"dmkit/internal/base/label"
	"dmkit/internal/base/table"
	"dmkit/internal/base/textio"
	"dmkit/internal/format/source"
	"dmkit/pkg/triplet"
)

// NoFeatureLine is the first of the lines that HTSeq-count adds to the features.
const NoFeatureLine = "__no_feature"

// The lines that HTSeq-count and STAR add to the features.
var summaryLines = []string{NoFeatureLine, "__ambiguous", "__too_low_aQual", "__not_aligned", "__alignment_not_unique", "N_unmapped", "N_multimapping", "N_noFeature", "N_ambiguous"}

// A wideReader reads a table that has a column for each sample, or for each feature.
type wideReader struct {
	*source.Input
	*layout
	r            *table.Reader
	lines, heads *source.Axis

	values, totals []float64 // by counted column: of this line, and of those before it
	skipped        []string
	notUTF8        bool
	mothurLabel    string
}

func Open(in *source.Input) (err error) {
	w := &wideReader{Input: in}
	if w.lines, err = in.NewAxis(nil); err != nil {
		return err
	}
	if w.r, err = table.NewReader(in.File); err != nil {
		return err
	}
	if w.layout, err = newLayout(in, w.r); err != nil {
		return in.Wrap(err)
	}
	var names []string
	for _, j := range w.counted {
		names = append(names, w.headings[j])
	}
	if w.heads, err = in.NewAxis(names); err != nil {
		return in.Wrap(fmt.Errorf("in the header, %w", err))
	}
	for range w.above {
		w.r.Scan()
	}
	if len(w.dropped) > 0 {
		in.Notef("left out the columns %s, which hold no counts", label.Few(w.dropped, 12))
	}
	if sampleHeading.MatchString(w.headings[w.key]) && !w.samplesFirst && !in.Opts.Transpose {
		in.Notef("warning: the lines are taken as features, though their heading is %q; if they are samples, add --transpose", w.headings[w.key])
	}
	w.values, w.totals = make([]float64, len(w.counted)), make([]float64, len(w.counted))
	in.SetMatrix(w.format+" separated by "+textio.SeparatorName(w.r.Sep), !w.samplesFirst)
	in.Pass, in.Grouped = source.Serial(w.fill), in.Opts.Duplicates != source.DuplicatesSum
	return nil
}

func (w *wideReader) fill(b *triplet.Batch, built *triplet.Builder) (more bool, err error) {
	from := w.lines.Names.Len()
	if b.Cols = (*triplet.Labels)(w.heads.Names.List()); from == 0 {
		b.Declared.Cols = w.heads.Declared(0)
	}
	for more = true; more && len(built.Cols) < triplet.BatchEntries && w.lines.Names.Len()-from < triplet.BatchEntries; {
		if more = w.r.Scan(); more {
			if err := w.line(built); err != nil {
				return false, w.r.Wrap(err)
			}
		}
	}
	if b.Declared.Rows = w.lines.Declared(from); !more && len(w.skipped) > 0 {
		w.Notef("left out the lines %s", label.Few(slices.Compact(w.skipped), 6))
	}
	if !more && (w.notUTF8 || !utf8.ValidString(strings.Join(w.headings, "\t"))) {
		w.Notef("%s", label.NotUTF8)
	}
	return more, w.r.Err()
}

func (w *wideReader) line(built *triplet.Builder) error {
	fields := w.r.Fields
	if isRemark(fields) || w.key < len(fields) && string(fields[w.key]) == w.headings[w.key] && slices.Equal(w.r.Strings(), w.headings) {
		return nil
	}
	if n := len(textio.TrimEmpty(fields)); n > len(w.headings) || len(fields) <= max(w.key, w.counted[len(w.counted)-1]) && (!w.Opts.MissingZero || len(fields) <= w.key) {
		return fmt.Errorf("the line has %d fields, but the header has %d; the file is cut, or a cell needs quotes", len(fields), len(w.headings))
	}
	name := label.View(fields[w.key])
	if w.isMothur && w.mothurLabel == "" {
		w.mothurLabel = string(fields[0])
	}
	if w.isMothur && string(fields[0]) != w.mothurLabel {
		w.skipped = append(w.skipped, "with label "+string(fields[0]))
		return nil
	}
	if err := w.readValues(fields); err != nil {
		return err
	}
	if slices.Contains(summaryLines, name) || w.lines.Names.Len() > 1 && (totalHeading.MatchString(name) || name == "") && slices.Equal(w.values, w.totals) {
		w.skipped = append(w.skipped, string(fields[w.key]))
		return nil
	}
	id, err := w.lines.Add(name)
	if err != nil {
		return fmt.Errorf("%w, or for a long table --fields", err)
	}
	w.notUTF8 = w.notUTF8 || !utf8.ValidString(name)
	for i, v := range w.values {
		if v != 0 {
			built.Add(w.heads.IDs[i], v)
			w.totals[i] += v
		}
	}
	built.EndRow(w.lines.Names.Key(id))
	return nil
}

func (w *wideReader) readValues(fields [][]byte) (err error) {
	for i, j := range w.counted {
		var field []byte
		if j < len(fields) {
			field = fields[j]
		}
		if len(field) == 1 && field[0]-'0' <= 9 {
			w.values[i] = float64(field[0] - '0')
			continue
		}
		switch w.values[i], err = textio.Value(field, w.r.Sep, !w.Opts.Reals); {
		case err == nil, textio.IsMissing(field) && w.Opts.MissingZero:
			continue
		case textio.IsMissing(field):
			err = fmt.Errorf("the value is missing (%q); fill it in, or use --na zero", field)
		case !textio.LooksNumeric(field) && w.lines.Names.Len() == 0 && !bytes.ContainsAny(field[:1], "0123456789#"):
			err = fmt.Errorf("%.40q is not a number; if the column holds no counts, leave it out with --drop-columns", field)
		}
		return fmt.Errorf("column %d, %.60q: %w", j+1, w.headings[j], err)
	}
	for j, field := range fields {
		if j != w.key && j > 0 && j < len(w.headings) && w.headings[j] == "" && len(field) > 0 {
			return fmt.Errorf("column %d has a value but no heading; give it one", j+1)
		}
	}
	return nil
}
