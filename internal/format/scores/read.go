package scores

import (
	"bufio"
	"fmt"
	"math"
	"slices"
	"strconv"

	"dmkit/internal/base/fileio"
	"dmkit/internal/base/label"
	"dmkit/internal/base/sheet"
	"dmkit/internal/base/table"
	"dmkit/internal/base/textio"
	"dmkit/internal/base/workbook"
	"dmkit/internal/format/container"
)

// keyHeading stands above keys that have no heading of their own.
const keyHeading = "row"

// largestScore leaves room for sums of squares.
const largestScore = 1e100

// A builder adds rows to a Table.
type builder struct {
	*Table
	opts  Options
	out   *bufio.Writer // to the spool
	texts label.Dict    // of the other columns, each stored once
}

func newBuilder(name string, opts Options) (*builder, error) {
	spool, err := fileio.Scratch("")
	if err != nil {
		return nil, err
	}
	return &builder{Table: &Table{Name: name, spool: spool}, opts: opts, out: bufio.NewWriterSize(spool, 1<<16)}, nil
}

func (b *builder) readAll(inputs []*fileio.Source) error {
	for _, input := range inputs {
		if err := b.read(input); err != nil {
			return err
		}
	}
	if b.Rows() == 0 {
		return fmt.Errorf("%s: there are no rows of scores; check the step that made them", b.Name)
	}
	return b.out.Flush()
}

func (b *builder) read(input *fileio.Source) error {
	file, err := input.Take()
	if err != nil {
		return err
	}
	defer file.Close()
	switch file.Kind {
	case fileio.HDF5:
		if err := b.readAnnData(file); err != nil {
			return fmt.Errorf("%s: %w", file.Name, err)
		}
		return nil
	case fileio.Packed, fileio.MatrixMarket:
		return fmt.Errorf("%s: this is %s, not a table of scores; make those with dm-pca", file.Name, file.Kind)
	}
	text, err := table.AsText(file, workbook.Options{Choose: "move the right one to the front", Notes: b.opts.Notes})
	if err != nil {
		return err
	}
	r, err := table.NewReader(text)
	if err != nil {
		return err
	}
	return b.readText(r)
}

// setHeadings takes those of the first input, and holds the others to them.
func (b *builder) setHeadings(headings []string) error {
	if b.headings != nil {
		if !slices.Equal(headings[1:], b.headings[1:]) {
			return fmt.Errorf("the columns differ from those of %s; place all rows on one basis, with dm-pca --project",
				b.Name)
		}
		return nil
	}
	var err error
	b.layout, err = newLayout(headings)
	for _, column := range b.others {
		b.other = append(b.other, sheet.Column{Heading: headings[column]})
	}
	return err
}

func (b *builder) readText(r *table.Reader) error {
	found := r.Scan()
	for found && table.IsComment(r.Fields) && !slices.ContainsFunc(r.Strings()[1:], numbered.MatchString) {
		found = r.Scan()
	}
	if !found {
		return r.Err()
	}
	written := r.Strings()
	headerLine := r.Line
	found = r.Scan()
	headings := slices.Clone(written)
	if found && len(r.Fields) == len(headings)+1 && numbered.MatchString(headings[0]) { // as R writes it
		headings = slices.Insert(headings, 0, "")
	}
	if headings[0] == "" {
		headings[0] = keyHeading
	}
	if err := b.setHeadings(headings); err != nil {
		return fmt.Errorf("%s:%d: %w", r.Name, headerLine, err)
	}

	scores := make([]float64, b.Components())
	for ; found; found = r.Scan() {
		if label.View(r.Fields[0]) == written[0] && slices.Equal(r.Strings(), written) {
			continue // tables that were joined by cat
		}
		if err := b.addLine(r.Fields, r.Sep, scores); err != nil {
			return r.Wrap(err)
		}
	}
	if b.Rows() > 0 && table.TotalsLabel.MatchString(b.keys.Key(uint32(b.Rows()-1))) {
		b.opts.Notes.Addf("warning: %s: the last line is taken for a row; if it holds totals, remove it", r.Name)
	}
	return r.Err()
}

func (b *builder) addLine(fields [][]byte, sep byte, scores []float64) error {
	if len(fields) < len(b.headings) || len(textio.TrimEmpty(fields)) > len(b.headings) {
		return fmt.Errorf("the line has %d columns, and the heading %d; mend the line, or make the table again",
			len(fields), len(b.headings))
	}
	for j, column := range b.components {
		score, _, ok := textio.Number(fields[column], sep)
		if !ok {
			return b.badScore(string(fields[0]), j, string(fields[column]))
		}
		scores[j] = score
	}
	for j, column := range b.others {
		b.other[j].Values = append(b.other[j].Values, b.shared(fields[column]))
	}
	return b.add(label.View(fields[0]), scores)
}

// shared returns a text that shares its memory with those like it.
func (b *builder) shared(text []byte) string {
	switch {
	case string(text) == "NA" || len(text) == 0:
		return ""
	case len(text) > label.MaxKey:
		return string(text)
	}
	id, _ := b.texts.Add(label.View(text))
	return b.texts.Key(id)
}

func (b *builder) badScore(key string, component int, text string) error {
	return fmt.Errorf("row %.60q: its %s is %.30q, and not a finite number of at most %g; leave the row out, "+
		"or make the scores again", key, b.headings[b.components[component]], text, largestScore)
}

func (b *builder) add(key string, scores []float64) error {
	if err := label.Check(key); err != nil {
		return err
	}
	if _, isNew := b.keys.Add(key); !isNew {
		return fmt.Errorf("row %.60q is repeated; give each row a name of its own", key)
	}
	for j, score := range scores {
		if math.IsNaN(score) || math.Abs(score) > largestScore {
			return b.badScore(key, j, fmt.Sprint(score))
		}
	}
	_, err := b.out.Write(appendScores(b.out.AvailableBuffer(), scores))
	return err
}

// readAnnData gives the table the columns that dm-pca would have written as text.
func (b *builder) readAnnData(file *fileio.Input) error {
	stored, err := container.OpenScores(file)
	if err != nil {
		return err
	}
	wanted := func(heading string) bool { return b.opts.Annotations || heading == ClusterHeading }
	obs, err := stored.Annotations(wanted, b.opts.Notes)
	if err != nil {
		return err
	}
	if b.opts.Annotations {
		b.stored = append(b.stored, obs)
	}
	headings := []string{keyHeading}
	for j := range stored.Components {
		headings = append(headings, "PC"+strconv.Itoa(j+1))
	}
	clusters := obs.Index(ClusterHeading)
	if clusters >= 0 {
		headings = append(headings, ClusterHeading)
	}
	if err := b.setHeadings(headings); err != nil {
		return err
	}
	if clusters >= 0 {
		b.other[0].Values = append(b.other[0].Values, obs.Columns[clusters].Values...)
	}

	scores := make([]float64, stored.Components)
	for row, key := range stored.Keys {
		if err := stored.Read(scores, row); err != nil {
			return err
		}
		if err := b.add(key, scores); err != nil {
			return fmt.Errorf("/obsm/X_pca, line %d: %w", row+1, err)
		}
	}
	return nil
}
