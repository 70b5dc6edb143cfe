package foreign

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"dmkit/internal/base/sheet"
	"dmkit/internal/format/container"
)

const annotatedDir = "../../../testdata/annotated/"

// describe returns the entries of a file, its annotations and the remarks on it, or else the error.
func describe(t *testing.T, name string, opts Options) string {
	content, err := os.ReadFile(annotatedDir + name)
	if err != nil {
		t.Fatal(err)
	}
	entries, err := convert(t, string(content), opts)
	if err != nil {
		return err.Error()
	}
	var remarks remarkList
	opts.Observer = &remarks
	in := inputAt(t, annotatedDir+name, opts)
	samples, err := in.Annotations(sheet.Samples)
	if err != nil {
		t.Fatal(err)
	}
	features, err := in.Annotations(sheet.Features)
	if err != nil {
		t.Fatal(err)
	}
	return fmt.Sprintf("%s | %v | %v | %v", entries, spell(samples), spell(features), remarks)
}

func TestAnnotatedFiles(t *testing.T) {
	var plain Options
	symbols := Options{Container: container.Options{Symbols: true}}
	genes := Options{Container: container.Options{FeatureType: "Gene Expression"}}
	for _, c := range []struct {
		file string
		opts Options
		want string
	}{
		{"typed.h5ad", plain, "[stage n x ok] [[late ] [ 3] [0.1 2] [TRUE FALSE]] " +
			"[{0 [early late] true false} {1 [] false false} {2 [] false false} {3 [] false false}]"},
		{"typed.h5ad", plain, "[e1 e2 e3] [A A-1 e3]}"},
		{"typed.h5ad", symbols, "c1 A 1; c1 A-1 2; c2 e3 3 |"},
		{"typed.h5ad", Options{Container: container.Options{Layer: "raw"}}, "{[CD3] [gene_ids] [[p1]] [{0 [] false false}] [p1] [CD3]}"},
		{"cite.h5ad", plain, "features of 2 types are read together"},
		{"cite.h5ad", plain, "0 CD3_ADT 900"},
		{"cite.h5ad", genes, "0 LYZ 2; 1 CD3E 3; 1 LYZ 1; 2 CD3E 5 |"},
		{"cite.h5ad", genes, "{[CD3E LYZ] [feature_types] [[Gene Expression Gene Expression]]"},
		{"cite.h5ad", symbols, "no column of gene symbols"},
		{"hdf5r.h5ad", plain, "[ident flag n] [[1 0] [TRUE ] [ 2]]"},
		{"null_x.h5ad", plain, "X is empty; pick one with --layer: "},
		{"null_x.h5ad", Options{Container: container.Options{Layer: "counts"}}, "c1 g1 1; c1 g3 2;"},
		{"wrong_shape.h5ad", plain, "the shape is 2000000000 by 3, but there are names for 2 by 3"},
		{"anndata_zarr.zip", plain, container.ErrZarr.Error()},
		{"mudata.h5mu", plain, "c3 g2 9; c3 g4 1 | {[c1 c2 c3] [batch] [[x x y]]"},
		{"two.h5mu", plain, `using the modality "rna"`},
		{"two.h5mu", Options{Container: container.Options{Modality: "prot"}}, "c1 CD3 7; c2 CD3 8 | {[c1 c2] [type] [[B T]]"},
		{"two.h5mu", Options{Container: container.Options{Modality: "atac"}}, `there is no modality "atac"`},
		{"cells.loom", plain, "c1 g1 5; c1 g2 1; c1 g3 2; c2 g1 1; c2 g3 7; c2 g4 3; c3 g2 9; c3 g4 1 |"},
		{"layers.loom", symbols, "c1 IFN-γ 1; c2 B 2 | {[c1 c2] [cluster] [[4 5]]"},
		{"layers.loom", Options{Container: container.Options{Layer: "spliced"}}, "c2 e1 5 |"},
	} {
		if got := describe(t, c.file, c.opts); !strings.Contains(got, c.want) {
			t.Errorf("%s: got %s, want %s", c.file, got, c.want)
		}
	}
}

func TestZarrDirectoryIsNamed(t *testing.T) {
	store := t.TempDir()
	if err := os.WriteFile(filepath.Join(store, "zarr.json"), []byte("{}"), 0o600); err != nil {
		t.Fatal(err)
	}
	if _, err := inputAt(t, store, Options{}).Shapes(); !strings.Contains(fmt.Sprint(err), "Zarr store") {
		t.Errorf("got %v", err)
	}
}

func TestFeaturesOfOneGenome(t *testing.T) {
	in := inputAt(t, "../../../testdata/containers/tenx.h5", Options{Container: container.Options{Genome: "mouse"}})
	features, err := in.Annotations(sheet.Features)
	if err != nil {
		t.Fatal(err)
	}
	if got := spell(features); !strings.HasPrefix(got, "{[G3] [feature_types genome] [[Gene Expression] [mouse]]") {
		t.Errorf("got %s", got)
	}
}

func FuzzAnnotatedFiles(f *testing.F) {
	var seeds []string
	for i, name := range []string{"typed.h5ad", "two.h5mu", "layers.loom", "hdf5r.h5ad"} {
		content, err := os.ReadFile(annotatedDir + name)
		if err != nil {
			f.Fatal(err)
		}
		seeds = append(seeds, string(content))
		f.Add(uint8(i), uint16(1400), []byte{1}, true)
	}
	f.Fuzz(func(t *testing.T, which uint8, at uint16, patch []byte, symbols bool) {
		content := []byte(seeds[int(which)%len(seeds)])
		copy(content[int(at)%len(content):], patch)
		readsBack(t, string(content), Options{Container: container.Options{Symbols: symbols}})
	})
}

type remarkList []error

func (l *remarkList) Remark(remark error)              { *l = append(*l, remark) }
func (*remarkList) Use(string)                         {}
func (*remarkList) Progress(string, int64) func(int64) { return func(int64) {} }

// spell gives the keys, the headings, the values, the types, and both kinds of name.
func spell(t *sheet.Table) string {
	var values [][]string
	var types []sheet.Type
	for _, c := range t.Columns {
		values = append(values, c.Values)
		types = append(types, c.Type)
	}
	return fmt.Sprintf("{%v %v %v %v %v %v}", t.Keys, t.Headings(), values, types, t.IDs, t.Symbols)
}
