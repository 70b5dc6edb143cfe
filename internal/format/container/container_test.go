package container

import (
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"dmkit/internal/base/fileio"
	"dmkit/internal/base/sheet"
	"dmkit/internal/format/source"
	"dmkit/internal/testkit"
	"dmkit/pkg/triplet"
)

const testdata = "../../../testdata/"

// input opens a JSON text, or else a file in testdata.
func input(t *testing.T, name string) *fileio.Input {
	t.Helper()
	content := name
	if name[0] != '{' {
		content = string(testkit.Must(os.ReadFile(testdata + name)))
	}
	file := testkit.Must(fileio.NewInput("in", strings.NewReader(content)))
	t.Cleanup(func() { file.Close() })
	return file
}

func open(t *testing.T, name string, opts Options) (*source.Matrix, error) {
	t.Helper()
	m := &source.Matrix{Name: "in", File: input(t, name), Opts: source.Options{Duplicates: source.DuplicatesRename}}
	return m, Open(m, opts)
}

// entries returns those of a matrix as sample:feature=value, sorted.
func entries(m *source.Matrix) (string, error) {
	var all []string
	var gate triplet.Gate
	format := map[bool]string{false: "%s:%s=%g", true: "%[2]s:%[1]s=%[3]g"}[m.Flip]
	collect := func(b *triplet.Batch) error {
		return b.InOrder(&gate, func() error {
			for _, row := range b.Rows {
				for i, col := range row.Cols {
					all = append(all, fmt.Sprintf(format, row.Key, b.Cols.Key(col), row.Values[i]))
				}
			}
			return nil
		})
	}
	err := m.Pass(func() triplet.Worker { return collect })
	slices.Sort(all)
	return strings.Join(all, " "), err
}

func biom1(matrixType, data string) string {
	return `{"data":` + data + `,"matrix_type":"` + matrixType + `",
		"rows":[{"id":"f","metadata":{"taxonomy":["k","p"]}},{"id":7}],
		"columns":[{"id":"a","metadata":{"n":1,"ph":6.5,"site":"gut"}},{"id":"b","metadata":{"n":null,"ph":7}}]}`
}

func TestOptionsChooseTheEntries(t *testing.T) {
	for _, c := range []struct {
		file string
		opts Options
		want string
	}{
		{"containers/tenx.h5", Options{}, "AAA-1:G1=5 AAA-1:G3=2 TTT-1:G1=1 TTT-1:G2=3"},
		{"containers/tenx.h5", Options{Genome: "mouse"}, "AAA-1:G3=2"},
		{"containers/tenx.h5", Options{FeatureType: "Antibody Capture"}, "AAA-1:CD3=90 TTT-1:CD3=7"},
		{"containers/table.biom", Options{}, "AAA-1:G1=5 AAA-1:G3=2 TTT-1:G1=1 TTT-1:G2=3"},
		{"annotated/cite.h5ad", Options{FeatureType: "Gene Expression"}, "0:LYZ=2 1:CD3E=3 1:LYZ=1 2:CD3E=5"},
		{"annotated/typed.h5ad", Options{}, "c1:e1=1 c1:e2=2 c2:e3=3"},
		{"annotated/typed.h5ad", Options{Symbols: true}, "c1:A-1=2 c1:A=1 c2:e3=3"},
		{"annotated/typed.h5ad", Options{Layer: "raw"}, "c1:CD3=7 c2:CD3=8"},
		{"annotated/null_x.h5ad", Options{Layer: "counts"}, "c1:g1=1 c1:g3=2 c2:g2=3 c2:g4=4 c3:g1=5 c3:g4=6"},
		{"annotated/layers.loom", Options{Symbols: true}, "c1:IFN-γ=1 c2:B=2"},
		{"annotated/layers.loom", Options{Layer: "spliced"}, "c2:e1=5"},
		{"annotated/two.h5mu", Options{}, "c1:e1=1 c1:e2=2 c2:e3=3"},
		{"annotated/two.h5mu", Options{Modality: "prot"}, "c1:CD3=7 c2:CD3=8"},
		{biom1("dense", "[[0,2],[3,0]]"), Options{}, "a:7=3 b:f=2"},
		{biom1("sparse", "[[0,1,2],[1,0,3],[1,1,0]]"), Options{}, "a:7=3 b:f=2"},
	} {
		m := testkit.Must(open(t, c.file, c.opts))
		for range 2 { // the pass can be run again
			if got, err := entries(m); got != c.want || err != nil {
				t.Errorf("%s, %+v: got %s, %v; want %s", c.file, c.opts, got, err, c.want)
			}
		}
	}
}

func TestStorageDoesNotChangeTheEntries(t *testing.T) {
	var want []string
	for line := range strings.Lines(string(testkit.Must(os.ReadFile(testdata + "containers/want.tsv")))) {
		cells := strings.Split(strings.TrimSpace(line), "\t")
		want = append(want, cells[0]+":"+cells[1]+"="+cells[2])
	}
	for _, name := range []string{"dense", "gzip", "lzf"} {
		got, err := entries(testkit.Must(open(t, "containers/"+name+".h5ad", Options{})))
		if got != strings.Join(want, " ") || err != nil {
			t.Errorf("%s: got %s, %v", name, got, err)
		}
	}
}

