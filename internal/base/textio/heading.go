package textio

import (
	"regexp"
	"strconv"
	"strings"
)

// IsValueHeading reports whether heading names the values of a long table, and
// so is not the name of a sample.
func IsValueHeading(heading string) bool {
	switch strings.ToLower(strings.Trim(heading, `"`)) {
	case "count", "counts", "value", "values", "val", "v3", "freq", "frequency",
		"abundance", "reads", "umi", "umis", "data", "rating", "weight", "residual":
		return true
	}
	return false
}

// IsNameHeading reports whether heading stands above the names of features, and so
// is no key itself.
func IsNameHeading(heading string) bool {
	unpunctuated := strings.NewReplacer("_", "", " ", "", ".", "", "-", "").Replace(strings.ToLower(heading))
	switch unpunctuated {
	case "gene", "geneid", "genename", "feature", "featureid", "otu", "otuid", "#otuid",
		"asv", "sgrna", "guide", "id", "name":
		return true
	}
	return false
}

var (
	featureHeading = regexp.MustCompile(`(?i)^(gene|feature|otu|asv|word|term)`)
	sampleHeading  = regexp.MustCompile(`(?i)^(cell|barcode|sample|doc)`)
)

// HeadsFeaturesFirst reports whether the headings of a list's two keys say that its features come
// before its samples, as those of UMI-tools do.
func HeadsFeaturesFirst(first, second string) bool {
	return featureHeading.MatchString(first) && sampleHeading.MatchString(second)
}

// CountsLines reports whether the cells of a column count its lines, from 1 as in R or from 0 as in pandas.
func CountsLines(cells []string) bool {
	first := 1
	if len(cells) > 0 && cells[0] == "0" {
		first = 0
	}
	for i, cell := range cells {
		if cell != strconv.Itoa(first+i) {
			return false
		}
	}
	return true
}
