package fileio

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"dmkit/internal/base/label"
)

// wordEnds are the characters with which a prefix of file names ends, as in GSM123_.
const wordEnds = "_.-"

// A shippedLayout has lists with fixed names, after a prefix that they share with the matrix.
type shippedLayout struct {
	name              string
	samples, features []string // in order of preference
	featuresFirst     bool
}

var (
	tenXLayout = shippedLayout{
		name:    "10x directory",
		samples: []string{"barcodes.tsv", "barcodes.txt", "barcodes.csv", "cells.tsv", "cells.txt", "cells.csv"},
		features: []string{
			"features.tsv", "genes.tsv", "peaks.bed", "peaks.tsv",
			"features.txt", "genes.txt", "features.csv", "genes.csv",
		},
		featuresFirst: true,
	}
	parseLayout = shippedLayout{
		name:     "Parse directory",
		samples:  []string{"cell_metadata.csv"},
		features: []string{"all_genes.csv", "genes.csv"},
	}
	// kallistoLayout is a listLayout too, and has the names of 10x lists but the other orientation.
	kallistoLayout = shippedLayout{
		name:     "kallisto|bustools",
		samples:  []string{".barcodes.txt"},
		features: []string{".genes.txt"},
	}
)

// prefixesOf returns the beginnings of a matrix's path that its lists may share, the longest first.
func prefixesOf(matrix string) []string {
	var prefixes []string
	prefix, ok := cutName(matrix, "matrix.mtx")
	if ok {
		prefixes = append(prefixes, prefix)
	}
	stem, _ := cutName(matrix, ".mtx")
	prefixes = append(prefixes, stem+"_", stem+".")
	dir, _ := filepath.Split(stem)
	for end := len(stem); end > len(dir); end-- {
		if strings.IndexByte(wordEnds, stem[end-1]) >= 0 {
			prefixes = append(prefixes, stem[:end])
		}
	}
	return append(prefixes, dir)
}

// firstExisting returns the first file that is one of the prefixes followed by one of the names, or "".
func firstExisting(prefixes, names []string) string {
	for _, prefix := range prefixes {
		for _, name := range names {
			path := existing(prefix + name)
			if path != "" {
				return path
			}
		}
	}
	return ""
}

// find returns the matrix with its lists in this layout, or nil.
func (l *shippedLayout) find(matrix string, prefixes []string) *NamedMatrix {
	n := &NamedMatrix{
		layout:        l.name,
		Matrix:        matrix,
		Samples:       firstExisting(prefixes, l.samples),
		Features:      firstExisting(prefixes, l.features),
		FeaturesFirst: l.featuresFirst,
		Annotated:     true,
	}
	if matrix == "" || n.Samples == "" || n.Features == "" {
		return nil
	}
	return n
}

// shippedWith returns the matrix with the lists that came with it, or nil.
func shippedWith(matrix string) *NamedMatrix {
	prefixes := prefixesOf(matrix)
	stem, _ := cutName(matrix, ".mtx")
	n := kallistoLayout.find(matrix, []string{stem})
	if n != nil {
		return n
	}
	n = tenXLayout.find(matrix, prefixes)
	if n != nil {
		return n
	}
	return parseLayout.find(matrix, prefixes)
}

// findByPrefix finds the one matrix with lists whose path starts with prefix, or returns nil.
func findByPrefix(prefix string) (*NamedMatrix, error) {
	dir, start := filepath.Split(prefix)
	entries, _ := os.ReadDir(filepath.Clean(dir)) // opening the path reports what is wrong with it
	var stems []string
	for _, entry := range entries {
		stem, isMatrix := cutName(dir+entry.Name(), ".mtx")
		wanted := strings.HasPrefix(entry.Name(), start) && !strings.HasPrefix(entry.Name(), ".")
		if isMatrix && wanted && shippedWith(existing(stem+".mtx")) != nil {
			stems = append(stems, stem+".")
		}
	}
	stems = slices.Compact(stems) // a matrix may be there both plain and compressed
	if len(stems) > 1 {
		return nil, fmt.Errorf("%s: there are several matrices; name one by its prefix: %s",
			prefix, label.Few(stems, mostListed))
	}
	if len(stems) == 0 {
		return nil, nil
	}
	return shippedWith(existing(stems[0] + "mtx")), nil
}

// BarcodesBeside returns the barcodes file of a 10x matrix, or "".
func BarcodesBeside(matrix string) string {
	return firstExisting(prefixesOf(matrix), tenXLayout.samples)
}
