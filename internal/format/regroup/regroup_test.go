package regroup

import (
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"runtime"
	"runtime/debug"
	"slices"
	"strings"
	"sync"
	"testing"

	"dmkit/internal/testkit"
	"dmkit/pkg/triplet"
)

// A cell is an entry by its names.
type cell struct {
	row, col string
	value    float64
}

// Memories that give runs of 1024 entries, of several segments, and no spill at all.
const (
	tiny   = 1
	medium = 1 << 20
	ample  = 1 << 30
)

// randomCells mixes counts with values at each edge of the encoding, and fractions whose
// sum depends on their order.
func randomCells(n, rows, cols int) []cell {
	r := testkit.Rand(uint64(n))
	edges := []float64{0, 126, 127, 1<<32 - 1, 1 << 32, -1, -2, 1e-300}
	cells := make([]cell, n)
	for i := range cells {
		values := []float64{float64(r.IntN(9)), r.NormFloat64(), edges[r.IntN(len(edges))]}
		cells[i] = cell{
			row:   fmt.Sprint("r", r.IntN(rows)),
			col:   fmt.Sprint("c", r.IntN(cols)),
			value: values[r.IntN(len(values))],
		}
	}
	return cells
}

// oracle regroups in memory, and returns the rows.
func oracle(cells []cell, transpose bool) [][]cell {
	var rows [][]cell
	rowAt := map[string]int{}
	cellAt := map[[2]string]int{}
	for _, c := range cells {
		if transpose {
			c.row, c.col = c.col, c.row
		}
		i, ok := rowAt[c.row]
		if !ok {
			i = len(rows)
			rowAt[c.row] = i
			rows = append(rows, nil)
		}
		place := [2]string{c.row, c.col}
		if j, ok := cellAt[place]; ok {
			rows[i][j].value += c.value
			continue
		}
		cellAt[place] = len(rows[i])
		rows[i] = append(rows[i], c)
	}
	return rows
}

// source returns a Pass with a Row for each stretch of cells that share one. Its first
// batches declare the shapes, and it ends with the error end, or well for io.EOF.
func source(cells []cell, end error, shapes ...triplet.Shape) triplet.Pass {
	const batchSize = 700
	var names []string
	for _, c := range cells {
		names = append(names, c.col)
	}
	cols := triplet.NewLabels(names...)
	return func(newWorker func() triplet.Worker) error {
		rest, undeclared := cells, shapes
		take := func(b *triplet.Batch) error {
			if len(rest) == 0 && len(undeclared) == 0 {
				return end
			}
			b.Cols = cols
			if len(undeclared) > 0 {
				b.Declared = undeclared[0]
				undeclared = undeclared[1:]
			}
			n := min(batchSize, len(rest))
			var built triplet.Builder
			for i, c := range rest[:n] {
				col, _ := cols.Find(c.col)
				built.Add(col, c.value)
				if i+1 == n || rest[i+1].row != c.row {
					built.EndRow(c.row)
				}
			}
			b.Rows = built.Rows()
			rest = rest[n:]
			return nil
		}
		return triplet.Generate(func() (_, _ triplet.Worker) { return take, newWorker() })
	}
}

// A result is what a Pass handed out, in order.
type result struct {
	rows   [][]cell
	shapes []triplet.Shape
	cols   *triplet.Labels
}

func (r *result) add(b *triplet.Batch) error {
	r.cols = b.Cols
	if b.Declared != (triplet.Shape{}) {
		if len(r.rows) > 0 {
			return errors.New("a shape is declared after a row")
		}
		r.shapes = append(r.shapes, b.Declared)
	}
	for _, row := range b.Rows {
		var cells []cell
		for j, col := range row.Cols {
			cells = append(cells, cell{row: row.Key, col: b.Cols.Key(col), value: row.Values[j]})
		}
		r.rows = append(r.rows, cells)
	}
	return nil
}

func collect(pass triplet.Pass) (*result, error) {
	var gate triplet.Gate
	r := &result{}
	work := func(b *triplet.Batch) error { return b.InOrder(&gate, func() error { return r.add(b) }) }
	return r, pass(func() triplet.Worker { return work })
}

func TestRowsMatchTheOracle(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	for name, cells := range map[string][]cell{
		"one entry":    randomCells(1, 1, 1),
		"one full run": randomCells(1024, 30, 30),
		"one more":     randomCells(1025, 30, 30),
		"many repeats": randomCells(30_000, 2, 50),
		"long rows":    randomCells(30_000, 2, 20_000),
		"many batches": randomCells(70_000, 3000, 2500),
	} {
		pass := source(cells, io.EOF)
		for _, transpose := range []bool{false, true} {
			want := oracle(cells, transpose)
			for _, memory := range []int64{tiny, medium, ample} {
				for _, threads := range []int{1, 5} {
					runtime.GOMAXPROCS(threads)
					got, err := collect(Rows(pass, transpose, Options{Memory: memory, Dir: t.TempDir()}))
					if err != nil || !slices.EqualFunc(got.rows, want, slices.Equal) {
						t.Errorf("%s, transpose %t, memory %d, %d threads: the rows differ; error %v",
							name, transpose, memory, threads, err)
					}
				}
			}
		}
	}
}

