package triplet

import (
	"fmt"

	"dmkit/internal/base/fileio"
	"dmkit/internal/base/label"
	"dmkit/internal/base/table"
)

// barcodesBeside counts the barcodes that a 10x directory lists beside a matrix, or gives -1.
func barcodesBeside(matrix string) int64 {
	path := fileio.BarcodesBeside(matrix)
	if path == "" || matrix == "stdin" {
		return -1
	}
	names, _, err := readList(path, nil)
	if err != nil {
		return -1
	}
	return int64(len(names))
}

// readNames gives the axes of m, as stored, their names.
func (m *market) readNames(s *Stream, n *fileio.NamedMatrix) error {
	samples, features := &m.rows, &m.cols
	if n.FeaturesFirst {
		samples, features = features, samples
	}
	for _, list := range []struct {
		path string
		axis *marketAxis
	}{{n.Samples, samples}, {n.Features, features}} {
		names, types, err := readList(list.path, s.opts.Watch)
		if err != nil {
			return err
		}
		if int64(len(names)) != list.axis.size {
			return fmt.Errorf("%s: %d names, but %s declares %d; the files must be whole, without a header, and from one run", list.path, len(names), n.Matrix, list.axis.size)
		}
		if list.axis == features && n.FeaturesFirst {
			note, err := label.KeepType(names, types, s.opts.FeatureType)
			if err != nil {
				return fmt.Errorf("%s: %w", list.path, err)
			}
			if note != nil {
				s.notef("%s: %w", list.path, note)
			}
		}
		if line, err := label.CheckDistinct(names); err != nil {
			return fmt.Errorf("%s:%d: %w", list.path, line+1, err)
		}
		list.axis.names = names
	}
	return nil
}

// readList returns the first and the third field of each line.
func readList(path string, watch fileio.Watcher) (names, types []string, err error) {
	file, err := fileio.Open(path, watch)
	if err != nil {
		return nil, nil, err
	}
	defer file.Close()
	names = []string{}
	err = table.EachListed(file, func(fields [][]byte) error {
		if names = append(names, string(fields[0])); len(fields) >= 3 {
			types = append(types, string(fields[2]))
		}
		return nil
	})
	return names, types, err
}
