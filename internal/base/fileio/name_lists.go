package fileio

import (
	"os"
	"strings"
)

// NameLists are the paths of the lists that name a matrix's rows and its columns, in that order.
type NameLists [2]string

// SharedLists returns where the names of a matrix are written: d.rows.txt and d.cols.txt for
// d.mtx, and for any other matrix of that stem.
func SharedLists(matrix string) NameLists {
	stem, _ := SplitSuffix(matrix)
	return NameLists{stem + ".rows.txt", stem + ".cols.txt"}
}

// OwnLists returns where the names of a matrix go once another has taken the shared lists:
// d.rows.mtx.txt and d.cols.mtx.txt for d.mtx. (d.mtx.rows.txt would belong to d.mtx.npz.)
func OwnLists(matrix string) NameLists {
	stem, suffix := SplitSuffix(matrix)
	for _, known := range matrixSuffixes() {
		if cut, ok := strings.CutSuffix(matrix, known); ok {
			stem = cut
			suffix = known
		}
	}
	return NameLists{stem + ".rows" + suffix + ".txt", stem + ".cols" + suffix + ".txt"}
}

// Find returns the lists as they are stored, plain or compressed, and whether both are there.
func (l NameLists) Find() (NameLists, bool) {
	found := NameLists{existing(l[0]), existing(l[1])}
	return found, found[0] != "" && found[1] != ""
}

func matrixSuffixes() []string {
	suffixes := []string{".npz"}
	for _, compression := range compressions {
		suffixes = append(suffixes, ".mtx"+compression)
	}
	return suffixes
}

// Namesakes returns the other matrices that depend on the shared lists of matrix.
func Namesakes(matrix string) []string {
	stem, _ := SplitSuffix(matrix)
	self, _ := os.Stat(matrix) // nil if it is new
	var others []string
	for _, suffix := range matrixSuffixes() {
		other := stem + suffix
		info, err := os.Stat(other)
		if err != nil || !info.Mode().IsRegular() || os.SameFile(info, self) {
			continue
		}
		if _, hasOwn := OwnLists(other).Find(); !hasOwn {
			others = append(others, other)
		}
	}
	return others
}
