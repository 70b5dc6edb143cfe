package matrix

import (
	"archive/zip"
	"bytes"
	"compress/gzip"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"dmkit/internal/format/h5ad"
	"dmkit/internal/format/hdf5"
	. "dmkit/internal/testkit"
	"dmkit/pkg/triplet"
)

// A result is all that a Writer gives out.
type result struct {
	file, notes string
	err         error
}

// A smallFile fills up, so that a limit that fails to hold does not take all memory.
type smallFile struct{ content []byte }

func (f *smallFile) Write(p []byte) (int, error) {
	if len(f.content)+len(p) > 4<<20 {
		return 0, errors.New("the file is full")
	}
	f.content = append(f.content, p...)
	return len(p), nil
}

// write gives a Writer the entries "row col value; ...", of a stream that declares a shape.
func write(t *testing.T, opts Options, declared triplet.Shape, entries string) result {
	var file smallFile
	var notes bytes.Buffer
	opts.Name, opts.Out, opts.TempDir = "out", &file, t.TempDir()
	opts.Notes = func(note error) { fmt.Fprintln(&notes, note) }
	opts.Metadata = func() (h5ad.Metadata, error) { return h5ad.Metadata{}, nil }
	if opts.Digits == 0 {
		opts.Digits = 7
	}
	w := Must(NewWriter(opts))
	Check(w.Write(&triplet.Batch{Cols: triplet.NewLabels(), Declared: declared, Rows: []triplet.Row{{Key: "no entries"}}}))
	if entries != "" {
		text := strings.NewReplacer("; ", "\n", " ", "\t").Replace(entries) + "\n"
		stream := Must(triplet.NewStream("in", strings.NewReader(text), nil, triplet.Options{Reals: true}))
		Check(stream.Each(func() triplet.Worker { return w.Write }))
	}
	err := w.Close()
	return result{string(file.content), notes.String(), err}
}

func named(keys string) *triplet.Axis { return triplet.Named(strings.Fields(keys)) }

func numbered(rows, cols int64) triplet.Shape {
	return triplet.Shape{Rows: &triplet.Axis{Size: rows}, Cols: &triplet.Axis{Size: cols}}
}

// csr is a matrix as SciPy and AnnData store it.
type csr struct{ shape, indptr, indices, data []float64 }

func (m csr) equal(other csr) bool {
	return slices.Equal(m.shape, other.shape) && slices.Equal(m.indptr, other.indptr) &&
		slices.Equal(m.indices, other.indices) && slices.Equal(m.data, other.data)
}

var npyDict = regexp.MustCompile(`^\{'descr': '(...)', 'fortran_order': False, 'shape': \((?:(\d+),)?\), \} *\n$`)

// readNPY reads a member of an .npz by NumPy's specification. It returns a string as its bytes.
func readNPY(t *testing.T, file, name string) (descr string, values []float64) {
	t.Helper()
	archive := Must(zip.NewReader(strings.NewReader(file), int64(len(file))))
	member := Must(io.ReadAll(Must(archive.Open(name + ".npy"))))
	start := 10 + int(binary.LittleEndian.Uint16(member[8:]))
	dict := npyDict.FindStringSubmatch(string(member[10:start]))
	if string(member[:8]) != "\x93NUMPY\x01\x00" || start%64 != 0 || dict == nil {
		t.Fatalf("%s has the header %q", name, member[:start])
	}
	decode := map[string]func([]byte) []float64{
		"<i4": decodeAs[int32], "<i8": decodeAs[int64], "<f4": decodeAs[float32], "<f8": decodeAs[float64], "|S3": decodeAs[byte],
	}
	values = decode[dict[1]](member[start:])
	if dict[1] != "|S3" && dict[2] != strconv.Itoa(len(values)) {
		t.Fatalf("%s declares %q values, and has %d", name, dict[2], len(values))
	}
	return dict[1], values
}

func decodeAs[T byte | int32 | int64 | float32 | float64](data []byte) (values []float64) {
	typed := make([]T, len(data)/binary.Size(T(0)))
	Must(binary.Decode(data, binary.LittleEndian, typed))
	for _, v := range typed {
		values = append(values, float64(v))
	}
	return values
}

