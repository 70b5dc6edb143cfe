package wide

import "regexp"

// What stands above the names in a wide table.
var (
	cornerHeading = regexp.MustCompile(`(?i)^(|#.*|unnamed: 0|x|sample\\feature|` +
		`(gene|feature|transcript|otu|asv|taxon|sgrna|guide|sequence|word|term|peak|ensembl|entrez|target|` +
		`name|symbol|id|index|sample|cell|barcode)[a-z_. ]*)$`)
	sampleHeading = regexp.MustCompile(`(?i)^(sample|cell|barcode)`)
)

// What stands above the keys in a long table.
var (
	rowHeading = regexp.MustCompile(`(?i)^(row|doc|document|cell|barcode|sample|user)([_. ]?(id|name))?$`)
	colHeading = regexp.MustCompile(`(?i)^(col|column|word|term|token|gene|feature|item|movie|otu|asv|variable)` +
		`([_. ]?(id|name))?$`)
)

// What stands above a column that holds no counts.
var (
	annotationHeading = regexp.MustCompile(`(?i)^(` +
		`(gene|transcript|external_gene|hgnc)[_. ]?(id(\(s\))?|name|symbol|(bio)?type|length)?|` +
		`symbol|name|description|biotype|entrez\w*|sequence|chr|chrom|chromosome|strand|(effective_?)?length|` +
		`taxonomy|taxon|(consensus ?)?lineage|kingdom|phylum|class|order|family|genus|species|notes?|comments?)$`)
	locusHeading = regexp.MustCompile(`(?i)^(chr|chrom|chromosome)$`)
	spanHeading  = regexp.MustCompile(`(?i)^(start|end|stop)$`) // which without a chromosome may be samples
	totalHeading = regexp.MustCompile(`(?i)^(grand )?(totals?|sum|all)$`)
)
