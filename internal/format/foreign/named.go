package foreign

import (
	"fmt"
	"strings"

	"dmkit/internal/base/fileio"
	"dmkit/internal/base/namelist"
	"dmkit/internal/base/sheet"
	"dmkit/internal/format/container"
)

// listedFeatures reads what the list of m's features says of them. Its notes are left to the stream.
func listedFeatures(m *fileio.NamedMatrix, opts container.Options) (*sheet.Table, error) {
	rows, cols, err := marketShape(m.Matrix)
	if err != nil {
		return nil, err
	}
	names, err := namelist.Read(m, rows, cols, namelist.Options{FeatureType: opts.FeatureType, Symbols: opts.Symbols})
	if err != nil {
		return nil, err
	}
	f := names.Features
	a := &sheet.Table{Keys: f.Kept(f.Keys)}
	if f.Symbols != nil {
		a.IDs = f.Kept(f.IDs)
		a.Symbols = f.Kept(f.Symbols)
	}
	if f.Types != nil {
		a.Columns = []sheet.Column{{Heading: "feature_types", Values: f.Kept(f.Types)}} // as scanpy calls them
	}
	return a, nil
}

// marketShape reads the size line of a Matrix Market file.
func marketShape(path string) (rows, cols int64, err error) {
	file, err := fileio.Open(path, nil)
	if err != nil {
		return 0, 0, err
	}
	defer file.Close()
	lines := file.Lines()
	for lines.Scan() {
		_, err := fmt.Fscan(strings.NewReader(string(lines.Bytes())), &rows, &cols)
		if err == nil { // no comment starts with numbers
			return rows, cols, nil
		}
	}
	if err := lines.Err(); err != nil {
		return 0, 0, err
	}
	return 0, 0, fmt.Errorf("%s: no size line; the matrix is cut or damaged", path)
}
