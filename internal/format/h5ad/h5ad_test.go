package h5ad_test

import (
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"dmkit/internal/base/sheet"
	"dmkit/internal/format/h5ad"
	"dmkit/internal/format/matrix"
	"dmkit/pkg/triplet"
)

func content(rows ...string) h5ad.Content {
	shape := triplet.Shape{Rows: triplet.Named(rows), Cols: &triplet.Axis{Size: 20000}}
	rowOrder, colOrder := matrix.Orders([]triplet.Shape{shape})
	return h5ad.Content{Rows: rowOrder, Cols: colOrder}
}

const checkFrames = `
import sys, anndata
a = anndata.read_h5ad(sys.argv[1])
obs = a.obs
assert list(a.obs_names) == ["a", "β", "c"] and a.shape == (3, 20000) and obs.shape == (3, 607)
assert list(a.var_names) == [str(i + 1) for i in range(20000)]
assert list(obs["IFN-γ status"].cat.codes) == [1, -1, 0] and obs["IFN-γ status"].cat.ordered
assert list(obs["IFN-γ status"].cat.categories) == ["low", "high"]
assert obs["n"].dtype == "int64" and list(obs["n"]) == [3, -2, 2**53 + 1]
assert obs["CD4_CD8"].iloc[0] == 0.1 and list(obs["CD4_CD8"].isna()) == [False, True, False]
assert obs["ok"].dtype == "bool" and list(obs["ok"]) == [False, True, True]
assert obs["age"].dtype == "Int64" and list(obs["age"].isna()) == [False, True, False]
assert obs["sure"].dtype == "boolean" and list(obs["sure"].isna()) == [False, True, False]
assert list(obs["note"].isna()) == [False, True, False] and obs["note"].iloc[0] == "é" * 200000
assert list(obs["x599"]) == ["r", "q", "p"]
`

func TestAnndataReadsFrames(t *testing.T) {
	const python = "/usr/bin/python3"
	if exec.Command(python, "-c", "import anndata").Run() != nil {
		t.Skip("needs anndata")
	}
	obs := &sheet.Table{Keys: []string{"c", "β", "a", "filtered"}}
	add := func(heading string, typ sheet.Type, texts ...string) {
		obs.Columns = append(obs.Columns, sheet.Column{Heading: heading, Values: append(texts, ""), Type: typ})
	}
	add("IFN-γ status", sheet.Type{Categories: []string{"low", "high"}, Ordered: true}, "low", "", "high")
	add("n", sheet.Type{Kind: sheet.Integers}, "9007199254740993", "-2", "3")
	add("CD4/CD8", sheet.Type{Kind: sheet.Reals}, "2", "", "0.1")
	add("ok", sheet.Type{Kind: sheet.Logicals}, "TRUE", "TRUE", "FALSE")
	add("age", sheet.Type{Kind: sheet.Integers}, "1", "", "2")
	add("sure", sheet.Type{Kind: sheet.Logicals}, "TRUE", "", "FALSE")
	add("note", sheet.Type{}, "x", "", strings.Repeat("é", 200000))
	for i := range 600 {
		add(fmt.Sprint("x", i), sheet.Type{}, "p", "q", "r")
	}
	c := content("a", "β", "c")
	c.Obs = obs

	var file bytes.Buffer
	if err := h5ad.Write(&file, c, t.TempDir(), nil); err != nil {
		t.Fatal(err)
	}
	path := filepath.Join(t.TempDir(), "frames.h5ad")
	if err := os.WriteFile(path, file.Bytes(), 0o600); err != nil {
		t.Fatal(err)
	}
	out, err := exec.Command(python, "-c", checkFrames, path).CombinedOutput()
	if err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
}

func TestNamesMustBeUTF8(t *testing.T) {
	var file bytes.Buffer
	err := h5ad.Write(&file, content("caf\xe9"), t.TempDir(), nil)
	if err == nil || !strings.Contains(err.Error(), "not UTF-8") || file.Len() > 0 {
		t.Errorf("got %v, and %d bytes", err, file.Len())
	}
}