// These runs outgrow the first buffer, and take several writes each. The Pass is run twice.
func TestLargeRuns(t *testing.T) {
	cells := randomCells(2*firstCapacity+5000, 300, 40)
	want := oracle(cells, false)
	opts := Options{Memory: (firstCapacity + 100) * memoryPerEntry, Dir: t.TempDir()}
	pass := Rows(source(cells, io.EOF), false, opts)
	for i := range 2 {
		if got := testkit.Must(collect(pass)); !slices.EqualFunc(got.rows, want, slices.Equal) {
			t.Errorf("pass %d: the rows differ", i)
		}
	}
}

func TestDeclaredShapesComeFirst(t *testing.T) {
	rows := &triplet.Axis{Size: 40}
	cols := triplet.Named([]string{"c0", "c1"})
	shapes := []triplet.Shape{{Rows: rows, Cols: cols}, {}, {Rows: rows}}
	for transpose, want := range map[bool][]triplet.Shape{
		false: {{Rows: rows, Cols: cols}, {Rows: rows}},
		true:  {{Rows: cols, Cols: rows}, {Cols: rows}},
	} {
		for _, n := range []int{0, 3000} {
			cells := randomCells(n, 40, 2)
			got := testkit.Must(collect(Rows(source(cells, io.EOF, shapes...), transpose, Options{Dir: t.TempDir()})))
			if !slices.Equal(got.shapes, want) || !reflect.DeepEqual(got.rows, oracle(cells, transpose)) {
				t.Errorf("transpose %t, %d entries: shapes %v, and %d rows", transpose, n, got.shapes, len(got.rows))
			}
		}
	}
}

func TestEmptyInputGivesABatchWithoutRows(t *testing.T) {
	for _, transpose := range []bool{false, true} {
		got := testkit.Must(collect(Rows(source(nil, io.EOF), transpose, Options{})))
		if len(got.rows) > 0 || got.cols == nil || got.cols.Len() > 0 {
			t.Errorf("transpose %t: %+v", transpose, got)
		}
	}
}

func TestASumPastTheLimitNamesItsRow(t *testing.T) {
	big := cell{row: "r", col: "c", value: math.Ldexp(3, 51)}
	cells := slices.Concat([]cell{big}, randomCells(3000, 9, 9), []cell{big})
	for transpose, want := range map[bool]string{false: `row "r": `, true: `row "c": `} {
		_, err := collect(Rows(source(cells, io.EOF), transpose, Options{Dir: t.TempDir()}))
		if err == nil || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("transpose %t: %v", transpose, err)
		}
	}
}

func TestOnlyASpillNeedsTheDirectory(t *testing.T) {
	opts := Options{Memory: tiny, Dir: filepath.Join(t.TempDir(), "missing")}
	if _, err := collect(Rows(source(randomCells(1024, 9, 9), io.EOF), false, opts)); err != nil {
		t.Errorf("without a spill: %v", err)
	}
	got, err := collect(Rows(source(randomCells(1025, 9, 9), io.EOF), false, opts))
	if !errors.Is(err, os.ErrNotExist) || !strings.Contains(err.Error(), opts.Dir) || len(got.rows) > 0 {
		t.Errorf("with a spill: %d rows, and %v", len(got.rows), err)
	}
}

var errBroken = errors.New("broken")

type brokenWriter struct{}

func (brokenWriter) Write([]byte) (int, error) { return 0, errBroken }

func TestAFailedWriteIsReported(t *testing.T) {
	if _, err := writeRun(brokenWriter{}, []entry{{}}); !errors.Is(err, errBroken) {
		t.Errorf("got %v", err)
	}
}

// openIn counts this process's open files in dir, which has no name for them. Only Linux tells.
func openIn(dir string) int {
	n := 0
	for _, fd := range testkit.Must(filepath.Glob("/proc/self/fd/*")) {
		path, _ := os.Readlink(fd)
		if strings.HasPrefix(path, dir+"/") {
			n++
		}
	}
	return n
}

func TestErrorsComeThroughAndNothingIsLeft(t *testing.T) {
	defer debug.SetGCPercent(debug.SetGCPercent(-1)) // a collection would close a leaked file
	for name, c := range map[string]struct{ end, work, want error }{
		"success":       {end: io.EOF},
		"broken source": {end: errBroken, want: errBroken},
		"broken worker": {end: io.EOF, work: errBroken, want: errBroken},
	} {
		dir := testkit.Must(filepath.EvalSymlinks(t.TempDir()))
		var first sync.Once
		work := func(*triplet.Batch) error {
			first.Do(func() {
				if c.end != io.EOF {
					t.Errorf("%s: a batch was handed out", name)
				}
				if runtime.GOOS == "linux" && openIn(dir) != 1 {
					t.Errorf("%s: %d files are open during the merge", name, openIn(dir))
				}
			})
			return c.work
		}
		pass := Rows(source(randomCells(5000, 50, 50), c.end), false, Options{Memory: tiny, Dir: dir})
		if err := pass(func() triplet.Worker { return work }); !errors.Is(err, c.want) {
			t.Errorf("%s: got %v, want %v", name, err, c.want)
		}
		if left := testkit.Must(os.ReadDir(dir)); len(left) > 0 || openIn(dir) > 0 {
			t.Errorf("%s: %v and %d open files are left", name, left, openIn(dir))
		}
	}
}
