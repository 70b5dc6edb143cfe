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

// compressions lists the suffixes under which a file is looked for, in order.
var compressions = []string{"", ".gz", ".zst", ".bz2"}

// mostListed is the number of matrices that a message names.
const mostListed = 4

// A NamedMatrix is a Matrix Market file and the lists that name its rows and columns.
type NamedMatrix struct {
	layout                    string
	Path                      string // that stands for them all
	Matrix, Samples, Features string // paths
	FeaturesFirst             bool   // the layout usually stores features as rows, as 10x does
	Annotated                 bool   // the lists may have further columns, such as symbols and types
}

// Describe names the layout, and the orientation that the matrix was found to have.
func (n *NamedMatrix) Describe(featuresFirst bool) string {
	if featuresFirst {
		return n.layout + ", stored with features as rows"
	}
	return n.layout + ", stored with samples as rows"
}

// Open opens the matrix, with its Names.
func (n *NamedMatrix) Open(watch Watcher) (*Input, error) {
	file, err := Open(n.Matrix, watch)
	if err == nil {
		file.Names = n
	}
	return file, err
}

// A listLayout is one program's way to put lists of names beside STEM.mtx. Samples are the rows.
type listLayout struct {
	name              string
	samples, features string // the suffixes after STEM
	loose             bool   // see FindNamedMatrix
}

var listLayouts = []listLayout{
	{name: "Matrix Market with names", samples: ".rows.txt", features: ".cols.txt"},
	{name: "kallisto|bustools", samples: ".barcodes.txt", features: ".genes.txt", loose: true},
	{name: "alevin-fry", samples: "_rows.txt", features: "_cols.txt", loose: true},
}

// existing returns the first of the paths that exists, plain or compressed, or "".
func existing(paths ...string) string {
	for _, path := range paths {
		for _, suffix := range compressions {
			info, err := os.Stat(path + suffix)
			if err == nil && !info.IsDir() {
				return path + suffix
			}
		}
	}
	return ""
}

// cutName removes suffix, and any compression suffix after it, from path.
func cutName(path, suffix string) (stem string, ok bool) {
	for _, compression := range compressions {
		stem, ok = strings.CutSuffix(path, suffix+compression)
		if ok {
			return stem, true
		}
	}
	return path, false
}

// FindNamedMatrix finds the matrix and the names that path stands for: as a directory,
// as the prefix of 10x files, or as a matrix with lists beside it. It returns nil
// for any other path. loose also admits the layouts of kallisto and alevin-fry.
func FindNamedMatrix(path string, loose bool) (*NamedMatrix, error) {
	n, err := findNamedMatrix(path, loose)
	if n != nil {
		n.Path = path
	}
	return n, err
}

func findNamedMatrix(path string, loose bool) (*NamedMatrix, error) {
	info, _ := os.Stat(path) // opening the path reports what is wrong with it
	switch {
	case path == "-":
		return nil, nil
	case info == nil && existing(path+"matrix.mtx") != "":
		return tenX(path)
	case info == nil && strings.TrimRight(path, wordEnds) != path:
		return findByPrefix(path)
	case info == nil || !info.IsDir():
		return listsBeside(path, loose), nil
	}
	return findInDirectory(path, loose)
}

// findInDirectory finds the one matrix in the directory path. A 10x matrix goes before others.
func findInDirectory(path string, loose bool) (*NamedMatrix, error) {
	entries, err := os.ReadDir(path)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, Cause(err))
	}
	var prefixes, others []string
	for _, entry := range entries {
		name := filepath.Clean(path) + string(filepath.Separator) + entry.Name()
		prefix, isTenX := cutName(name, "matrix.mtx")
		hidden := strings.HasPrefix(entry.Name(), ".")
		if isTenX && !hidden {
			prefixes = append(prefixes, prefix)
		} else if listsBeside(name, loose) != nil {
			others = append(others, name)
		}
	}
	prefixes = slices.Compact(prefixes) // a matrix may be there both plain and compressed
	switch {
	case len(prefixes) == 1:
		return tenX(prefixes[0])
	case len(prefixes) > 1:
		return nil, fmt.Errorf("%s: the directory holds several 10x matrices; name one by its prefix: %s",
			path, label.Few(prefixes, mostListed))
	case len(others) == 1:
		return listsBeside(others[0], loose), nil
	case len(others) > 1:
		return nil, fmt.Errorf("%s: the directory holds several matrices; name one: %s",
			path, label.Few(others, mostListed))
	}
	n, err := findByPrefix(filepath.Clean(path) + string(filepath.Separator))
	if n != nil || err != nil {
		return n, err
	}
	return nil, advice.Errorf(advice.NameTenXDirectory, "%s: not a 10x directory, since it has no matrix.mtx", path)
}

// tenX finds the three 10x files whose paths start with prefix.
func tenX(prefix string) (*NamedMatrix, error) {
	n := shippedWith(existing(prefix + "matrix.mtx"))
	if n == nil {
		return nil, advice.Errorf(advice.CompleteTenX,
			"%smatrix.mtx: not a 10x directory, which needs barcodes.tsv and features.tsv or genes.tsv too", prefix)
	}
	return n, nil
}

// listsBeside returns the matrix at path if both its lists are there, or nil.
func listsBeside(path string, loose bool) *NamedMatrix {
	stem, ok := cutName(path, ".mtx")
	if !ok {
		return nil
	}
	if own, ok := OwnLists(path).Find(); ok {
		return &NamedMatrix{layout: listLayouts[0].name, Matrix: path, Samples: own[0], Features: own[1]}
	}
	for _, layout := range listLayouts {
		if layout.loose && !loose {
			continue
		}
		n := &NamedMatrix{
			layout:   layout.name,
			Matrix:   path,
			Samples:  existing(stem + layout.samples),
			Features: existing(stem + layout.features),
		}
		if n.Samples != "" && n.Features != "" {
			return n
		}
	}
	return nil
}