func TestFaults(t *testing.T) {
	for _, c := range []struct {
		file string
		opts Options
		want string
	}{
		{"annotated/null_x.h5ad", Options{}, "X is empty; pick one with --layer: \"counts\""},
		{"annotated/typed.h5ad", Options{Layer: "no"}, `--layer: "X", "raw"`},
		{"annotated/layers.loom", Options{Layer: "no"}, `--layer: "matrix", "spliced"`},
		{"annotated/wrong_shape.h5ad", Options{}, "names for 2 by 3"},
		{"annotated/two.h5mu", Options{Modality: "atac"}, `no modality "atac"`},
		{"containers/tenx.h5", Options{Genome: "rat"}, `genome "rat"`},
		{"containers/tenx.h5", Options{Layer: "raw"}, "drop --layer"},
		{biom1("dense", "[]"), Options{Layer: "raw"}, "drop --layer"},
		{biom1("other", "[]"), Options{}, "not a whole BIOM"},
		{biom1("sparse", "[]") + "{}", Options{}, "not a whole BIOM"},
		{biom1("dense", "[[1,2]]"), Options{}, "not a whole BIOM"},
		{biom1("dense", "[[1,2],[3]]"), Options{}, "not a whole BIOM"},
		{biom1("sparse", "[[0,2,1]]"), Options{}, "not a whole BIOM"},
		{biom1("sparse", "[[0.5,0,1]]"), Options{}, "not a whole BIOM"},
		{biom1("sparse", "[[0,0,null]]"), Options{}, "not a whole BIOM"},
		{biom1("sparse", "[[0,0,1.5]]"), Options{}, "1.5"},
		{biom1("sparse", "[[0,0,9007199254740993]]"), Options{}, "2^53"},
	} {
		m, err := open(t, c.file, c.opts)
		if err == nil {
			_, err = entries(m)
		}
		if err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s, %+v: got %v, want %s", c.file, c.opts, err, c.want)
		}
	}
}

// describe returns the keys of a table, and then each column with its kind.
func describe(a *sheet.Table) string {
	text := strings.Join(a.Keys, ",")
	for _, c := range a.Columns {
		kind := []string{"text", "int", "real", "bool"}[c.Kind]
		if c.Categories != nil {
			kind = fmt.Sprint(c.Categories)
		}
		text += fmt.Sprintf(" | %s %s %s", c.Heading, kind, strings.Join(c.Values, ","))
	}
	return text
}

func TestSampleAnnotationsKeepTheirTypes(t *testing.T) {
	for file, want := range map[string]string{
		"annotated/typed.h5ad":  "c1,c2 | stage [early late] late, | n int ,3 | x real 0.1,2 | ok bool TRUE,FALSE",
		"annotated/hdf5r.h5ad":  "obs1,obs2 | ident int 1,0 | flag bool TRUE, | n int ,2",
		"annotated/null_x.h5ad": "c1,c2,c3 | type text a,b,a",
		"annotated/layers.loom": "c1,c2 | cluster int 4,5",
		"annotated/two.h5mu":    "c1,c2 | type text B,T",
		"annotated/mudata.h5mu": "c1,c2,c3 | batch [x y] x,x,y",
		"containers/table.biom": "AAA-1,CCC-1,TTT-1 | site text gut,gut,palm",
		biom1("sparse", "[]"):   "a,b | n int 1, | ph real 6.5,7 | site text gut,",
	} {
		m := testkit.Must(open(t, file, Options{AnnotationsOnly: true}))
		if got := describe(testkit.Must(m.Annotations[sheet.Samples]())); got != want {
			t.Errorf("%s: got %s, want %s", file, got, want)
		}
	}
}

func TestFeatureAnnotationsAreOfThoseThatAreRead(t *testing.T) {
	for file, want := range map[string]string{
		"containers/tenx.h5": "G1,G2,G3 | feature_types text Gene Expression,Gene Expression,Gene Expression" +
			" | genome text human,human,mouse",
		"containers/table.biom": "G1,G2,G3",
		"annotated/typed.h5ad":  "e1,e2,e3 | feature_name [A] A,A,",
		biom1("sparse", "[]"):   "f,7 | taxonomy text k; p,",
	} {
		m := testkit.Must(open(t, file, Options{}))
		if got := describe(testkit.Must(m.Annotations[sheet.Features]())); got != want {
			t.Errorf("%s: got %s, want %s", file, got, want)
		}
	}
}

func TestBIOMFeaturesWithoutTheCounts(t *testing.T) {
	noHeading := func(string) bool { return false }
	for file, want := range map[string]string{"containers/table.biom": "G1,G2,G3", biom1("sparse", "[]"): "f,7"} {
		if got := describe(testkit.Must(FeatureAnnotations(input(t, file), noHeading))); got != want {
			t.Errorf("%s: got %s, want %s", file, got, want)
		}
	}
}

func TestIsZarr(t *testing.T) {
	store := t.TempDir()
	testkit.Check(os.WriteFile(store+"/zarr.json", nil, 0o600))
	for path, want := range map[string]bool{
		store: true, testdata + "annotated/anndata_zarr.zip": true,
		testdata: false, testdata + "containers/table.qza": false, store + "/absent": false,
	} {
		if IsZarr(path) != want {
			t.Errorf("%s: want %v", path, want)
		}
	}
}
