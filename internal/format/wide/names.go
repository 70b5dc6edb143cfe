package wide

import "slices"

// An axis is what a list of names stands for.
type axis int

const (
	samples axis = iota
	features
)

// A strength says how far a piece of evidence can be trusted.
type strength int

const (
	weak   strength = 1 // it can be had the other way round, too
	strong strength = 2
)

// A nameKind is a form of name that shows which axis it belongs to.
type nameKind struct {
	what     string // in the plural, for messages
	axis     axis
	strength strength
	pattern  *pattern
	// exclusive says that all features of such a table have this form, so a column without it is no feature.
	exclusive bool
}

// nameKinds are tried in order, and the first that most names have counts.
var nameKinds = []nameKind{
	{what: "cell barcodes", axis: samples, strength: strong, pattern: newPattern(
		`(^|[^A-Za-z])[ACGTN]{12,18}[-.]\d+([^0-9A-Za-z].*)?$`)},
	{what: "Xenium's cell IDs", axis: samples, strength: strong, pattern: newPattern(`^[a-p]{8}-\d$`)},
	{what: "accessions of samples", axis: samples, strength: strong, pattern: newPattern(
		`^([SED]R[RSX]\d{5}|GSM\d{4}|SAM[NED][A-Z]?\d{5}|TCGA[-.]|GTEX[-.])|\.(bam|sam|cram|fastq|fq)(\.gz)?$`)},

	{what: "DNA sequences", axis: features, strength: strong, exclusive: true, pattern: newPattern(
		`^[ACGTUNacgtun]{40,}$`)},
	{what: "lineages", axis: features, strength: strong, exclusive: true, pattern: newPattern(
		`(^|[;|. ])([dkpcofgs]|D_\d+)__(\D|$)|;__|^(Bacteria|Archaea|Eukaryota|Fungi|Viruses)[;|]`)},
	{what: "gene IDs", axis: features, strength: strong, pattern: newPattern(
		`^(ENS[A-Z]*[GTP]\d{6}|FB(gn|tr)\d|WBGene\d|AT[1-5CM]G\d{5}|Y[A-P][LR]\d{3}[WC]|[NX][MRP]_\d{4}|LOC\d{4}|` +
			`UniRef\d|GO:\d|(K|PF)\d{5}$|cg\d{8}$|[a-z]{3}-(mi[rR]|let)-)`)},
	{what: "genomic regions", axis: features, strength: strong, pattern: newPattern(
		`^(chr\w+[-:_.]\d+[-:_.]|\w+:\d+-)\d+$`)},
	{what: "IDs of OTUs, ASVs or peaks", axis: features, strength: strong, pattern: newPattern(
		`(?i)^(z?otu|asv|denovo|peak)[-_. ]?\d+$`)},

	// Clones and guides are named by short sequences too, and samples by hashes.
	{what: "barcodes", axis: samples, strength: weak, pattern: newPattern(
		`(^|[^A-Za-z])([ACGTN]{12}|[ACGTN]{14}|[ACGTN]{16})($|[^A-Za-z])`)},
	{what: "numbered samples", axis: samples, strength: weak, pattern: newPattern(
		`(?i)^(sample|cell|spot|patient|donor|subject|doc)[-_. ]?\d+$|[-_. ]rep[-_. ]?\d+$`)},
	{what: "guide sequences", axis: features, strength: weak, pattern: newPattern(
		`(^|[^A-Za-z])[ACGT]{19,23}$`)},
	{what: "hashes of sequences", axis: features, strength: weak, pattern: newPattern(`^[0-9a-f]{32}$`)},
	{what: "numbered features", axis: features, strength: weak, pattern: newPattern(
		`(?i)^(gene|feature|taxon|transcript|guide|sgrna)[-_. ]?\d+$`)},
	{what: "names of species", axis: features, strength: weak, pattern: newPattern(
		`^[A-Z][a-z]{3,}(us|um|a|as|er|es|is)[ _]([a-z]{3,}(i|is|us|um|a|ae|ens|ans|es)|sp\.?)$`)},
}

// geneSymbols have no one form. A list of them shows itself by members of several large families.
var geneSymbols = nameKind{what: "gene symbols", axis: features, strength: weak, pattern: newPattern(
	`(?i)^(?:(CD)\d+[A-Z]?|(RP[LS])\d+[A-Z]?|(MT-|HLA-)\w+|` +
		`(IL|CCL|CXCL|CCR|KRT|ZNF|ZFP|TMEM|LINC|S100A|MS4A)\d+[A-Z]?|` +
		`(SLC|COL)\d+A\d+|(ABC)[A-G]\d+|(C)\d+orf\d+|\d{7}[A-Z]\d\d(Rik)|` +
		`(A1BG|A2M|ACTB|GAPDH|MALAT1|B2M|LYZ|NKG7|GNLY|TP53|XIST|XKR4|SOX\d+|DDX11L1|WASH7P))$`)}

// unassigned is what classifiers call the reads that they could not name. It is a feature among lineages.
var unassigned = anyCase(`^(unassigned|unclassified|unknown|unmapped|others?|no blast hit|root)\b`)

// maxNamesTried bounds the names that are held against the patterns.
const maxNamesTried = 500

// kindOf returns the kind that most of the names have, or nil.
func kindOf(names []string) *nameKind {
	names = subsample(names, maxNamesTried)
	for i := range nameKinds {
		kind := &nameKinds[i]
		matches := 0
		for _, name := range names {
			if kind.pattern.MatchString(name) {
				matches++
			}
		}
		if 2*matches > len(names) {
			return kind
		}
	}
	if hasGeneFamilies(names) {
		return &geneSymbols
	}
	return nil
}

// exclusiveKindAmong returns an exclusive kind that any of the names has, or nil.
func exclusiveKindAmong(names []string) *nameKind {
	for i := range nameKinds {
		kind := &nameKinds[i]
		if kind.exclusive && slices.ContainsFunc(subsample(names, maxNamesTried), kind.pattern.MatchString) {
			return kind
		}
	}
	return nil
}

// hasGeneFamilies reports whether two or more families of genes are among the names. One is not
// enough, since sorted cells are named like their marker, CD4 or CD8.
func hasGeneFamilies(names []string) bool {
	families := map[string]bool{}
	for _, name := range names {
		groups := geneSymbols.pattern.regexp().FindStringSubmatch(name)
		if groups != nil {
			families[slices.Max(groups[1:])] = true // the one group that is not empty
		}
	}
	return len(families) >= 2
}

// subsample returns at most n of the names, evenly spaced.
func subsample(names []string, n int) []string {
	if len(names) <= n {
		return names
	}
	chosen := make([]string, n)
	for i := range chosen {
		chosen[i] = names[i*len(names)/n]
	}
	return chosen
}