func readNumPy(t *testing.T, file string) csr {
	get := func(name string) []float64 {
		_, values := readNPY(t, file, name)
		return values
	}
	if format := get("format"); !slices.Equal(format, []float64{'c', 's', 'r'}) {
		t.Errorf("the format is %v", format)
	}
	return csr{get("shape"), get("indptr"), get("indices"), get("data")}
}

func readAnnData(_ *testing.T, file string) csr {
	x := Must(Must(hdf5.Open(strings.NewReader(file), int64(len(file)))).Get("X"))
	all := func(a *hdf5.Array) []float64 {
		values := make([]float64, a.Len())
		Check(a.NewReader().Numbers(values, 0))
		return values
	}
	get := func(name string) []float64 { return all(Must(Must(x.Get(name)).Array())) }
	return csr{all(Must(x.Attribute("shape"))), get("indptr"), get("indices"), get("data")}
}

func readMarket(_ *testing.T, file string) csr {
	_, body, _ := strings.Cut(file, "\n")
	var numbers []float64
	for _, field := range strings.Fields(body) {
		numbers = append(numbers, Must(strconv.ParseFloat(field, 64)))
	}
	m := csr{shape: numbers[:2], indptr: make([]float64, int(numbers[0])+1)}
	for entry := range slices.Chunk(numbers[3:], 3) {
		m.indptr[int(entry[0])]++
		m.indices = append(m.indices, entry[1]-1)
		m.data = append(m.data, entry[2])
	}
	for i := range m.indptr[1:] {
		m.indptr[i+1] += m.indptr[i]
	}
	return m
}

func readWide(_ *testing.T, file string) csr {
	var dense Matrix
	for _, line := range slices.Collect(strings.Lines(file))[1:] {
		var row []float64
		for _, field := range strings.Fields(line)[1:] {
			row = append(row, Must(strconv.ParseFloat(field, 64)))
		}
		dense = append(dense, row)
	}
	return toCSR(dense)
}

func toCSR(dense Matrix) csr {
	m := csr{shape: []float64{float64(len(dense)), float64(len(dense[0]))}, indptr: []float64{0}}
	for _, row := range dense {
		for j, v := range row {
			if v != 0 {
				m.indices = append(m.indices, float64(j))
				m.data = append(m.data, v)
			}
		}
		m.indptr = append(m.indptr, float64(len(m.data)))
	}
	return m
}

// The larger matrix takes several spans. Rows and columns come shuffled, and some are empty.
func TestEveryFormatHoldsTheMatrix(t *testing.T) {
	readers := map[string]func(*testing.T, string) csr{Market: readMarket, NumPy: readNumPy, AnnData: readAnnData, Wide: readWide}
	for _, size := range [][2]int{{8, 6}, {400, 300}} {
		r := Rand(1)
		dense := make(Matrix, size[0])
		var entries []string
		for _, i := range r.Perm(size[0]) {
			dense[i] = make([]float64, size[1])
			for _, j := range r.Perm(size[1]) {
				if i%7 != 0 && j%5 != 0 && r.IntN(10) > 0 {
					dense[i][j] = float64(1 + r.IntN(99))
					entries = append(entries, fmt.Sprint(i+1, j+1, dense[i][j]))
				}
			}
		}
		for format, read := range readers {
			got := write(t, Options{Format: format}, numbered(int64(size[0]), int64(size[1])), strings.Join(entries, "; "))
			if got.err != nil || got.notes != "" {
				t.Fatalf("%s of %v: error %v, notes %q", format, size, got.err, got.notes)
			}
			if !read(t, got.file).equal(toCSR(dense)) {
				t.Errorf("%s of %v holds another matrix", format, size)
			}
		}
	}
}

