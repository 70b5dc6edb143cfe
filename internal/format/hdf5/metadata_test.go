package hdf5

import (
	"bytes"
	"compress/gzip"
	"fmt"
	"io"
	"os"
	"strings"
	"testing"

	. "dmkit/internal/testkit"
)

// The files are written by testdata/metadata.py.
func TestMetadataOfEachVersion(t *testing.T) {
	for _, version := range []string{"earliest", "v108", "latest"} {
		packed := Must(os.ReadFile("testdata/metadata-" + version + ".h5.gz"))
		content := Must(io.ReadAll(Must(gzip.NewReader(bytes.NewReader(packed)))))
		root := Must(Open(bytes.NewReader(content), int64(len(content))))
		wantLast := func(a *Array, want int) {
			if texts := Must(a.Strings(nil)); texts[len(texts)-1] != fmt.Sprint(want) {
				t.Fatalf("%s: %s is %q, not %d", version, a.path, texts, want)
			}
		}
		wantLast(Must(root.Attribute("typed")), 7)
		wantLast(Must(root.Attribute("long")), 999)
		wantLast(Must(Must(root.Get("soft")).Attribute("mark")), 7)
		for i := range 100 {
			wantLast(Must(root.Attribute(fmt.Sprint("a", i))), i)
		}
		var committed datatype
		committed.read(Must(root.Get("data")).one(datatypeMessage))
		if committed.size != 2 || !committed.signed {
			t.Errorf("%s: the committed datatype is %+v", version, committed)
		}
		many := Must(root.Get("many"))
		for i := range 2000 {
			wantLast(Must(Must(many.Get(fmt.Sprint("γ", i, strings.Repeat("x", 300)))).Attribute("mark")), 7)
		}
		if _, err := root.Get("loop"); err == nil {
			t.Errorf("%s: a loop of links leads somewhere", version)
		}
	}
}

func TestEveryObjectOfNewerFilesReads(t *testing.T) {
	for _, name := range []string{"hdf5_2_default.h5", "greek_column.h5ad"} {
		if texts, err := read(Must(os.ReadFile("testdata/" + name))); err != nil || len(texts) == 0 {
			t.Errorf("%s: %q, %v", name, texts, err)
		}
	}
}
