package wide

import (
	"path/filepath"
	"slices"
	"strings"

	"dmkit/internal/base/advice"
)

// What the entries of knownLayouts need beyond their fields.

// chooseStrand asks which of STAR's columns suits the library, and says what the file suggests.
func chooseStrand(l *tableLayout) error {
	const noFeature, forward, reverse = 2, 2, 3 // a line, and two columns
	likely := "unstranded"
	if len(l.evidence()) > noFeature {
		// The wrong strand of a stranded library misses the genes with most of its reads.
		missedForward := l.columns[forward].values[noFeature]
		missedReverse := l.columns[reverse].values[noFeature]
		switch {
		case missedForward > 2*missedReverse:
			likely = "reverse"
		case missedReverse > 2*missedForward:
			likely = "forward"
		}
	}
	return advice.Errorf(ChooseStrand, "STAR's gene counts have a column for each kind of library: "+
		"unstranded, forward and reverse, and these look %s", likely).With(likely)
}

// fileSuffixes are what programs and people put after a sample's name, in the order in which they are cut.
var fileSuffixes = []string{
	".gz", ".zst", ".bz2", ".txt", ".tsv", ".csv", ".xlsx", ".tab", ".counts", ".count", ".htseq",
	".h5ad", ".h5mu", ".h5", ".loom", ".dmb", ".mtx", ".biom", ".qza", ".parquet",
}

// programSuffixes are the fixed names of programs' outputs. One may be a file's whole name.
var programSuffixes = []string{
	"ReadsPerGene.out", "quant.genes.sf", "quant.sf", "abundance", ".genes.results", ".isoforms.results", ".bracken",
	".count_table", ".report", ".kreport", ".kreport2", ".quant",
}

// SampleName names the one sample of the file at path: after the file, or after a folder if the
// file's name says nothing, or is that of another of the inputs too.
func SampleName(path string, inputs []string) string {
	for up := 0; ; up++ {
		name, ok := namePart(path, up)
		if !ok {
			return filepath.Base(path)
		}
		shared := slices.ContainsFunc(inputs, func(other string) bool {
			otherName, _ := namePart(other, up)
			return other != path && otherName == name
		})
		if name != "" && !shared {
			return name
		}
	}
}

// namePart returns the stem of a file's name, or the name of the folder that many levels above it.
func namePart(path string, up int) (name string, ok bool) {
	if up == 0 {
		return stem(filepath.Base(path)), true
	}
	dir, err := filepath.Abs(path)
	for range up {
		dir = filepath.Dir(dir)
	}
	return filepath.Base(dir), err == nil && dir != filepath.Dir(dir)
}

func stem(name string) string {
	for _, suffix := range fileSuffixes {
		if name != suffix {
			name = strings.TrimSuffix(name, suffix)
		}
	}
	for _, suffix := range programSuffixes {
		before, found := strings.CutSuffix(name, suffix)
		if found {
			return strings.TrimRight(before, "._-")
		}
	}
	return name
}
