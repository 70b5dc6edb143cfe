package triplet

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"dmkit/internal/input"
	"dmkit/internal/label"
	"dmkit/internal/table"
)

var compressions = []string{"", ".gz", ".zst", ".bz2"}

// nameFiles are a Matrix Market file and the lists that name its rows and columns.
type nameFiles struct {
	layout            string
	matrix            string
	samples, features string
	featuresFirst     bool // the matrix stores features as rows, as 10x does
}

func (n *nameFiles) describe() string {
	if n.featuresFirst {
		return n.layout + ", stored with features as rows"
	}
	return n.layout + ", stored with samples as rows"
}

// Lists of names beside STEM.mtx, by their suffixes. Samples are the rows.
var listLayouts = []struct {
	name, samples, features string
	loose                   bool
}{
	{"Matrix Market with names", ".rows.txt", ".cols.txt", false},
	{"kallisto|bustools", ".barcodes.txt", ".genes.txt", true},
	{"alevin-fry", "_rows.txt", "_cols.txt", true},
}

// existing returns the first of the paths that exists, plain or compressed, or "".
func existing(paths ...string) string {
	for _, path := range paths {
		for _, suffix := range compressions {
			if info, err := os.Stat(path + suffix); err == nil && !info.IsDir() {
				return path + suffix
			}
		}
	}
	return ""
}

// cutName removes suffix, and any compression suffix after it, from path.
func cutName(path, suffix string) (stem string, ok bool) {
	for _, compression := range compressions {
		if stem, ok = strings.CutSuffix(path, suffix+compression); ok {
			break
		}
	}
	return stem, ok
}

// HasNames reports whether path stands for a matrix together with lists of names,
// which only [Open] can read.
func HasNames(path string) bool {
	names, err := findNames(path, true)
	return names != nil || err != nil
}

// findNames finds the matrix and the names that path stands for: as a directory,
// as the prefix of 10x files, or as a matrix with lists beside it. It returns nil
// for any other path.
func findNames(path string, loose bool) (*nameFiles, error) {
	info, _ := os.Stat(path) // opening the path reports what is wrong with it
	switch {
	case path == "-":
		return nil, nil
	case info == nil && existing(path+"matrix.mtx") != "":
		return tenX(path)
	case info == nil || !info.IsDir():
		return listsBeside(path, loose), nil
	}

	entries, err := os.ReadDir(path)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, input.Cause(err))
	}
	var prefixes, others []string
	for _, entry := range entries {
		name := filepath.Clean(path) + string(filepath.Separator) + entry.Name()
		if prefix, ok := cutName(name, "matrix.mtx"); ok && !strings.HasPrefix(entry.Name(), ".") {
			prefixes = append(prefixes, prefix)
		} else if listsBeside(name, loose) != nil {
			others = append(others, name)
		}
	}
	switch prefixes = slices.Compact(prefixes); {
	case len(prefixes) == 1:
		return tenX(prefixes[0])
	case len(prefixes) > 1:
		return nil, fmt.Errorf("%s: the directory holds several 10x matrices; name one by its prefix: %s", path, label.Few(prefixes, 4))
	case len(others) == 1:
		return listsBeside(others[0], loose), nil
	case len(others) > 1:
		return nil, fmt.Errorf("%s: the directory holds several matrices; name one: %s", path, label.Few(others, 4))
	}
	return nil, fmt.Errorf("%s: not a 10x directory, since it has no matrix.mtx; name the directory that holds matrix.mtx, barcodes.tsv and features.tsv, or see dm-convert --help", path)
}

func tenX(prefix string) (*nameFiles, error) {
	n := &nameFiles{
		layout:        "10x directory",
		matrix:        existing(prefix + "matrix.mtx"),
		samples:       existing(prefix + "barcodes.tsv"),
		features:      existing(prefix+"features.tsv", prefix+"genes.tsv"),
		featuresFirst: true,
	}
	if n.matrix == "" || n.samples == "" || n.features == "" {
		return nil, fmt.Errorf("%smatrix.mtx: not a 10x directory, which needs barcodes.tsv and features.tsv or genes.tsv too; add them, or name the matrix itself with --transpose", prefix)
	}
	return n, nil
}

func listsBeside(path string, loose bool) *nameFiles {
	stem, ok := cutName(path, ".mtx")
	for _, layout := range listLayouts {
		if !ok || layout.loose && !loose {
			continue
		}
		n := &nameFiles{layout: layout.name, matrix: path, samples: existing(stem + layout.samples), features: existing(stem + layout.features)}
		if n.samples != "" && n.features != "" {
			return n
		}
	}
	return nil
}

// barcodesBeside counts the barcodes that a 10x directory lists beside a matrix, or gives -1.
func barcodesBeside(matrix string) int64 {
	prefix, _ := cutName(matrix, "matrix.mtx")
	path := existing(prefix+"barcodes.tsv", filepath.Join(filepath.Dir(matrix), "barcodes.tsv"))
	if path == "" || matrix == "stdin" {
		return -1
	}
	names, _, err := readList(path, nil)
	if err != nil {
		return -1
	}
	return int64(len(names))
}

// read gives the axes of m, as stored, their names.
func (n *nameFiles) read(s *Stream, m *market) error {
	samples, features := &m.rows, &m.cols
	if n.featuresFirst {
		samples, features = features, samples
	}
	for _, list := range []struct {
		path string
		axis *marketAxis
	}{{n.samples, samples}, {n.features, features}} {
		names, types, err := readList(list.path, s.opts.Watch)
		if err != nil {
			return err
		}
		if int64(len(names)) != list.axis.size {
			return fmt.Errorf("%s: %d names, but %s declares %d; the files must be whole, without a header, and from one run", list.path, len(names), n.matrix, list.axis.size)
		}
		if list.axis == features && n.featuresFirst {
			note, err := label.KeepType(names, types, s.opts.FeatureType)
			if err != nil {
				return fmt.Errorf("%s: %w", list.path, err)
			}
			if note != "" {
				s.notef("%s: %s", list.path, note)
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
func readList(path string, watch input.Watcher) (names, types []string, err error) {
	file, err := input.Open(path, watch)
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
