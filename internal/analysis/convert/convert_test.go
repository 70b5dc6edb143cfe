package convert

import (
	"bufio"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"dmkit/internal/base/fileio"
	"dmkit/internal/base/sheet"
	"dmkit/internal/base/workbook"
	"dmkit/internal/format/foreign"
	"dmkit/internal/format/source"
	"dmkit/internal/pipeline"
	. "dmkit/internal/testkit"
	"dmkit/pkg/triplet"
)

// tsv spells out "a b; c d" as lines with tabs.
func tsv(text string) string { return strings.NewReplacer("; ", "\n", " ", "\t").Replace(text) + "\n" }

func listOf(text string) *sheet.KeyList {
	return Must(sheet.InFile(Must(fileio.NewInput("list", strings.NewReader(tsv(text)))), workbook.Options{}).KeyList())
}

func sumByOf(text string, columns ...string) job {
	file := Must(fileio.NewInput("sheet", strings.NewReader(tsv(text))))
	return job{Options: Options{SumBy: Must(sheet.InFile(file, workbook.Options{}).Groupings(sheet.Options{Columns: columns}))}}
}

// A job is the options of a conversion, and those of its reading.
type job struct {
	Options
	transpose bool
	prefixes  []string
}

func (j job) write(paths []string, sinks []pipeline.Sink) error {
	var files []*fileio.Source
	for _, path := range paths {
		files = append(files, fileio.NewSource(path, nil))
	}
	read := source.Options{Reals: true, Transpose: j.transpose}
	inputs := foreign.NewInputs(files, foreign.Options{Options: read, AnyLayout: true})
	inputs.Prefixes = j.prefixes
	return Write(inputs, j.Options, sinks)
}

// A recorder is a sink that keeps the entries, as "row col value", and the declared keys.
type recorder struct {
	gate                triplet.Gate
	entries, rows, cols []string
}

func (r *recorder) Write(b *triplet.Batch) error {
	return b.InOrder(&r.gate, func() error {
		r.rows = append(r.rows, declaredKeys(b.Declared.Rows)...)
		r.cols = append(r.cols, declaredKeys(b.Declared.Cols)...)
		for _, row := range b.Rows {
			if len(row.Cols) == 0 {
				return fmt.Errorf("row %s is empty", row.Key)
			}
			for j, col := range row.Cols {
				r.entries = append(r.entries, fmt.Sprint(row.Key, " ", b.Cols.Key(col), " ", row.Values[j]))
			}
		}
		return nil
	})
}

func declaredKeys(axis *triplet.Axis) []string {
	if axis == nil {
		return nil
	}
	keys := axis.Names
	for len(keys) < int(axis.Size) {
		keys = append(keys, fmt.Sprint(len(keys)+1))
	}
	return keys
}

type result struct {
	entries, declared string // with bars between shards
	notes             string
	err               error
}

// convertFiles converts files with the given contents, which the notes call in0, in1 and so on.
func convertFiles(t *testing.T, opts job, shards int, contents ...string) result {
	t.Chdir(t.TempDir())
	var paths []string
	for i, content := range contents {
		paths = append(paths, fmt.Sprint("in", i))
		Check(os.WriteFile(paths[i], []byte(content), 0o600))
	}
	var got result
	opts.Notes = func(note error) { got.notes += note.Error() + "\n" }
	var sinks []pipeline.Sink
	for range shards {
		sinks = append(sinks, &recorder{})
	}
	got.err = opts.write(paths, sinks)
	var entries, declared []string
	for _, sink := range sinks {
		r := sink.(*recorder)
		entries = append(entries, strings.Join(slices.Sorted(slices.Values(r.entries)), "; "))
		declared = append(declared, fmt.Sprint(r.rows, r.cols))
	}
	got.entries, got.declared = strings.Join(entries, " | "), strings.Join(declared, " | ")
	return got
}

const (
	small = "a x 1; a y 2; b x 3; b z 9; c x 1; c y 3"
	// Rows 1, 4 and 6 are empty, and so is column 3.
	market = "%%MatrixMarket matrix coordinate integer general\n6 10 4\n2 1 1\n2 10 2\n3 2 3\n5 2 4\n"
	wide   = "sample\\feature\tz\tempty\tx\nb\t1\t0\t2\nnone\t0\t0\t0\na\t0\t0\t3\n"
)

