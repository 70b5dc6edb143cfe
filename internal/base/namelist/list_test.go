package namelist

import (
	"os"
	"path/filepath"
	"slices"
	"testing"

	"dmkit/internal/base/fileio"
)

func TestSymbols(t *testing.T) {
	for features, want := range map[string]struct {
		keys  []string
		notes int
	}{
		"E1\ta\nE2\ta\nE3\t\n":                       {[]string{"a", "a-1", "E3"}, 0},
		"x\tgene_name\n1\ta\n2\tb\n3\tc\n":           {[]string{"a", "b", "c"}, 0},
		"\tid\tname\n0\tE1\ta\n1\tE2\tb\n2\tE3\tc\n": {[]string{"a", "b", "c"}, 1}, // of the line numbers
		"E1\nE2\nE3\n":                               {[]string{"E1", "E2", "E3"}, 1},
	} {
		dir := t.TempDir()
		m := &fileio.NamedMatrix{Samples: filepath.Join(dir, "s"), Features: filepath.Join(dir, "f"), Annotated: true}
		for path, text := range map[string]string{m.Samples: "A\n", m.Features: features} {
			if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
				t.Fatal(err)
			}
		}
		notes := 0
		names, err := Read(m, 1, 3, Options{Symbols: true, Notes: func(error) { notes++ }})
		if err != nil {
			t.Fatalf("%q: %v", features, err)
		}
		if !slices.Equal(names.Features.Keys, want.keys) || notes != want.notes {
			t.Errorf("%q: got %q and %d notes, want %v", features, names.Features.Keys, notes, want)
		}
	}
}

func FuzzRead(f *testing.F) {
	f.Add("x\n1\tA\n2\tB\n", "id\tname\ttype\nE1\ta\tPeaks\n", uint8(1), uint8(2), true)
	f.Add("A\n", "chr1\t1\t5\nchr1\t7\t9\n", uint8(1), uint8(2), false)
	f.Add("x\n", "\t0\n", uint8(0), uint8(0), true)
	dir := f.TempDir()
	m := &fileio.NamedMatrix{Samples: filepath.Join(dir, "s.tsv"), Features: filepath.Join(dir, "f.tsv"), Annotated: true}
	f.Fuzz(func(t *testing.T, samples, features string, rows, cols uint8, symbols bool) {
		for path, text := range map[string]string{m.Samples: samples, m.Features: features} {
			if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
				t.Fatal(err)
			}
		}
		names, err := Read(m, int64(rows), int64(cols), Options{Symbols: symbols})
		if err != nil {
			return
		}
		first, second := names.Samples, names.Features.Keys
		if names.FeaturesFirst {
			first, second = second, first
		}
		if first == nil || second == nil || len(first) != int(rows) || len(second) != int(cols) {
			t.Errorf("names %q and %q for %d rows and %d columns", first, second, rows, cols)
		}
	})
}
