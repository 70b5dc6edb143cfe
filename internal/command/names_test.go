package command

import (
	"maps"
	"testing"

	"dmkit/internal/base/fileio"
	"dmkit/internal/format/foreign"
	"dmkit/internal/testkit"
)

func TestSymbols(t *testing.T) {
	for name, want := range map[string]map[string]string{
		"annotated/layers.loom": {"e1": "IFN-γ", "e2": "B"},
		"containers/want.tsv":   {},
	} {
		files := []*fileio.Source{fileio.NewSource("../../testdata/"+name, nil)}
		if got := testkit.Must(Symbols(foreign.NewInputs(files, foreign.Options{}))); !maps.Equal(got, want) {
			t.Errorf("%s: got %v, want %v", name, got, want)
		}
	}
}
