package foreign

import (
	"io/fs"
	"os"
	"strings"
	"testing"

	"dmkit/internal/format/source"
	"dmkit/internal/format/wide"
	"dmkit/internal/testkit"
)

// FuzzWideOptions reads tables with every option that bears on their layout.
func FuzzWideOptions(f *testing.F) {
	tables := os.DirFS("../../../testdata/tables")
	testkit.Check(fs.WalkDir(tables, ".", func(path string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		content := string(testkit.Must(fs.ReadFile(tables, path)))
		f.Add(content, "", "", "", uint8(0))
		f.Add(content, "2,1", "*", "3", uint8(len(content)))
		f.Add(content, wide.NoKey, "2", "", uint8(1))
		return nil
	}))
	list := func(text string) []string { return strings.FieldsFunc(text, func(r rune) bool { return r == ',' }) }
	f.Fuzz(func(t *testing.T, content, key, keep, drop string, switches uint8) {
		opts := Options{Table: wide.Options{
			Key:         list(key),
			KeepColumns: list(keep),
			DropColumns: list(drop),
			Samples:     []wide.Orientation{"", wide.InRows, wide.InCols, ""}[switches&3],
			From:        []wide.Layout{"", wide.Wide}[switches>>4&1],
			MissingZero: switches>>5&1 == 1,
		}}
		opts.Duplicates = []source.Duplicates{"", source.DuplicatesSum, source.DuplicatesRename, ""}[switches>>2&3]
		opts.Transpose = switches>>6&1 == 1
		opts.Reals = switches>>7 == 1
		readsBack(t, content, opts)
	})
}
