package test

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	. "dmkit/internal/testkit"
)

// A grid is a small matrix: the names of its columns, then each row's name and values.
// "; " ends a line, and a comma a field.
type grid string

// What most tables in testdata/tables hold.
const (
	abc       grid = "g1,g2,g3; A,60,30,10; B,10,20,70; C,4,0,9"
	abcTurned grid = "A,B,C; g1,60,10,4; g2,30,20,0; g3,10,70,9"
	onlyA     grid = "g1,g2,g3; A,60,30,10"
	threeOtus grid = "Otu1,Otu2; A,60,30; B,10,0"
	peakRows  grid = "; A1,50,3,18; A2,41,0,25; B1,9,77,30"
	regions   grid = "chr1:10100-10600,chr1:88000-88500,chr2:5400-5900"
	dada2     grid = "TACGGAGGGTGCAAGCGTTAATCGGAATTACTGGGCGTAAAGAAAA,TACGTAGGTGGCAAGCGTTGTCCGGAATTATTGGGCGTAAAGCCCC," +
		"TACGAAGGGGGCTAGCGTTGCTCGGAATCACTGGGCGTAAAGGGGG,TACAGAGGGTGCGAGCGTTAATCGGATTTACTGGGCGTAAAGTTTT" +
		"; soil1,60,10,4,0; soil2,30,20,0,7; gut1,10,70,9,2"
	cells grid = "CD3E,CD4,MS4A1,LYZ" +
		"; AAACCTGAGAAACCAT-1,6,1,0,4; AAACCTGAGAAACCGC-1,3,2,0,0; AAACCTGAGAAACCTA-1,1,7,9,2"
	rhapsody grid = "CD3:UCHT1|CD3E|AHS0231|pAbO,ADA|NM_000022.3|Reference_end,CD4,CD8A" +
		"; 584301,120,3,0,5; 77012,40,0,9,1; 310455,66,2,2,0"
)

// headed returns g with other names for its columns.
func (g grid) headed(names grid) grid { return names + g[strings.Index(string(g), "; "):] }

// entries returns the nonzeros as sorted triplets.
func (g grid) entries() (entries []string) {
	lines := strings.Split(string(g), "; ")
	cols := strings.Split(lines[0], ",")
	for _, line := range lines[1:] {
		fields := strings.Split(line, ",")
		for j, value := range fields[1:] {
			if value != "0" {
				entries = append(entries, fields[0]+"\t"+cols[j]+"\t"+value)
			}
		}
	}
	slices.Sort(entries)
	return entries
}

// A conversion is what one run of dm-convert gave.
type conversion struct {
	stdout, stderr string
	err            error
}

// convertTable runs dm-convert in testdata/tables, with arguments as a shell takes them.
func convertTable(args string) conversion {
	var stderr strings.Builder
	cmd := exec.Command("bash", "-c", "dm-convert "+args)
	cmd.Dir = filepath.Join(root, "testdata", "tables")
	cmd.Stderr = &stderr
	out, err := cmd.Output()
	return conversion{string(out), stderr.String(), err}
}

func (c conversion) check(t *testing.T, want grid) {
	t.Helper()
	got := strings.Split(strings.TrimSuffix(c.stdout, "\n"), "\n")
	slices.Sort(got)
	if c.err != nil || !slices.Equal(got, want.entries()) {
		t.Errorf("got %q, error %v\nwant %q\n%s", got, c.err, want.entries(), c.stderr)
	}
}

// A tableCase is a run that succeeds. It warns only if what it says is a warning.
type tableCase struct {
	args string
	want grid
	says string // part of stderr
}

func checkTables(t *testing.T, cases []tableCase) {
	for _, c := range cases {
		t.Run(c.args, func(t *testing.T) {
			got := convertTable(c.args)
			got.check(t, c.want)
			mayWarn := strings.HasPrefix(c.says, "warning")
			if !strings.Contains(got.stderr, c.says) || strings.Contains(got.stderr, "warning") && !mayWarn {
				t.Errorf("want %q and no other warning, got\n%s", c.says, got.stderr)
			}
		})
	}
}

