package wide

import (
	"slices"
	"strings"
	"unicode"

	"dmkit/internal/base/label"
)

// What stands above the names in a wide table.
var (
	// cornerHeading is any heading of a column of names.
	cornerHeading = anyCase(`^(|#.*|unnamed: 0|x|sample\\feature|` +
		`(gene|feature|transcript|otu|asv|taxon|sgrna|guide|sequence|word|term|peak|ensembl|entrez|target|` +
		`name|symbol|id|index|sample|cell|barcode)[a-z_. ]*)$`)
	// indexHeading is what R, pandas and people put above row numbers.
	indexHeading = anyCase(`^(|#|unnamed: ?\d+(\.\d+)?|x(\.\d+)?|\.\.\.\d+|v1|(level_0|index|idx)|` +
		`id|no\.?|nr\.?|(row|line|serial)[_. ]?(no\.?|num|number|id|names?)?|s\.?no\.?)$`)

	sampleHeading = anyCase(`^#?(samples?|cells?|barcodes?|spots?|subjects?|patients?|specimens?|` +
		`library|run|docs?|documents?|users?)([_. -]?(id|name|index|` +
		`barcode|accession))?$`)
	// A place is a sample of a wide table. In a long one it may be part of one, beside a year.
	placeHeading   = anyCase(`^#?(site|plot|quadrat|station|transect)s?([_. -]?(id|name))?$`)
	featureHeading = anyCase(`^#? ?(genes?|features?|transcripts?|z?otus?|asvs?|taxon|taxa|taxonomy|` +
		`species|genus|clade|lineage|sgrna|guides?|words?|terms?|tokens?|peaks?|regions?|probes?|proteins?|mirna|` +
		`ensembl|entrez|symbol|items?)([_. -]?(gene)?[_. -]?(id|name|symbol))?$`)
)

// What stands above the keys in a long table.
var (
	rowHeading = anyCase(`^(row|doc|document|cell|barcode|sample|user)([_. ]?(id|name))?$`)
	colHeading = anyCase(`^(col|column|word|term|token|gene|feature|item|movie|otu|asv|variable)` +
		`([_. ]?(id|name))?$`)
)

// What stands above a column that holds no counts.
var (
	annotationHeading = anyCase(`^(` +
		`(gene|transcript|external_gene|hgnc)[_. ]?(id(\(s\))?|name|symbol|(bio)?type|length)?|` +
		`symbol|name|description|biotype|entrez\w*|sequence|chr|chrom|chromosome|strand|(effective_?)?length|` +
		`taxonomy|taxon|(consensus ?)?lineage|kingdom|phylum|class|order|family|genus|species|notes?|comments?)$`)
	totalHeading = anyCase(`^(grand )?(totals?|sum|all)$`)

	// plainTotalHeading leaves out "all", which is also a leukaemia.
	plainTotalHeading = anyCase(`^(grand )?(totals?|sum)$`)
	// cellMetricHeading is what Seurat, scanpy and imaging platforms compute for each cell.
	cellMetricHeading = anyCase(`^(n(count|feature)_\w+|percent[._]\w+|pct_counts_\w+|` +
		`(log1p_)?(n_genes|n_counts|total_counts)(_\w+)?|seurat_clusters|[xy]_centroid|(center|centroid)_[xy])$`)
	// covariateHeading is what is often recorded of a sample. In a table of words it is a word.
	covariateHeading = anyCase(`^(age|bmi|ph|day|week|month|year|time(_?point)?|dose|depth|batch|` +
		`rep(licate)?|group|class|label|cluster|plate|lane|fov|x|y|lat(itude)?|long?(itude)?|temp(erature)?|` +
		`(subject|patient|donor|sample|cell)([_. ]?id)?)$`)
)

// The words of a heading that name a property of a feature, or a figure derived from its counts.
var (
	propertyWords = []string{
		"id", "ids", "taxid", "tax", "entrez", "entrezid", "entrezgene", "geneid", "ncbi", "version", "name", "symbol",
		"length", "len", "width", "size", "bp", "pos", "position", "tss", "summit", "distance", "strand",
		"exon", "exons", "gc", "score", "confidence", "identity", "rank", "level",
		"mean", "basemean", "average", "avg", "max", "median", "sd",
		"pvalue", "pval", "padj", "fdr", "logfc", "log2",
		"tpm", "fpkm", "rpkm", "cpm", "norm", "normalized", "frac", "fraction", "pct", "percent",
	}
	chromosomeWords = []string{"chr", "chrom", "chromosome", "seqname", "seqnames", "seqid", "contig", "scaffold"}
	startWords      = []string{"start", "begin"}
	endWords        = []string{"end", "stop"}
)

// hasWordOf reports whether one of the words of a heading is in the list.
func hasWordOf(heading string, list []string) bool {
	return slices.ContainsFunc(wordsOf(heading), func(word string) bool { return slices.Contains(list, word) })
}

// wordsOf cuts a heading such as "NCBI_taxID" into its words, in lower case.
func wordsOf(heading string) []string {
	var spaced strings.Builder
	var before rune
	for _, r := range heading {
		if unicode.IsUpper(r) && unicode.IsLower(before) {
			spaced.WriteByte(' ')
		}
		spaced.WriteRune(unicode.ToLower(r))
		before = r
	}
	return strings.FieldsFunc(spaced.String(), func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) })
}

// suggestsAnnotation reports whether a heading could be that of a property of features.
func suggestsAnnotation(heading string) bool {
	return annotationHeading.MatchString(heading) || hasWordOf(heading, propertyWords) ||
		hasWordOf(heading, chromosomeWords)
}

// trimHeading removes what programs put around a heading: the # of a comment, and single quotes.
func trimHeading(heading string) string { return strings.Trim(strings.TrimLeft(heading, "# "), "'") }

func compileGlob(glob string) *pattern { return &pattern{text: label.Glob(glob)} }

// numberedHeading is a stem and a number, as replicates have.
var numberedHeading = newPattern(`^(.*\D)0*(\d+)$`)

// inSeries returns the names that belong to a series with a first and a second member, as WT1 and WT2 do.
func inSeries(names []string) map[string]bool {
	seen := map[[2]string]bool{} // by stem and number
	stems := map[string]string{}
	for _, name := range names {
		parts := numberedHeading.regexp().FindStringSubmatch(name)
		if parts != nil {
			stems[name] = parts[1]
			seen[[2]string{parts[1], parts[2]}] = true
		}
	}
	members := map[string]bool{}
	for name, stem := range stems {
		if seen[[2]string{stem, "1"}] && seen[[2]string{stem, "2"}] {
			members[name] = true
		}
	}
	return members
}
