package treebuild

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"dmkit/internal/base/table"
	"dmkit/internal/base/textio"
	"dmkit/pkg/tree"
)

var (
	lineageHeading = regexp.MustCompile(`(?i)^(taxon|(gtdb_)?taxonomy|(consensus ?)?lineage|classification|clade_name)$`)
	rankHeading    = regexp.MustCompile(`(?i)^((super|sub)?(domain|kingdom|phylum|division|class|order|family|genus|species)|strain|(rank|level|taxonomy)[ _]?\d+)$`)
	// A rank without a name, such as Greengenes' "s__" or DADA2's NA.
	emptyRank = regexp.MustCompile(`^((\w|D_\d+)?__|NA|)$`)
	// mothur puts a confidence after each name.
	confidence = regexp.MustCompile(`\(\d+(\.\d+)?\)$`)
)

// Taxonomy reads a table of features with a lineage string or rank columns. A
// feature hangs from the last rank that it has, or from the root.
func Taxonomy(r *table.Reader) (*tree.Outline, error) {
	columns, above := lineageColumns(r.Preview())
	t := taxa{children: map[taxon]uint32{}}
	t.outline.Add(0, "")
	var features tips
	for ; r.Scan(); above-- {
		fields := r.Strings()
		if above > 0 || strings.HasPrefix(fields[0], "#") {
			continue
		}
		if err := features.admit(fields[0]); err != nil {
			return nil, r.Wrap(err)
		}
		var node uint32
		for j := 1; j < len(fields) && columns == nil; j++ {
			if !textio.LooksNumeric([]byte(fields[j])) {
				node = t.descend(node, fields[j])
			}
		}
		for _, j := range columns {
			if j < len(fields) {
				node = t.descend(node, fields[j])
			}
		}
		t.outline.Add(node, fields[0])
	}
	if err := r.Err(); err != nil {
		return nil, err
	}
	if len(t.children) == 0 {
		return nil, fmt.Errorf("%s: no feature has a lineage; give a table of features with their lineages or ranks", r.Name)
	}
	t.disambiguate()
	return &t.outline, nil
}

// lineageColumns finds a header, and returns its columns that hold the lineage and
// the number of lines above the data. Without a header, columns is nil.
func lineageColumns(preview [][][]byte) (columns []int, above int) {
	for i, fields := range preview {
		shift := 0
		if i+1 < len(preview) && len(preview[i+1]) == len(fields)+1 && rankHeading.Match(fields[0]) {
			shift = 1 // R's header has no cell above the names
		}
		if j := slices.IndexFunc(fields[1:], lineageHeading.Match); j >= 0 {
			return []int{j + 1}, i + 1
		}
		for j, field := range fields {
			if rankHeading.Match(field) && j+shift > 0 {
				columns = append(columns, j+shift)
			}
		}
		if columns != nil {
			if first, last := rankOf(fields[columns[0]-shift]), rankOf(fields[columns[len(columns)-1]-shift]); first > last && last >= 0 {
				slices.Reverse(columns)
			}
			return columns, i + 1
		}
	}
	if len(preview) > 0 && textio.IsNameHeading(string(preview[0][0])) {
		return nil, 1
	}
	return nil, 0
}

// rankOf orders the usual ranks from the top. Any other is -1.
func rankOf(heading []byte) int {
	return slices.IndexFunc([]string{"domain", "kingdom", "phylum", "class", "order", "family", "genus", "species"}, func(rank string) bool {
		return strings.HasSuffix(strings.ToLower(string(heading)), rank)
	})
}

type taxon struct {
	parent uint32
	name   string
}

type taxa struct {
	outline  tree.Outline
	children map[taxon]uint32
}

// descend follows the ranks of a lineage down from node.
func (t *taxa) descend(node uint32, lineage string) uint32 {
	for name := range strings.FieldsFuncSeq(lineage, func(r rune) bool { return r == ';' || r == '|' }) {
		name = strings.Trim(confidence.ReplaceAllString(strings.TrimSpace(name), ""), `" `)
		if emptyRank.MatchString(name) {
			continue
		}
		child, ok := t.children[taxon{node, name}]
		if !ok {
			child = t.outline.Add(node, name)
			t.children[taxon{node, name}] = child
		}
		node = child
	}
	return node
}

// disambiguate labels a taxon whose name occurs twice by its parent's label too.
func (t *taxa) disambiguate() {
	labels, uses := t.outline.Labels, map[string]int{}
	for _, name := range labels {
		uses[name]++
	}
	labels[0] = "root"
	for node, inner := range t.outline.Inner() {
		if inner && node > 0 && uses[labels[node]] > 1 {
			labels[node] = labels[t.outline.Parents[node]] + ";" + labels[node]
		}
	}
}