// layoutCases say the name of their layout.
var layoutCases = []tableCase{
	{"layouts/own.tsv", abc, "wide table"},
	{"mothur_labels.shared", "Otu1,Otu2,Otu3,Otu4; A,5,1,0,2; B,1,9,3,0", "mothur shared file"},
	{"mothur_tidy.shared", "Otu1,Otu2; A,5,1; B,2,9", "mothur tidy shared file"},
	{"layouts/mothur_one.count_table", "g1,g2,g3; mothur_one,60,30,10", "mothur count table"},
	{"layouts/mothur_full.count_table", abc, "mothur count table"},
	{"mothur_compressed.count_table", abc.headed("s1,s2,s3"), "mothur compressed count table"},
	{"../misread/mothur.tax.summary", "Bacteria;Alphia;Gammus,Bacteria;Alphia;unclassified,Bacteria;Betia;Deltus," +
		"Bacteria;Betia;unclassified; A,50,20,21,9; B,10,20,44,6; C,20,5,30,5", "mothur taxonomy summary"},
	{"dada2_seqtab.csv", dada2, "DADA2 sequence table"},
	{"qiime_barplot.csv", "k__Bacteria;p__Aa,k__Bacteria;p__Bb,k__Bacteria;__; s1,60,10,4; s2,30,20,0; s3,10,70,9",
		"QIIME 2 bar plot table"},
	{"layouts/qiime_otus.tsv", abc, "QIIME OTU table"},
	{"layouts/metaphlan_reads.txt", "k__B|p__A,k__B|p__C; metaphlan_reads,60,30", "MetaPhlAn profile"},
	{"--reals layouts/metaphlan_shares.txt", "k__B|p__A,k__B|p__C; metaphlan_shares,66.5,33.5", "MetaPhlAn profile"},
	{"metaphlan_taxid.tsv", "k__Bacteria|p__Aa,k__Bacteria|p__Bb; A,60,40; B,10,80", "MetaPhlAn table"},
	{"--reals layouts/metaphlan2.txt", "k__B|p__A,k__B|p__C; metaphlan2,66.5,33.5", "MetaPhlAn 2 profile"},
	{"--reals layouts/metaphlan2_merged.txt", "k__B|p__A,k__B|p__C; A,66.5,33.5; B,10.5,89.5", "MetaPhlAn 2 table"},
	{"../misread/kraken.report", "0,1,2,9001,9002,9003; kraken,100,10,40,50,500,300", "Kraken report"},
	{"--round layouts/piscem.quant", "t1,t2; piscem,60,30", "piscem quantification"},
	{"../misread/krakenuniq.txt", "2,9001; krakenuniq,30,60", "KrakenUniq report"},
	{"--keep-columns 3 cures/headless.tsv", "g1,g2; headless,60,30", "table without a header"},
	{"layouts/kraken.txt", "2,562; A,60,30; B,10,20", "combined Kraken report"},
	{"layouts/gdc.tsv", "g1,g2; gdc,60,30", "GDC gene counts"},
	{"layouts/homer.txt", "g1,g2; A,60,30; B,10,20", "HOMER table"},
	{"layouts/mirdeep.txt", "g1,g2; A,60,30; B,10,20", "miRDeep2 table"},
	{"humann_header.tsv", "UNMAPPED,U1,U2; A,600,30,10; B,100,20,70; C,40,0,9", "HUMAnN table"},
	{"humann_two_samples.tsv", "g1,g2,g3; A,5,7,1; B,1,17,4", "HUMAnN table"},
	{"layouts/humann_strata.tsv", abc, "HUMAnN table"},
	{"per_sample/bracken/A.bracken", onlyA, "Bracken report"},
	{"bracken_combined.tsv", "Aus bus,Cus dus,Eus fus; A,60,30,10; B,10,20,70", "combined Bracken table"},
	{"layouts/featurecounts.txt", abc, "featureCounts table"},
	{"--round salmon_quant.sf", "t1,t2,t3; salmon,60,30,10", "salmon quant.sf"},
	{"layouts/kallisto/A/abundance.tsv", onlyA, "kallisto abundance table"},
	{"layouts/A.genes.results", onlyA, "RSEM results"},
	{"--keep-columns forward star_readspergene.tab", "g1,g2; star_readspergene,3,1", "STAR gene counts"},
	{"per_sample/htseq/A.counts.txt", onlyA, "HTSeq-count"},
	{"layouts/gct12.gct", abc, "GCT table"},
	{"layouts/gct13_sample_lines.gct", abc, "GCT table"},
	{"gct13_id.gct", "ENSG1.5,ENSG2.1,ENSG3.2; GTEX-1,60,30,10; GTEX-2,10,20,70; GTEX-3,4,0,9", "GCT table"},
	{"bed_counts.tsv", regions + peakRows, "deepTools or BED-like counts"},
	{"deeptools_counts.tab", regions + "; A1.bam,50,3,18; A2.bam,41,0,25; B1.bam,9,77,30",
		"deepTools or BED-like counts"},
	{"screen.tsv", "g1,g2; s1,1,4; s2,2,5; s3,3,6", "MAGeCK count table"},
	{"layouts/bagel.txt", abc, "BAGEL count table"},
	{"rhapsody.csv", rhapsody, "BD Rhapsody table"},
	{"cosmx_exprmat.csv", "AA,BB,CC; 1|1,6,1,0; 1|2,3,2,4; 2|1,1,7,9", "CosMx expression matrix"},
	{"layouts/cosmx_background.csv", "g1,g2,g3; 1|1,6,1,0; 2|1,1,7,9", "CosMx expression matrix"},
}