// A span is what a worker holds in memory, so it ends once it has a batch of work.
func TestSpansHaveABatchOfWork(t *testing.T) {
	const half = triplet.BatchEntries / 2
	rows := []spooledRow{{place: 1, count: half}, {place: 3, count: half}, {place: 5, count: 1}}
	for rowCost, want := range map[int64]string{
		skipEmptyRows: "0-4:2 4-6:1 ",
		sparseRowCost: "0-4:2 4-8:1 ",
		half:          "0-2:1 2-4:1 4-6:1 6-8:0 ",
	} {
		cutter := &spanCutter{places: 8, rows: rows, rowCost: rowCost}
		var got string
		for s := cutter.cut(); s.lo < s.hi; s = cutter.cut() {
			got += fmt.Sprintf("%d-%d:%d ", s.lo, s.hi, len(s.rows))
		}
		if got != want {
			t.Errorf("at a cost of %d a row: got %q, want %q", rowCost, got, want)
		}
	}
}

func TestText(t *testing.T) {
	const integer, reals = "%%MatrixMarket matrix coordinate integer general\n", "%%MatrixMarket matrix coordinate real general\n"
	for _, c := range []struct {
		name          string
		opts          Options
		declared      triplet.Shape
		entries, want string
	}{
		{"no entries", Options{Format: Market}, numbered(2, 3), "", integer + "2 3 0\n"},
		{"largest integer", Options{Format: Market}, numbered(1, 1), "1 1 2147483647", integer + "1 1 1\n1 1 2147483647\n"},
		{"past 32 bits", Options{Format: Market}, numbered(1, 1), "1 1 2147483648", reals + "1 1 1\n1 1 2147483648\n"},
		{"digits", Options{Format: Market, Digits: 3}, numbered(1, 2), "1 1 -1.23456; 1 2 4", reals + "1 2 2\n1 1 -1.23\n1 2 4\n"},
		{"empty rows cost nothing", Options{Format: Market}, numbered(math.MaxInt32, 1), "2000000000 1 5", integer + "2147483647 1 1\n2000000000 1 5\n"},
		{"declared keys come first", Options{Format: Wide}, triplet.Shape{Rows: named("b a"), Cols: named("y")}, "c x 1; a y 2",
			"sample\\feature\ty\tx\nb\t0\t0\na\t2\t0\nc\t0\t1\n"},
		{"like replaces the declaration", Options{Format: Wide, Like: []triplet.Shape{{Rows: named("a"), Cols: named("y x")}}}, numbered(5, 5), "a x 1",
			"sample\\feature\ty\tx\na\t0\t1\n"},
	} {
		if got := write(t, c.opts, c.declared, c.entries); got != (result{file: c.want}) {
			t.Errorf("%s: got %+v, want %q", c.name, got, c.want)
		}
	}
}

func TestCompressionKeepsTheText(t *testing.T) {
	plain := write(t, Options{Format: Market}, numbered(2, 2), "2 1 3").file
	packed := write(t, Options{Format: Market, Compression: "gz"}, numbered(2, 2), "2 1 3").file
	if got := Must(io.ReadAll(Must(gzip.NewReader(strings.NewReader(packed))))); string(got) != plain {
		t.Errorf("got %q, want %q", got, plain)
	}
}

func TestValuesGetTheNarrowestType(t *testing.T) {
	for _, c := range []struct {
		first, second float64
		digits        int
		want          string
	}{
		{1, math.MaxInt32, 7, "<i4"},
		{math.MaxInt32 + 1, 1, 7, "<i8"},
		{0.5, 1<<24 - 1, 7, "<f4"},
		{0.5, -(1 << 24), 7, "<f8"},
		{0.1, 1, 8, "<f8"},
	} {
		entries := fmt.Sprintf("1 1 %f; 1 2 %f", c.first, c.second)
		want := []float64{c.first, c.second}
		descr, got := readNPY(t, write(t, Options{Format: NumPy, Digits: c.digits}, numbered(1, 2), entries).file, "data")
		if descr != c.want || !slices.Equal(got, want) {
			t.Errorf("npz of %v: %v as %s, want %s", want, got, descr, c.want)
		}
		got = readAnnData(t, write(t, Options{Format: AnnData, Digits: c.digits}, numbered(1, 2), entries).file).data
		if !slices.Equal(got, want) {
			t.Errorf("h5ad of %v: %v", want, got)
		}
	}
}

