package treebuild

import (
	"fmt"
	"regexp"
	"strings"

	"dmkit/internal/base/table"
	"dmkit/pkg/tree"
)

// Taxonomy reads a table of features with a lineage string or rank columns. A
// feature hangs from the last rank that it has, or from the root.
func Taxonomy(r *table.Reader) (*tree.Outline, error) {
	columns, headerLines := findLineageColumns(r.Preview())
	t := newTaxonTree()
	var tips tipSet
	for line := 0; r.Scan(); line++ {
		if line < headerLines || isComment(r.Fields) {
			continue
		}
		fields := r.Strings()
		feature := fields[0]
		if err := tips.admit(feature); err != nil {
			return nil, r.Wrap(err)
		}
		t.addFeature(feature, columns.pick(fields))
	}
	if err := r.Err(); err != nil {
		return nil, err
	}
	if len(t.nodes) == 0 {
		return nil, fmt.Errorf("%s: no feature has a lineage; "+
			"give a table of features with their lineages or ranks", r.Name)
	}
	t.disambiguate()
	return &t.outline, nil
}

// A taxon goes by its parent as well as its name, since names such as "uncultured" recur.
type taxon struct {
	parent uint32
	name   string
}

// A taxonTree has a node for each taxon, and a tip for each feature.
type taxonTree struct {
	outline tree.Outline
	nodes   map[taxon]uint32
}

const root = 0

func newTaxonTree() *taxonTree {
	t := &taxonTree{nodes: map[taxon]uint32{}}
	t.outline.Add(root, "")
	return t
}

// addFeature adds a tip, and those of its taxa that are new. Each field of lineage holds
// one rank or several, from the top.
func (t *taxonTree) addFeature(feature string, lineage []string) {
	node := uint32(root)
	for _, field := range lineage {
		for rank := range strings.FieldsFuncSeq(field, separatesRanks) {
			name := taxonName(rank)
			if name != "" {
				node = t.nodeOf(taxon{parent: node, name: name})
			}
		}
	}
	t.outline.Add(node, feature)
}

// nodeOf returns a taxon's node, which it adds if need be.
func (t *taxonTree) nodeOf(key taxon) uint32 {
	node, ok := t.nodes[key]
	if !ok {
		node = t.outline.Add(key.parent, key.name)
		t.nodes[key] = node
	}
	return node
}

// disambiguate labels the root, and relabels as parent;name each taxon whose name
// another node has too.
func (t *taxonTree) disambiguate() {
	labels := t.outline.Labels
	uses := map[string]int{}
	for _, name := range labels {
		uses[name]++
	}
	labels[root] = "root"
	for node, inner := range t.outline.Inner() {
		if inner && node != root && uses[labels[node]] > 1 {
			labels[node] = labels[t.outline.Parents[node]] + ";" + labels[node]
		}
	}
}

func separatesRanks(r rune) bool { return r == ';' || r == '|' }

var (
	// A rank without a name, such as Greengenes' "s__" or DADA2's NA.
	emptyRank = regexp.MustCompile(`^((\w|D_\d+)?__|NA|)$`)
	// mothur puts a confidence after each name.
	confidence = regexp.MustCompile(`\(\d+(\.\d+)?\)$`)
)

// taxonName returns the bare name in one rank of a lineage, or "" if it has none.
func taxonName(rank string) string {
	name := confidence.ReplaceAllString(strings.TrimSpace(rank), "")
	name = strings.Trim(name, `" `)
	if emptyRank.MatchString(name) {
		return ""
	}
	return name
}
