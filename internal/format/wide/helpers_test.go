package wide

import (
	"fmt"
	"slices"
	"strings"
	"sync"
	"testing"

	"dmkit/internal/base/fileio"
	"dmkit/internal/format/source"
	"dmkit/pkg/triplet"
)

// noteLog is a source.Observer that keeps the remarks.
type noteLog []string

func (n *noteLog) Remark(err error)                 { *n = append(*n, err.Error()) }
func (*noteLog) Use(string)                         {}
func (*noteLog) Progress(string, int64) func(int64) { return func(int64) {} }

// check wants one note for each text, in order, that contains it.
func (n *noteLog) check(t *testing.T, want []string) {
	t.Helper()
	if !slices.EqualFunc(*n, want, strings.Contains) {
		t.Errorf("notes are %q, want %q", *n, want)
	}
}

func openText(t *testing.T, text string, opts source.Options) (*source.Matrix, *noteLog) {
	t.Helper()
	const name = "liver.txt"
	file, err := fileio.NewInput(name, strings.NewReader(text))
	if err != nil {
		t.Fatal(err)
	}
	notes := &noteLog{}
	opts.Observer = notes
	return &source.Matrix{Name: name, File: file, Opts: opts}, notes
}

// readAll returns the lines of a table with their nonzeros, as "g1 a=1 b=2; g2 b=3".
func readAll(m *source.Matrix, opts Options) (string, error) {
	if err := Open(m, opts); err != nil {
		return "", err
	}
	var mu sync.Mutex
	var lines []string
	err := m.Pass(func() triplet.Worker {
		return func(b *triplet.Batch) error {
			mu.Lock()
			defer mu.Unlock()
			for _, row := range b.Rows {
				cells := []string{row.Key}
				for i, col := range row.Cols {
					cells = append(cells, fmt.Sprintf("%s=%g", b.Cols.Key(col), row.Values[i]))
				}
				lines = append(lines, strings.Join(cells, " "))
			}
			return nil
		}
	})
	return strings.Join(lines, "; "), err
}

// A readCase is a table, and what reading it gives.
type readCase struct {
	name, text string
	opts       Options
	source     source.Options

	want        string // as readAll has it
	samplesLead bool   // the lines are the samples
	notes       []string
	err         string // in place of all three
}

func runReadCases(t *testing.T, cases []readCase) {
	t.Helper()
	for _, c := range cases {
		t.Run(c.name, func(t *testing.T) {
			m, notes := openText(t, c.text, c.source)
			got, err := readAll(m, c.opts)
			if c.err != "" || err != nil {
				if c.err == "" || err == nil || !strings.Contains(err.Error(), c.err) {
					t.Errorf("got %q and error %v, want error %q", got, err, c.err)
				}
				return
			}
			if got != c.want {
				t.Errorf("got %q, want %q", got, c.want)
			}
			if wantFlip := c.samplesLead == c.source.Transpose; m.Flip != wantFlip {
				t.Errorf("Flip is %v, want %v", m.Flip, wantFlip)
			}
			notes.check(t, c.notes)
		})
	}
}

// col profiles cells with spaces between them.
func col(heading, cells string) *columnProfile {
	var lines [][][]byte
	for cell := range strings.FieldsSeq(cells) {
		lines = append(lines, [][]byte{[]byte(cell)})
	}
	return profileColumn(lines, 0, heading, '\t')
}

// repeat joins format, filled in with 1 to n.
func repeat(format string, n int) string {
	var text strings.Builder
	for i := range n {
		fmt.Fprintf(&text, format, i+1)
	}
	return text.String()
}
