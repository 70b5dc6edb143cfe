package container

import (
	"slices"
	"strings"
	"testing"

	"dmkit/internal/base/fileio"
	"dmkit/internal/format/hdf5"
	"dmkit/internal/format/source"
	"dmkit/internal/testkit"
	"dmkit/pkg/triplet"
)

// The file has the older 10x layout, with one count for each of two genomes.
func TestAGenomeMustBeChosenAmongSeveral(t *testing.T) {
	file := testkit.Must(fileio.Open("testdata/genomes.h5", nil))
	defer file.Close()
	m := &source.Matrix{File: file}
	if err := Open(m, Options{}); err == nil || !strings.Contains(err.Error(), `--genome: "human", "mouse"`) {
		t.Errorf("without a genome: %v", err)
	}
	testkit.Check(Open(m, Options{Genome: "mouse"}))
	if got := testkit.Must(entries(m)); got != "AAA-1:m1=4" {
		t.Errorf("got %s", got)
	}
}

func TestAPassDeclaresItsNamesOnce(t *testing.T) {
	for file, want := range map[string][]string{
		biom1("sparse", "[]"): {"f", "7"},
		"containers/tenx.h5":  {"AAA-1", "CCC-1", "TTT-1"},
	} {
		var got []string
		var gate triplet.Gate
		collect := func(b *triplet.Batch) error {
			return b.InOrder(&gate, func() error {
				if b.Declared.Rows != nil {
					got = append(got, b.Declared.Rows.Names...)
				}
				return nil
			})
		}
		testkit.Check(testkit.Must(open(t, file, Options{})).Pass(func() triplet.Worker { return collect }))
		if !slices.Equal(got, want) {
			t.Errorf("%s: got %q, want %q", file, got, want)
		}
	}
}

func TestSlabsCountEachRowOnceTowardTheProgress(t *testing.T) {
	var done int64
	s := &stored{rows: &source.Axis{IDs: make([]uint32, 3)}, cols: &source.Axis{}, starts: []int64{0, 1, 2, 3}}
	s.indices = &hdf5.Array{} // sparse, so that the cutter reads nothing
	cutter := &slabCutter{stored: s, size: 1, advance: func(rows int64) { done += rows }}
	for want := int64(1); want <= 3; want++ {
		testkit.Check(cutter.take(&slab{}, &triplet.Batch{}))
		if done != want {
			t.Fatalf("after %d slabs of one row, %d rows are done", want, done)
		}
	}
}
