package fileio

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"dmkit/internal/base/advice"
	"dmkit/internal/base/label"
)

var compressions = []string{"", ".gz", ".zst", ".bz2"}

// A NamedMatrix is a Matrix Market file and the lists that name its rows and columns.
type NamedMatrix struct {
	layout            string
	Matrix            string
	Samples, Features string
	FeaturesFirst     bool // the matrix stores features as rows, as 10x does
}

// Describe names the layout and its orientation.
func (n *NamedMatrix) Describe() string {
	if n.FeaturesFirst {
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

// FindNamedMatrix finds the matrix and the names that path stands for: as a directory,
// as the prefix of 10x files, or as a matrix with lists beside it. It returns nil
// for any other path. loose admits the layouts that only dm-convert reads.
func FindNamedMatrix(path string, loose bool) (*NamedMatrix, error) {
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
		return nil, fmt.Errorf("%s: %w", path, Cause(err))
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
	return nil, advice.Errorf(advice.NameTenXDirectory, "%s: not a 10x directory, since it has no matrix.mtx", path)
}

func tenX(prefix string) (*NamedMatrix, error) {
	n := &NamedMatrix{
		layout:        "10x directory",
		Matrix:        existing(prefix + "matrix.mtx"),
		Samples:       existing(prefix + "barcodes.tsv"),
		Features:      existing(prefix+"features.tsv", prefix+"genes.tsv"),
		FeaturesFirst: true,
	}
	if n.Matrix == "" || n.Samples == "" || n.Features == "" {
		return nil, advice.Errorf(advice.CompleteTenX, "%smatrix.mtx: not a 10x directory, which needs barcodes.tsv and features.tsv or genes.tsv too", prefix)
	}
	return n, nil
}

func listsBeside(path string, loose bool) *NamedMatrix {
	stem, ok := cutName(path, ".mtx")
	for _, layout := range listLayouts {
		if !ok || layout.loose && !loose {
			continue
		}
		n := &NamedMatrix{layout: layout.name, Matrix: path, Samples: existing(stem + layout.samples), Features: existing(stem + layout.features)}
		if n.Samples != "" && n.Features != "" {
			return n
		}
	}
	return nil
}

// BarcodesBeside returns the barcodes file of a 10x matrix, or "".
func BarcodesBeside(matrix string) string {
	prefix, _ := cutName(matrix, "matrix.mtx")
	return existing(prefix+"barcodes.tsv", filepath.Join(filepath.Dir(matrix), "barcodes.tsv"))
}
