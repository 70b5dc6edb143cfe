package wide

import (
	"fmt"
	"regexp"
	"strings"

	"dmkit/internal/format/source"
)

// A knownLayout is the table of one program. Whatever it leaves unset is decided by evidence.
type knownLayout struct {
	name string

	// It is known by all of these that are set.

	header    *pattern // matches the header, with a tab between its bare headings
	firstLine *pattern // matches the first line, likewise

	// It settles these.

	headings []string // of a table that has no header
	// locate, if not nil, finds the header and the data in place of the usual search.
	locate  func(*preview) bool
	lines   lineRole
	key     []string // the headings of the columns that name the lines
	counted *pattern // matches the headings of the columns that hold counts
	suffix  string   // of those headings, which is no part of a sample's name
	values  valueKind
	// perFile says that a file is one sample, which is named after it.
	perFile bool
	// choose, if not nil, is the error for a caller who has not picked one of the counted columns.
	choose func(*tableLayout) error
	// newFilter, if not nil, returns what leaves out the lines that are no rows.
	newFilter func(*tableLayout) lineFilter
	// expand, if not nil, rewrites a line as one field for each heading.
	expand func(l *tableLayout, fields [][]byte) ([][]byte, error)
	// total, if not nil, returns what a line says of the reads of the whole file, or 0.
	total func(fields [][]byte) float64
	// tidy says that each line is one entry: a label, a sample, a feature and a count.
	tidy bool
}

// A lineRole says what the lines of a known layout are.
type lineRole int

const (
	byEvidence lineRole = iota
	ofFeatures
	ofSamples
	// alwaysSamples is ofSamples, for a layout that a transposition turns to have features as rows.
	alwaysSamples
)

// A valueKind says what a known layout holds where its values are no counts.
type valueKind int

const (
	counts    valueKind = iota
	estimates           // of counts, which may be rounded
	relative            // abundances, which rounding does not turn into counts
)

// unknownLayout settles nothing.
var unknownLayout = knownLayout{name: "wide table"}

// htseq is any table without a header that has names, perhaps attributes, and one column of counts.
var htseq = knownLayout{name: "HTSeq-count", lines: ofFeatures, counted: anyCase(`^count$`), perFile: true}

// headless is any other table without a header, whose columns of counts the caller has picked.
var headless = knownLayout{name: "table without a header", lines: ofFeatures, perFile: true}