func TestTableLayouts(t *testing.T) { checkTables(t, layoutCases) }

func TestTableLayoutsAllHaveACase(t *testing.T) {
	text := Must(os.ReadFile(filepath.Join(root, "internal", "format", "wide", "known.go")))
	names := regexp.MustCompile(`\bname: +"([^"]+)"`).FindAllStringSubmatch(string(text), -1)
	if len(names) == 0 {
		t.Fatal("found no known layouts")
	}
	for _, name := range names {
		if !slices.ContainsFunc(layoutCases, func(c tableCase) bool { return c.says == name[1] }) {
			t.Errorf("the layout %q has no entry in layoutCases", name[1])
		}
	}
}

func TestTableColumnsLeftOut(t *testing.T) {
	checkTables(t, []tableCase{
		{"columns/words.tsv", abc, `"kind", which hold no counts`},
		{"columns/row_numbers.tsv", abc, `"index", which number the lines`},
		{"saved_twice_pandas.csv", abc.headed("AA,BB,CC"), `"Unnamed: 0", which number the lines`},
		{"peaks_seqnames.tsv", "p1,p2,p3" + peakRows, `"start", "end"`},
		{"vendor_gene_table.tsv", "g1,g2,g3" + peakRows, `"gene_start", "gene_end"`},
		{"columns/total.tsv", abc, `"Total", which hold no counts`},
		{"columns/length.tsv", abc, `"Length", which describe the features`},
		{"columns/constant.tsv", abc, `"version", which describe the features`},
		{"columns/gaps.tsv", abc, `"entrez", which describe the features`},
		{"--samples cols taxid_column.tsv", abc.headed("Aus bus,Cus dus,Eus fus"), `"taxID", which describe the features`},
		{"columns/metric.tsv", abc, `"nCount_RNA", which describe the samples`},
		// Without a chromosome, these are a time course.
		{"columns/start_end.tsv", "g1,g2,g3; Start,60,30,10; Mid,10,20,70; End,4,0,9", ""},
	})
}