func TestUndeclaredOrderIsWarnedOf(t *testing.T) {
	for want, declared := range map[string]triplet.Shape{
		"the rows and columns are in order of appearance": {},
		"the rows are in order of appearance":             {Cols: named("x")},
		"the columns are in order of appearance":          {Rows: named("a")},
	} {
		if got := write(t, Options{Format: Market}, declared, "a x 1"); got.err != nil || !strings.Contains(got.notes, want) {
			t.Errorf("got %+v, want the note %q", got, want)
		}
	}
}

func TestNamesAreInTheOrderOfTheMatrix(t *testing.T) {
	var names strings.Builder
	writeNames := func(rows, cols *Order) error { return errors.Join(rows.WriteKeys(&names), cols.WriteKeys(&names)) }
	write(t, Options{Format: Market, WriteNames: writeNames}, triplet.Shape{Rows: &triplet.Axis{Size: 2}, Cols: named("y")}, "a x 1")
	if want := "1\n2\na\ny\nx\n"; names.String() != want {
		t.Errorf("got %q, want %q", names.String(), want)
	}
}

func TestRefusalsWriteNothing(t *testing.T) {
	like := Options{Format: Market, Like: []triplet.Shape{numbered(2, 2)}, LikeName: "original"}
	failing := func(_, _ *Order) error { return errors.New("no room for names") }
	for _, c := range []struct {
		opts          Options
		declared      triplet.Shape
		entries, want string
	}{
		{like, triplet.Shape{}, "3 3 1", `out: original has no row "3"`},
		{like, triplet.Shape{}, "1 0 1", `out: original has no column "0"`},
		{Options{Format: Market}, numbered(1<<31, 1), "1 1 1", "2147483648 rows are past the limit of 2^31"},
		{Options{Format: Market}, numbered(1, 1<<31), "1 1 1", "2147483648 columns are past the limit of 2^31"},
		// One empty key too many, and then as many as are allowed.
		{Options{Format: Market, WriteNames: failing}, numbered(5e8+1, 5e8+2), "1 1 1", "limit of 10^9 empty"},
		{Options{Format: Market, WriteNames: failing}, numbered(5e8+1, 5e8+1), "1 1 1", "no room for names"},
		{Options{Format: NumPy}, numbered(1e9+2, 1), "1 1 1", "limit of 10^9 empty"},
		// Likewise for zeros. This shape has 10^11 + 1 cells.
		{Options{Format: Wide, WriteNames: failing}, numbered(11*11*23*4093, 8779), "", "limit of 10^11 zeros"},
		{Options{Format: Wide, WriteNames: failing}, numbered(11*11*23*4093, 8779), "1 1 1", "no room for names"},
	} {
		got := write(t, c.opts, c.declared, c.entries)
		if got.err == nil || !strings.Contains(got.err.Error(), c.want) || got.file != "" {
			t.Fatalf("got %v and %d bytes, want the error %q", got.err, len(got.file), c.want)
		}
	}
}

func TestOrdersJoinDeclarations(t *testing.T) {
	rows, cols := Orders([]triplet.Shape{{Rows: named("b 2 a")}, numbered(3, 0), numbered(2, 0), {Rows: named("a 4"), Cols: named("x")}})
	want := []string{"1", "2", "3", "b", "a", "4"}
	if rows.Len() != 6 || cols.Len() != 1 {
		t.Fatalf("%d rows and %d columns", rows.Len(), cols.Len())
	}
	for i, key := range want {
		if at, ok := rows.Find(key); !ok || at != int64(i) || rows.Key(at) != key {
			t.Errorf("%q is at %d (%v), want %d", key, at, ok, i)
		}
	}
	for _, key := range []string{"0", "5", "01", "x"} {
		if _, ok := rows.Find(key); ok {
			t.Errorf("found %q", key)
		}
	}
	if span := rows.Span(0, 3); span.Size != 3 || span.Names != nil {
		t.Errorf("the numbered rows are declared as %+v", span)
	}
	for _, c := range [][2]int64{{0, 4}, {1, 3}, {2, 2}} {
		if got := rows.Span(c[0], c[1]).Names; got == nil || !slices.Equal(got, want[c[0]:c[1]]) {
			t.Errorf("the span %v is %#v", c, got)
		}
	}
}
