package wide

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strconv"

	"dmkit/internal/base/label"
	"dmkit/internal/base/table"
	"dmkit/internal/base/textio"
	"dmkit/internal/format/source"
	"dmkit/pkg/triplet"
)

// svmlight and LDA-C have a line for each document, with a term and its count in each field: "12:3". svmlight
// starts a line with its labels, and LDA-C with the number of its terms.

var termAndCount = newPattern(`^\d+:[-+]?[.\d]+([eE][-+]?\d+)?$`)

// A sparseLine is the words of such a line, without its comment.
type sparseLine struct{ labels, terms [][]byte }

// splitSparse takes the fields as any separator has cut them, since commas may stand between labels.
func splitSparse(fields [][]byte) sparseLine {
	text, _, _ := bytes.Cut(bytes.Join(fields, []byte{' '}), []byte{'#'})
	words := bytes.Fields(text)
	first := slices.IndexFunc(words, termAndCount.Match)
	if first < 0 {
		first = len(words)
	}
	return sparseLine{labels: words[:first], terms: words[first:]}
}

// hasPlainLabels reports whether only numbers, and perhaps a query's ID, come before the terms.
func (s sparseLine) hasPlainLabels() bool {
	return !slices.ContainsFunc(s.labels, func(word []byte) bool {
		_, _, isNumber := textio.Number(bytes.TrimPrefix(word, []byte("qid:")), ' ')
		return !isNumber
	})
}

func (s sparseLine) countsItsTerms() bool {
	return len(s.labels) == 1 && string(s.labels[0]) == strconv.Itoa(len(s.terms))
}

// isSparse reports whether the first lines of a text are as svmlight's or LDA-C's are. One may be cut.
func isSparse(head []byte) bool {
	const linesTried = 20
	lines := bytes.SplitN(bytes.TrimPrefix(head, []byte("\uFEFF")), []byte{'\n'}, linesTried+1)
	hasTerms := false
	for _, text := range lines[:min(len(lines), linesTried)] {
		line := splitSparse(bytes.Split(text, []byte{','}))
		// Triplets may have a key such as 12:30, but they end in a plain number.
		terms := len(line.terms)
		isCut := len(text) == len(head) && terms > 2
		endsInNumber := terms > 0 && !bytes.ContainsRune(line.terms[terms-1], ':') && !isCut
		// A table may be headed by such times, but its lines have several numbers.
		onlyNumbers := terms == 0 && len(line.labels) > 1
		if !line.hasPlainLabels() || endsInNumber || onlyNumbers {
			return false
		}
		hasTerms = hasTerms || len(line.terms) > 0
	}
	return hasTerms
}

// A sparseReader turns each line into a row, and numbers those from 1. A term keeps its number.
type sparseReader struct {
	in         *source.Matrix
	table      *table.Reader
	rows, cols *source.Axis
	isLDAC     bool
}

// OpenSparse sets up the pass over the lines of svmlight or LDA-C.
func OpenSparse(in *source.Matrix) (err error) {
	r := &sparseReader{in: in}
	r.table, err = table.NewReader(in.File)
	if err != nil {
		return err
	}
	r.rows, _ = in.NewAxis(nil) // only a name can be wrong
	r.cols, _ = in.NewAxis(nil)

	lines, counted := r.table.Preview(), 0
	for _, fields := range lines {
		if splitSparse(fields).countsItsTerms() {
			counted++
		}
	}
	r.isLDAC = counted >= max(len(lines)-1, 2) || counted == len(lines) // but for a last line that is cut
	if r.isLDAC {
		in.SetMatrix("LDA-C", false)
	} else {
		in.SetMatrix("svmlight without its labels", false)
	}
	in.Pass = source.Serial(r.fill)
	in.Grouped = true
	return nil
}

// fill is a [source.Filler].
func (r *sparseReader) fill(b *triplet.Batch, built *triplet.Builder) (bool, error) {
	more, err := fillBatch(b, built, r.table, r.rows, r.readLine)
	b.Cols = r.cols.Labels()
	return more, err
}

func (r *sparseReader) readLine(built *triplet.Builder) error {
	line := splitSparse(r.table.Fields)
	switch {
	case len(line.labels)+len(line.terms) == 0: // a comment
		return nil
	case !line.hasPlainLabels():
		return errors.New("the line does not start with a number; the file is cut or damaged")
	case r.isLDAC && !line.countsItsTerms():
		return fmt.Errorf("the line has %d terms, which is not what it declares; the file is cut or damaged",
			len(line.terms))
	}
	start := len(built.Cols)
	for _, word := range line.terms {
		term, count, _ := bytes.Cut(word, []byte{':'})
		if _, err := strconv.ParseUint(label.View(term), 10, 64); err != nil || len(count) == 0 {
			return fmt.Errorf("%.40q is not a term's number and a count; the file is cut or damaged", word)
		}
		v, err := textio.Value(count, ' ', !r.in.Opts.Reals)
		if err != nil {
			return err
		}
		if v != 0 {
			col, _ := r.cols.Names.Add(label.View(term))
			built.Add(col, v)
		}
	}
	cols := slices.Sorted(slices.Values(built.Cols[start:]))
	if len(slices.Compact(cols)) < len(cols) {
		return errors.New("the line has a term twice; add up its counts")
	}
	row, _ := r.rows.Names.Add(strconv.Itoa(r.rows.Names.Len() + 1))
	built.EndRow(r.rows.Names.Key(row))
	return nil
}