// knownLayouts are tried in order.
var knownLayouts = []knownLayout{
	{name: "wide table", header: anyCase(`^` + regexp.QuoteMeta(source.SamplesFirstCorner) + `(\t|$)`),
		lines: alwaysSamples, counted: anyCase(`.`)},

	// Amplicons and metagenomes.
	{name: "mothur shared file", header: anyCase(`^label\tgroup\tnum\w*\t[^\t]`),
		lines: alwaysSamples, key: []string{"Group"}, locate: countFrom(3), newFilter: firstLabelOnly},
	{name: "mothur tidy shared file", header: anyCase(`^label\tgroup\totu\w*\t(abundance|count)\w*\t*$`),
		lines: alwaysSamples, key: []string{"Group"}, locate: countFrom(3), newFilter: firstLabelOnly, tidy: true},
	{name: "mothur count table", header: anyCase(`^Representative.Sequence\ttotal\t*$`),
		lines: ofFeatures, counted: anyCase(`^total$`), perFile: true},
	{name: "mothur compressed count table", firstLine: anyCase(`^Compressed Format`),
		header: anyCase(`^Representative.Sequence\ttotal\t`),
		lines:  ofFeatures, locate: countFrom(2), expand: expandPairs},
	{name: "mothur count table", header: anyCase(`^Representative.Sequence\ttotal\t`),
		lines: ofFeatures, locate: countFrom(2)},
	{name: "mothur taxonomy summary", header: anyCase(`^taxlevel\trankID\ttaxon\tdaughterlevels\ttotal\t[^\t]`),
		lines: ofFeatures, key: []string{"taxon"}, locate: countFrom(5),
		expand: expandLineage, newFilter: leavesOnly, total: rootTotal},
	{name: "mothur taxonomy summary", header: anyCase(`^taxlevel\trankID\ttaxon\tdaughterlevels\ttotal$`),
		lines: ofFeatures, key: []string{"taxon"}, counted: anyCase(`^total$`), perFile: true,
		expand: expandLineage, newFilter: leavesOnly, total: rootTotal},
	{name: "DADA2 sequence table", header: anyCase(`^([^\t]*\t)?[ACGTN]{40,}(\t|$)`),
		lines: ofSamples, locate: asUsual},
	{name: "QIIME 2 bar plot table", header: anyCase(`^index\t([dk]__|D_0__|Unassigned|Bacteria|Archaea|Eukaryota)`),
		lines: ofSamples},
	{name: "QIIME OTU table", header: anyCase(`^OTU ?ID\t`), lines: ofFeatures, locate: asUsual},
	{name: "MetaPhlAn profile", header: anyCase(`^clade_name\t.*\testimated_number_of_reads_from_the_clade`),
		lines: ofFeatures, counted: anyCase(`^estimated_number_of_reads`), values: estimates, perFile: true},
	{name: "MetaPhlAn profile", header: anyCase(`^clade_name\t(\w*tax_?id\t)?relative_abundance(\t|$)`),
		lines: ofFeatures, counted: anyCase(`^relative_abundance$`), values: relative, perFile: true},
	{name: "MetaPhlAn 2 profile", header: anyCase(`^SampleID\tMetaphlan2?_Analysis$`),
		lines: ofFeatures, counted: anyCase(`_Analysis$`), values: relative, perFile: true},
	{name: "MetaPhlAn 2 table", firstLine: anyCase(`^ID\t`), locate: aboveSampleIDs,
		lines: ofFeatures, values: relative},
	{name: "MetaPhlAn table", header: anyCase(`^clade_name\t`), lines: ofFeatures, values: relative},
	{name: "HUMAnN table", firstLine: anyCase(`^(Gene Family|Pathway)[^\t]*\t`), locate: commentedHeader,
		lines: ofFeatures, values: relative, newFilter: communityTotalsOnly},
	{name: "Bracken report", header: anyCase(`^name\ttaxonomy_id\ttaxonomy_lvl\t.*\tnew_est_reads(\t|$)`),
		lines: ofFeatures, counted: anyCase(`^new_est_reads$`), perFile: true},
	{name: "combined Bracken table", header: anyCase(`^name\ttaxonomy_id\ttaxonomy_lvl\t[^\t]*_num(\t|$)`),
		lines: ofFeatures, counted: anyCase(`_num$`), suffix: "_num"},
	{name: "Kraken report", firstLine: anyCase(`^\d+\.\d+(\t\d+){2}\t[A-Z]\d*\t\d+\t`),
		headings: []string{"percent", "clade", "own", "rank", "taxid", "name"},
		lines:    ofFeatures, key: []string{"taxid"}, counted: anyCase(`^own$`), perFile: true,
		total: krakenTotal},
	{name: "Kraken report", firstLine: anyCase(`^\d+\.\d+(\t\d+){4}\t[A-Z]\d*\t\d+\t`),
		headings: []string{"percent", "clade", "own", "minimizers", "distinct", "rank", "taxid", "name"},
		lines:    ofFeatures, key: []string{"taxid"}, counted: anyCase(`^own$`), perFile: true,
		total: krakenTotal},
	{name: "KrakenUniq report", header: anyCase(`^%\treads\ttaxReads\t.*\ttaxID\t`),
		lines: ofFeatures, key: []string{"taxID"}, counted: anyCase(`^taxReads$`), perFile: true},
	{name: "combined Kraken report", header: anyCase(`^perc\ttot_all\ttot_lvl\t[^\t]*_all\t`), locate: countFrom(3),
		lines: ofFeatures, key: []string{"taxid"}, counted: anyCase(`_lvl$`), suffix: "_lvl"},

	// Bulk RNA, chromatin and screens.
	{name: "featureCounts table", header: anyCase(`^Geneid\tChr\tStart\tEnd\tStrand\tLength\t`),
		lines: ofFeatures, locate: countFrom(6)},
	{name: "salmon quant.sf", header: anyCase(`^Name\tLength\t(EffectiveLength\t)?TPM\tNumReads$`),
		lines: ofFeatures, counted: anyCase(`^NumReads$`), values: estimates, perFile: true},
	{name: "kallisto abundance table", header: anyCase(`^target_id\tlength\teff_length\test_counts\ttpm$`),
		lines: ofFeatures, counted: anyCase(`^est_counts$`), values: estimates, perFile: true},
	{name: "piscem quantification", header: anyCase(`^target_name\tlen\teeln\ttpm\tecount$`),
		lines: ofFeatures, counted: anyCase(`^ecount$`), values: estimates, perFile: true},
	{name: "RSEM results", header: anyCase(`^(gene|transcript)_id\t[^\t]+\tlength\teffective_length\texpected_count\t`),
		lines: ofFeatures, counted: anyCase(`^expected_count$`), values: estimates, perFile: true},
	{name: "STAR gene counts", firstLine: anyCase(`^N_unmapped(\t\d+){3}$`),
		headings: []string{"", "unstranded", "forward", "reverse"},
		lines:    ofFeatures, perFile: true, choose: chooseStrand},
	{name: "GDC gene counts", header: anyCase(`^gene(_id\tgene_name\tgene_type)?\tunstranded\tstranded_first\t`),
		lines: ofFeatures, counted: anyCase(`^unstranded$`), perFile: true},
	{name: "HOMER table", header: anyCase(`^Transcript/RepeatID.*\tCopies\tAnnotation/Divergence\t`),
		lines: ofFeatures, locate: countFrom(8)},
	{name: "miRDeep2 table", header: anyCase(`^miRNA\tread_count\tprecursor\ttotal\t`),
		lines: ofFeatures, locate: countFrom(4)},
	{name: "GCT table", firstLine: anyCase(`^1\.[23]\t*$`), locate: locateGCT, lines: ofFeatures},
	{name: "deepTools or BED-like counts", header: anyCase(`^(chr|chrom|seqnames?)\t(chrom)?start\t(chrom)?end\t`),
		lines: ofFeatures},
	{name: "MAGeCK count table", header: anyCase(`^sgRNA\tGene\t`), lines: ofFeatures, locate: countFrom(2)},
	{name: "BAGEL count table", header: anyCase(`^SEQID\tGENE\t`), lines: ofFeatures, locate: countFrom(2)},

	// Single cells.
	{name: "BD Rhapsody table", header: anyCase(`^Cell_Index\t[^\t]+\t[^\t]+\t[^\t]`), lines: ofSamples},
	{name: "CosMx expression matrix", header: anyCase(`^(fov\tcell_ID|cell_ID\tfov)\t`),
		lines: ofSamples, key: []string{"fov", "cell_ID"}, newFilter: withoutBackground},
}