func TestShaping(t *testing.T) {
	for _, c := range []struct {
		name           string
		opts           job
		in, want, note string
	}{
		{"nothing", job{}, small, small, `; wrote 3 rows (samples) by 3 columns (features) that have entries, 6 in all; samples "a", "b", "c"; features "x", "y", "z"`},
		{"rows are regrouped", job{}, "a x 1; b x 2; a x 4", "a x 5; b x 2", "2 rows"},
		{"transpose", job{transpose: true}, "a x 1; a y 2", "x a 1; y a 2", "transposed, and wrote 2 rows"},
		{"round", job{Options: Options{Round: true}}, "a x 0.4; b x 2.5; b y -0.2; b z -1.6", "b x 3; b z -2", "1 rows (samples) by 2 columns"},
		{"listed rows", job{Options: Options{Rows: listOf("c; q; a")}}, small, "a x 1; a y 2; c x 1; c y 3", `list: 1 of the 3 listed keys matched no row: "q"`},
		{"listed columns", job{Options: Options{Cols: listOf("z; q")}}, small, "b z 9", `list: 1 of the 2 listed keys matched no column: "q"`},
		{"many unmatched keys", job{Options: Options{Cols: listOf("z; p; q; r; s")}}, small, "b z 9", `4 of the 5 listed keys matched no column: "p", "q", "r", ...`},
		{"no row is listed", job{Options: Options{Rows: listOf("q")}}, small, "", "nothing is left"},
		{"no column is listed", job{Options: Options{Cols: listOf("q")}}, small, "", "0 in all\n"},
		{"least total", job{Options: Options{MinRowTotal: 4}}, small, "b x 3; b z 9; c x 1; c y 3", ""},
		{"no least total", job{Options: Options{Rows: listOf("a")}}, "a x -2; b x 1", "a x -2", ""},
		{"total of the listed columns", job{Options: Options{Cols: listOf("x; y"), MinRowTotal: 4}}, small, "c x 1; c y 3", ""},
		{"columns in two rows", job{Options: Options{MinColRows: 2}}, small, "a x 1; a y 2; b x 3; c x 1; c y 3", ""},
		{"columns in one row", job{Options: Options{MinColRows: 1}}, small, small, ""},
		{"top column", job{Options: Options{TopCols: 1}}, small, "b z 9", ""},
		{"a tie goes by key", job{Options: Options{TopCols: 1}}, "a y 2; a x 2", "a x 2", ""},
		{"top by absolute value", job{Options: Options{TopCols: 1}}, "a x 4; a y -3; b y 3", "a y -3; b y 3", ""},
		{"top among the common", job{Options: Options{TopCols: 1, MinColRows: 3}}, small, "a x 1; b x 3; c x 1", ""},
		{"top of the rows kept", job{Options: Options{TopCols: 5, Rows: listOf("a")}}, small, "a x 1; a y 2", ""},
		{"sum", sumByOf("a g; c g", ""), small, "g x 2; g y 5", "skipped 1 rows that have no group in sheet"},
		{"sum by two columns", sumByOf("id p q; a g u; b g v; c g u", "p", "q"), small, "g|u x 2; g|u y 5; g|v x 3; g|v z 9", ""},
		{"keys in a later column", sumByOf("n id p; k a g; l b g; m c h", "p"), small, "g x 4; g y 2; g z 9; h x 1; h y 3", ""},
	} {
		got := convertFiles(t, c.opts, 1, tsv(c.in))
		if got.err != nil || got.entries != c.want || !strings.Contains(got.notes, c.note) {
			t.Errorf("%s: got %+v, want %q and the note %q", c.name, got, c.want, c.note)
		}
		for _, loss := range []string{"skipped", "matched no", "nothing is left"} {
			if c.want != "" && strings.Contains(got.notes, loss) != strings.Contains(c.note, loss) {
				t.Errorf("%s: the notes are %q", c.name, got.notes)
			}
		}
	}
}

func TestDeclarationsFollowTheFilters(t *testing.T) {
	for _, c := range []struct {
		opts     job
		in, want string
	}{
		{job{}, wide, "[b none a] [z empty x]"},
		{job{Options: Options{Cols: listOf("x; empty")}}, wide, "[b none a] [empty x]"},
		{job{Options: Options{Rows: listOf("a; none")}}, wide, "[a] [z empty x]"},
		{job{Options: Options{Cols: listOf("10; 3; 1")}}, market, "[1 2 3 4 5 6] [1 3 10]"},
		{job{Options: Options{MinRowTotal: 4, TopCols: 5}}, market, "[5] [2]"},
		{sumByOf("a g; b g", ""), wide, "[] [z empty x]"},
	} {
		// A key that is declared is no unmatched key, though it has no entries.
		if got := convertFiles(t, c.opts, 1, c.in); got.err != nil || got.declared != c.want || strings.Contains(got.notes, "matched no") {
			t.Errorf("got %+v, want %s", got, c.want)
		}
	}
	if got := convertFiles(t, job{Options: Options{Cols: listOf("0; 2; 11; x")}}, 1, market); !strings.Contains(got.notes, "3 of the 4 listed keys") {
		t.Errorf("keys outside the numbered columns: got %+v", got)
	}
}

func TestSeveralInputs(t *testing.T) {
	one := tsv("a x 1")
	got := convertFiles(t, job{prefixes: []string{"p", "q"}}, 1, one, one)
	if got.entries != "pa x 1; qa x 1" || !strings.Contains(got.notes, ", and in1: ") {
		t.Errorf("two inputs: got %+v", got)
	}
	got = convertFiles(t, job{prefixes: []string{"p", "q", "r"}}, 1, one, one, one)
	if !strings.HasPrefix(got.notes, "in0: ") || !strings.Contains(got.notes, ", and 2 more files; wrote 3 rows") {
		t.Errorf("three inputs: got %+v", got)
	}
}