func TestTableColumnsInDoubt(t *testing.T) {
	checkTables(t, []tableCase{
		{"columns/order.tsv", abc + "; Order,12,0,33", `warning: "Order" is taken as a sample, though it behaves like`},
		{"columns/run.tsv", abc.headed("g1,g2,g3,g4") + "; k,1,2,3,4",
			`warning: "k" is taken as a sample, though it counts up`},
		{"columns/sum.tsv", abc + "; pool,74,50,89", `warning: "pool" is taken as a sample, though it is the sum`},
		{"columns/large.tsv", abc + "; deep one,15000,9000,20000", `warning: "deep one" is taken as a sample`},
		{"--reals columns/negative.tsv", abc + "; shift,-2,5,1", `warning: "shift" is taken as a sample`},
		{"--reals columns/fractions.tsv", abc + "; ratio,0.5,0.25,1.5", `warning: "ratio" is taken as a sample`},
		{"columns/covariate.tsv", "g1,g2,g3,age; A,60,30,10,31; B,10,20,70,45; C,4,0,9,28",
			`warning: "age" is taken as a feature`},
		{"--reals columns/measure.tsv", "g1,g2,g3,weight; A,60,30,10,3.5; B,10,20,70,4.25; C,4,0,9,2.5",
			`warning: "weight" is taken as a feature`},
		{"columns/outsider.tsv", "Otu1,Otu2,Otu3,visits; A,60,30,10,3; B,10,20,70,1; C,4,0,9,7",
			`warning: "visits" is taken as a feature`},
	})
}

func TestTableLines(t *testing.T) {
	checkTables(t, []tableCase{
		{"nested_ranks.tsv", "k__Bacteria|p__Aa,k__Bacteria|p__Bb; A,60,40; B,10,90; C,4,9", "lines of higher ranks"},
		{"columns/total_line.tsv", abc, `left out the lines "Total"`},
		{"columns/dates.tsv", abc.headed("1-Mar,g2,2-Sep"), "warning: 2 features are named like dates"},
		{"columns/dates_in_header.tsv", abc.headed("1-Mar,g2,2-Sep"), "warning: 2 features are named like dates"},
		{"columns/only_dates.tsv", abc.headed("1-Mar,2-Mar,3-Mar"), "warning: the lines are taken as features, though nothing"},
	})
}

func TestTableOrientation(t *testing.T) {
	checkTables(t, []tableCase{
		{"orient/plain.tsv", abc, ""},
		{"orient/unmarked.tsv", abcTurned, "warning: the lines are taken as features, though nothing"},
		{"cells_as_rows.csv", cells, "cell barcodes"},
		{"orient/headed.tsv", abc, `headed "sample"`},
		{"orient/gene_ids.tsv", abc.headed("ENSG00000000003,ENSG00000000005,ENSG00000000419"), "gene IDs"},
		{"orient/symbols.tsv", abc.headed("CD4,RPL3,ACTB"), "gene symbols"},
		{"orient/accessions.tsv", "g1,g2,g3; SRR100001,60,10,4; SRR100002,30,20,0; SRR100003,10,70,9", "accessions"},
		{"orient/corner_outweighed.tsv", abc.headed("Otu1,Otu2,Otu3"), ""},
		{"orient/tie.tsv", "A,B,C; gene1,60,10,4; gene2,30,20,0; gene3,10,70,9",
			"warning: the lines are taken as features"},

		{"long_feature_first.tsv", "t1,t2,t3; A,60,30,10; B,10,20,0", "second keys as samples"},
		{"orient/long_ids.tsv", threeOtus, "second keys as samples"},
		{"orient/long_among_others.tsv", threeOtus.headed("g1,g2"), `"sample" as rows`},
		{"orient/long_bare.tsv", "A,B; Otu1,60,10; Otu2,30,0", "warning: the first keys are taken as samples"},
		{"melt_long.csv", "A,B; g1,60,10; g2,30,20", `"value" as values`},

		{"--samples rows orient/unmarked.tsv", abc, ""},
		{"--samples cols orient/headed.tsv", abcTurned, ""},
		{"--samples cols melt_long.csv", "g1,g2; A,60,30; B,10,20", ""},
		{"--samples cols orient/long_ids.tsv", threeOtus, ""},
		{"--samples rows orient/long_bare.tsv", "A,B; Otu1,60,10; Otu2,30,0", ""},
	})
}

