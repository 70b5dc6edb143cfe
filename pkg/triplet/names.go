package triplet

import (
	"fmt"

	"dmkit/internal/base/advice"
	"dmkit/internal/base/fileio"
	"dmkit/internal/base/label"
	"dmkit/internal/base/table"
)

// A nameList is a file that names the rows or the columns of a matrix.
type nameList struct {
	path  string
	names []string // the first field of each line
	types []string // the third, which in 10x features is their type
}

func readNameList(path string, watch fileio.Watcher) (*nameList, error) {
	file, err := fileio.Open(path, watch)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	list := &nameList{path: path, names: []string{}} // an axis with nil names is a numbered one
	err = table.EachListed(file, func(fields [][]byte) error {
		list.names = append(list.names, string(fields[0]))
		if len(fields) >= 3 {
			list.types = append(list.types, string(fields[2]))
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	return list, nil
}

// readNames gives the axes of m, as stored, their names.
func (m *market) readNames(s *Stream, n *fileio.NamedMatrix) error {
	samples, features := &m.rows, &m.cols
	if n.FeaturesFirst {
		samples, features = features, samples
	}

	list, err := samples.readList(s, n.Samples, n.Matrix)
	if err != nil {
		return err
	}
	if err := samples.setNames(list); err != nil {
		return err
	}

	list, err = features.readList(s, n.Features, n.Matrix)
	if err != nil {
		return err
	}
	if n.FeaturesFirst { // only 10x has types
		if err := list.keepType(s); err != nil {
			return err
		}
	}
	return features.setNames(list)
}

// readList reads the list at path, which must be as long as this axis of the matrix.
func (a *marketAxis) readList(s *Stream, path, matrix string) (*nameList, error) {
	list, err := readNameList(path, s.opts.Watch)
	if err != nil {
		return nil, err
	}
	if int64(len(list.names)) != a.size {
		return nil, fmt.Errorf(
			"%s: %d names, but %s declares %d; the files must be whole, without a header, and from one run",
			path, len(list.names), matrix, a.size)
	}
	return list, nil
}

func (a *marketAxis) setNames(list *nameList) error {
	index, err := label.CheckDistinct(list.names)
	if err != nil {
		return fmt.Errorf("%s:%d: %w", list.path, index+1, err)
	}
	a.names = list.names
	return nil
}

// keepType blanks the names of the features that Options.FeatureType leaves out.
func (l *nameList) keepType(s *Stream) error {
	if len(l.types) == len(l.names) {
		s.opts.use(advice.OptionFeatureType)
	}
	note, err := label.KeepType(l.names, l.types, s.opts.FeatureType)
	if err != nil {
		return fmt.Errorf("%s: %w", l.path, err)
	}
	if note != nil {
		s.notef("%s: %w", l.path, note)
	}
	return nil
}

// warnOfBareTenX warns if the matrix of a 10x directory is read without the directory,
// and so with its genes as rows.
func (t *textSource) warnOfBareTenX(m *market) {
	barcodes, ok := barcodesBeside(t.file.Name)
	if !ok || t.transpose {
		return
	}
	if barcodes == m.cols.size && barcodes != m.rows.size {
		t.stream.opts.remark(advice.Errorf(advice.TransposeBareTenX,
			"%s: warning: the barcodes file beside it matches its %d columns, so its rows are genes",
			t.file.Name, barcodes))
	}
}

// barcodesBeside counts the barcodes that a 10x directory lists beside a matrix.
func barcodesBeside(matrix string) (barcodes int64, ok bool) {
	path := fileio.BarcodesBeside(matrix)
	if path == "" || matrix == "stdin" {
		return 0, false
	}
	list, err := readNameList(path, nil)
	if err != nil {
		return 0, false
	}
	return int64(len(list.names)), true
}
