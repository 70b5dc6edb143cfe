package namelist

import (
	"os"
	"path/filepath"
	"testing"

	"dmkit/internal/base/fileio"
)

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