// A script that says --transpose to get the samples as rows must not have them turned back by the evidence.
func TestTableTransposeKeepsItsEffect(t *testing.T) {
	checkTables(t, []tableCase{
		{"--transpose dada2_seqtab.csv", dada2, ""},
		{"--transpose cells_as_rows.csv", cells, ""},
		{"--transpose rhapsody.csv", rhapsody, ""},
		{"--transpose orient/headed.tsv", abc, ""},
		{"--transpose orient/unmarked.tsv", abc, ""},
		{"--transpose orient/plain.tsv", abcTurned, ""},
		{"--transpose layouts/featurecounts.txt", abcTurned, ""},
		{"--transpose layouts/own.tsv", abcTurned, ""},
		{"--transpose mothur_tidy.shared", "A,B; Otu1,5,2; Otu2,1,9", ""},
		{"--transpose long_feature_first.tsv", "t1,t2,t3; A,60,30,10; B,10,20,0", ""},
		{"--transpose orient/long_bare.tsv", threeOtus, ""},
		{"--transpose orient/long_ids.tsv", threeOtus, ""},
		{"--transpose --samples rows orient/unmarked.tsv", abcTurned, ""},
	})
}

func TestTableKeysAndChosenColumns(t *testing.T) {
	const byGroup grid = "AA,BB,CC; x,70,50,80; y,4,0,9"
	checkTables(t, []tableCase{
		{"rownumbers_entrez.csv", abc.headed("1280,562,28901"), `named by "GeneID"`},
		{"--key Gene --duplicates sum screen.tsv", "A; s1,5; s2,7; s3,9", ""},
		{"--key 2 --duplicates sum screen.tsv", "A; s1,5; s2,7; s3,9", ""},
		{"--key Gene,sgRNA screen.tsv", "A|g1,A|g2; s1,1,4; s2,2,5; s3,3,6", ""},
		{"--key seqnames,start,end peaks_seqnames.tsv", regions + peakRows, ""},
		{"--key none orient/plain.tsv", abc.headed("1,2,3"), "warning: the lines are taken as features, though nothing"},
		{"--keep-columns A orient/plain.tsv", onlyA, ""},
		{"--keep-columns 2,3,4 columns/large.tsv", abc, ""},
		{"--keep-columns '?' columns/large.tsv", abc, ""},
		{"--keep-columns 'A*' vendor_gene_table.tsv", "g1,g2,g3; A1,50,3,18; A2,41,0,25", ""},
		{"--drop-columns 'deep*' columns/large.tsv", abc, ""},
		{"--groups sheet_write_csv.csv --sum-by group sheet_counts.tsv", byGroup, ""},
		{"--groups sheet_key_second.csv --sum-by group sheet_counts.tsv", byGroup, ""},
	})
}

func TestTableFilesOfOneSampleMakeOneMatrix(t *testing.T) {
	checkTables(t, []tableCase{
		{"--keep-columns reverse per_sample/star/*.tab", abc, ""},
		{"--keep-columns reverse per_sample/star/*/*.tab", abc, ""},
		{"--round per_sample/salmon/*/quant.sf", abc, ""},
		{"per_sample/bracken/*", abc, ""},
		{"per_sample/htseq/*.txt", abc, ""},
		{"per_sample/htseq/*/counts.txt", abc, ""},
	})
}

func TestTableColumnsThatAreNotThere(t *testing.T) {
	for _, flag := range []string{"--key", "--keep-columns", "--drop-columns"} {
		got := convertTable(flag + " Z orient/plain.tsv")
		if got.err == nil || got.stdout != "" || !strings.Contains(got.stderr, `there is no column "Z"`) {
			t.Errorf("%s Z: %+v", flag, got)
		}
	}
}
