package treebuild

import (
	"fmt"
	"slices"

	"dmkit/internal/base/advice"
	"dmkit/internal/base/fileio"
	"dmkit/internal/base/lineage"
	"dmkit/internal/base/sheet"
	"dmkit/internal/base/table"
	"dmkit/internal/base/textio"
	"dmkit/internal/format/container"
	"dmkit/pkg/tree"
)

// Taxonomy reads a table of features with a lineage string or rank columns. A
// feature hangs from the last rank that it has, or from the root.
func Taxonomy(r *table.Reader, notes advice.Notes) (*tree.Outline, error) {
	columns := findTaxonomyLayout(r.Preview())
	t := newTaxonTree()
	for line := 0; r.Scan(); line++ {
		if line < columns.headerLines || table.IsComment(r.Fields) {
			continue
		}
		fields := r.Strings()
		ranks := columns.lineage.pick(fields)
		if table.IsLabelledTotals(r.Fields, columns.key) && !slices.ContainsFunc(ranks, namesTaxon) {
			table.NoteTotals(notes, r, r.Line)
			continue
		}
		if len(fields) <= columns.key {
			return nil, r.Wrap(table.ShortLineError(len(fields)))
		}
		if err := t.addFeature(fields[columns.key], ranks); err != nil {
			return nil, r.Wrap(err)
		}
	}
	if err := r.Err(); err != nil {
		return nil, err
	}
	if len(t.nodes) == 0 {
		return nil, fmt.Errorf("%s: no feature has a lineage; "+
			"give a table of features with their lineages or ranks", r.Name)
	}
	return t.finish(), nil
}

// namesTaxon reports whether a field of a lineage holds more than a line of totals would.
func namesTaxon(field string) bool {
	return field != "" && !textio.LooksNumeric([]byte(field)) && !table.TotalsLabel.MatchString(field)
}

// BIOMTaxonomy is Taxonomy for the metadata of the features in a BIOM file.
func BIOMTaxonomy(file *fileio.Input) (*tree.Outline, error) {
	features, err := container.FeatureAnnotations(file, isTaxonHeading)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", file.Name, err)
	}
	columns := findLineage(features.Headings())
	t := newTaxonTree()
	for i, feature := range features.Keys {
		var ranks []string
		for _, j := range columns {
			ranks = append(ranks, features.Columns[j].Values[i])
		}
		if err := t.addFeature(feature, ranks); err != nil {
			return nil, fmt.Errorf("%s: feature %d: %w", file.Name, i+1, err)
		}
	}
	if len(t.nodes) == 0 {
		return nil, fmt.Errorf("%s: this BIOM table holds no taxonomy; "+
			"give the file that has it, such as QIIME 2's taxonomy.qza", file.Name)
	}
	return t.finish(), nil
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
	tips    sheet.DistinctKeys
}

const root = 0

func newTaxonTree() *taxonTree {
	t := &taxonTree{nodes: map[taxon]uint32{}}
	t.outline.Add(root, "")
	return t
}

// addFeature adds a tip, and those of its taxa that are new. Each of fields holds
// one rank or several, from the top.
func (t *taxonTree) addFeature(feature string, fields []string) error {
	if err := t.tips.Admit(feature); err != nil {
		return err
	}
	node := uint32(root)
	for _, field := range fields {
		for _, name := range lineage.Ranks(field) {
			node = t.nodeOf(taxon{parent: node, name: name})
		}
	}
	t.outline.Add(node, feature)
	return nil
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

// finish labels the root, and relabels as parent;name each taxon whose name
// another node has too.
func (t *taxonTree) finish() *tree.Outline {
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
	return &t.outline
}