func TestErrors(t *testing.T) {
	var huge []string
	for i := range 1025 {
		huge = append(huge, fmt.Sprintf("r%d x %d", i, int64(1<<53-1)))
	}
	for _, c := range []struct {
		opts     job
		in, want string
	}{
		{sumByOf("q g", ""), small, "sheet: none of the 3 rows has a group"},
		{job{Options: Options{Obs: bufio.NewWriter(nil)}}, small, "in0: only AnnData, MuData, loom and BIOM have sample annotations"},
		{job{}, strings.Join(huge, "; "), `row "r1024": the counts add up past the limit of 2^63`},
	} {
		for _, shards := range []int{1, 2} {
			if got := convertFiles(t, c.opts, shards, tsv(c.in)); got.err == nil || !strings.Contains(got.err.Error(), c.want) {
				t.Errorf("%d shards: got %v, want %q", shards, got.err, c.want)
			}
		}
	}
	if got := convertFiles(t, job{}, 1, tsv("a x 0.5; "+strings.Join(huge, "; "))); got.err != nil {
		t.Errorf("reals have no limit, but got %v", got.err)
	}
}

func TestAnnotationsOfAllInputsShareOneSheet(t *testing.T) {
	biom := func(metadata string) string {
		return `{"matrix_type": "sparse", "data": [[0,0,5]], "rows": [{"id": "g"}], "columns": [{"id": "s", "metadata": ` + metadata + `}]}`
	}
	var sheet strings.Builder
	opts := job{prefixes: []string{"p", "q"}, Options: Options{Obs: bufio.NewWriter(&sheet)}}
	got := convertFiles(t, opts, 1, biom(`{"site": "left\tpalm"}`), biom(`{"age": 3, "site": "gut"}`))
	Check(opts.Obs.Flush())
	if want := "row\tsite\tage\tsource\nps\tleft palm\tNA\tin0\nqs\tgut\t3\tin1\n"; got.err != nil || sheet.String() != want {
		t.Errorf("got %q and %v, want %q", sheet.String(), got.err, want)
	}
}

func TestShards(t *testing.T) {
	const cols = " [1 2 3 4 5 6 7 8 9 10]"
	for _, c := range []struct {
		shards                int
		in, entries, declared string
	}{
		{3, tsv(small), "a x 1; a y 2 | b x 3; b z 9 | c x 1; c y 3", "[] [] | [] [] | [] []"},
		{2, tsv("a x 1; a y 1; a z 1; b x 1"), "a x 1; a y 1; a z 1 | b x 1", "[] [] | [] []"},
		{2, tsv("a x 1"), "a x 1 | ", "[] [] | [] []"},
		{2, market, "2 1 1; 2 10 2 | 3 2 3; 5 2 4", "[1 2]" + cols + " | [3 4 5 6]" + cols},
		{2, wide, "b x 2; b z 1 | a x 3", "[b] [z empty x] | [none a] [z empty x]"},
	} {
		if got := convertFiles(t, job{}, c.shards, c.in); got.err != nil || got.entries != c.entries || got.declared != c.declared {
			t.Errorf("got %+v, want %q and %q", got, c.entries, c.declared)
		}
	}
}

func TestShardPaths(t *testing.T) {
	for _, c := range []struct {
		path        string
		n           int
		old         string
		first, last string // empty if the old file is in the way
	}{
		{"a.tsv.zst", 10, "a.9.tsv.zst", "a.0.tsv.zst", "a.9.tsv.zst"},
		{"a{}b.dmb", 11, "a00b.dmb", "a00b.dmb", "a10b.dmb"},
		{"a.tsv", 2, "a.2.tsv", "", ""},
		{"a.tsv", 11, "a.0.tsv", "", ""},
		{"a.tsv", 2, "a.0000.tsv", "", ""},
	} {
		dir := t.TempDir()
		Check(os.WriteFile(filepath.Join(dir, c.old), nil, 0o600))
		paths, err := ShardPaths(filepath.Join(dir, c.path), c.n)
		if c.first == "" {
			if err == nil || !strings.Contains(err.Error(), c.old+": this shard of an earlier run") {
				t.Errorf("%+v: got %v", c, err)
			}
		} else if len(paths) != c.n || filepath.Base(paths[0]) != c.first || filepath.Base(paths[c.n-1]) != c.last {
			t.Errorf("%+v: got %v and %v", c, paths, err)
		}
	}
}

func TestMessagesShowTheFirstAndLastKeys(t *testing.T) {
	for keys, want := range map[string]string{
		"a":                            `"a"`,
		"a b c d":                      `"a", "b", "c", "d"`,
		"a b c d e":                    `"a", "b", ..., "d", "e"`,
		"ébcdefghijklmnopqrstuvwxyz0":  `"ébcdefghijklmnopqrstuvwxyz0"`,
		"ébcdefghijklmnopqrstuvwxyz01": `"ébcdefghijkl...qrstuvwxyz01"`,
	} {
		var e ends
		for _, key := range strings.Fields(keys) {
			e.add(key)
		}
		if got := e.String(); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}