// recognize returns the layout of the table that starts with p, and sets p to its header and data.
func recognize(p *preview) *knownLayout {
	for i := range knownLayouts {
		known := &knownLayouts[i]
		located := *p
		if known.matches(&located) {
			*p = located
			return known
		}
	}
	if p.header < 0 && (p.width == 2 || p.isOneAnnotatedSample()) {
		return &htseq
	}
	return &unknownLayout
}

func (k *knownLayout) matches(p *preview) bool {
	if len(p.lines) == 0 || k.firstLine != nil && !k.firstLine.MatchString(p.start(0)) {
		return false
	}
	if k.headings != nil {
		p.header = -1
		p.first = 0
	}
	if k.header != nil {
		line := p.findLine(k.header)
		if line < 0 {
			return false
		}
		p.usual.header, p.usual.first = p.header, p.first
		p.header = line
		p.first = line + 1
	}
	return k.locate == nil || k.locate(p)
}

// asUsual keeps the header and the data that the usual search found, if that is the same header.
func asUsual(p *preview) bool {
	if p.usual.header != p.header {
		return false
	}
	p.first = p.usual.first
	return true
}

// countFrom says that the columns before j hold no counts.
func countFrom(j int) func(*preview) bool {
	return func(p *preview) bool {
		p.firstCounted = j
		return true
	}
}

// commentedHeader takes the first line for the header, if it starts with #.
func commentedHeader(p *preview) bool {
	p.header = 0
	p.first = 1
	return strings.HasPrefix(string(p.lines[0][0]), "#")
}

// aboveSampleIDs takes the first line for the header, if the second is MetaPhlAn 2's line of sample IDs.
func aboveSampleIDs(p *preview) bool {
	p.header = 0
	p.first = 2
	return len(p.lines) > p.first && string(p.lines[1][0]) == "#SampleID"
}

// locateGCT reads the second line of a GCT file. It has the numbers of features and of samples, and in
// version 1.3 those of the columns and of the lines that describe them.
func locateGCT(p *preview) bool {
	const sizeLine, header = 1, 2
	if len(p.lines) <= header {
		return false
	}
	descriptions, sampleLines := 1, 0 // as in version 1.2
	var features, samples int
	_, _ = fmt.Sscan(p.start(sizeLine), &features, &samples, &descriptions, &sampleLines) // as many as there are
	if samples <= 0 || descriptions < 0 || sampleLines < 0 || sampleLines > len(p.lines) {
		return false
	}
	p.header = header
	p.first = min(header+1+sampleLines, len(p.lines))
	p.firstCounted = 1 + descriptions
	return true
}
