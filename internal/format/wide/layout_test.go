package wide

import (
	"slices"
	"strings"
	"testing"

	"dmkit/internal/format/source"
	"dmkit/pkg/triplet"
)

func TestHeader(t *testing.T) {
	const want = "x a=1 b=2 c=3"
	runReadCases(t, []readCase{
		{name: "below a title", text: "# made today\nTitle,,,\ngene,a,b,c\nx,1,2,3\n", want: want},
		{name: "one cell short", text: "a\tb\tc\nx\t1\t2\t3\n", want: want, notes: []string{unsure}},
		{name: "in a comment", text: "# gene\ta\tb\tc\ny\t1\t2\t3\n", want: "y a=1 b=2 c=3"},
		{name: "in single quotes", text: "#'gene'\t'a'\t'b'\t'c'\nx\t1\t2\t3\n", want: want},
		{name: "repeated", text: "gene,a,b,c\nx,1,2,3\ngene,a,b,c\n", want: want},
		{name: "of numbers", text: "gene,0,24,48\nx,1,2,3\n", want: "x 0=1 24=2 48=3"},
		{name: "of words and numbers", text: "what,a,24,48\nx,1,2,3\n", want: "x a=1 24=2 48=3", notes: []string{unsure}},
		{name: "by force", text: "x,7,8\ny,1,2\n", opts: Options{From: Wide}, want: "y 7=1 8=2", notes: []string{unsure}},
		{name: "absent", text: "z,1,2,3\ny,4,5,6\n", err: "no header names the samples"},
	})
}

func TestOrientation(t *testing.T) {
	runReadCases(t, []readCase{
		{name: "no evidence", text: ",a,b\nx,1,2\n", want: "x a=1 b=2", notes: []string{unsure}},
		{name: "told", text: "gene,a,b\nx,1,2\n", opts: Options{Samples: InRows}, want: "x a=1 b=2", samplesLead: true},
		{name: "told against evidence", text: ",a\nSRR12345,1\n", opts: Options{Samples: InCols}, want: "SRR12345 a=1"},
		{name: "by the lines", text: "gene,a\nSRR12345,1\n", want: "SRR12345 a=1", samplesLead: true,
			notes: []string{"since the lines' names are accessions of samples"}},
		{name: "by the headings", text: ",CD4,RPL3\nx,1,2\n", want: "x CD4=1 RPL3=2", samplesLead: true,
			notes: []string{"since the headings are gene symbols"}},
		{name: "one family of genes", text: ",CD4,CD8\nx,1,2\n", want: "x CD4=1 CD8=2", notes: []string{unsure}},
		{name: "half the headings", text: ",OTU1,b\nx,1,2\n", want: "x OTU1=1 b=2", notes: []string{unsure}},
		{name: "by the corner", text: "sample,g1,g2\nx,1,2\n", want: "x g1=1 g2=2", samplesLead: true,
			notes: []string{`since the lines are headed "sample"`}},
		{name: "a tie with replicates", text: "sample,WT1,WT2\nx,1,2\n", want: "x WT1=1 WT2=2",
			notes: []string{"warning: the lines are taken as features, since the headings are numbered like"}},
		{name: "knocked out genes", text: "gene,ENSG000001\ngene1,1\n", want: "gene1 ENSG000001=1",
			notes: []string{"look the part"}},
		{name: "transposed", text: ",a\nSRR12345,1\n", source: source.Options{Transpose: true}, want: "SRR12345 a=1"},
	})
}

func TestTallTableTiesWithWeakEvidence(t *testing.T) {
	for lines, want := range map[int]string{499: "taking the lines as samples", 500: "many lines and few columns"} {
		m, notes := openText(t, "sample,a,b\n"+repeat("x%d,0,1\n", lines), source.Options{})
		if err := Open(m, Options{}); err != nil {
			t.Fatal(err)
		}
		notes.check(t, []string{want})
	}
}

func TestKey(t *testing.T) {
	const twoNames = "gene,kind,a\nx,p,1\ny,q,2\n"
	key := func(names ...string) Options { return Options{Key: names} }
	runReadCases(t, []readCase{
		{name: "by heading and number", text: twoNames, opts: key("KIND", "1"), want: "p|x a=1; q|y a=2", notes: []string{unsure}},
		{name: "the last column", text: "a,gene\n1,x\n", opts: Options{From: Wide, Key: []string{"2"}}, want: "x a=1"},
		{name: "none", text: "a,b\n5,6\n7,8\n", opts: key(NoKey), want: "1 a=5 b=6; 2 a=7 b=8"},
		{name: "no such column", text: twoNames, opts: key("4"), err: `there is no column "4"`},
		{name: "a region", text: "seqid,start,end,a\n1,5,9,2\n", want: "1:5-9 a=2"},
		{name: "a time course", text: "gene,start,end\nx,5,9\n", want: "x start=5 end=9"},
		{name: "after row numbers", text: ",kind,a\n1,p,5\n2,q,7\n", want: "p a=5; q a=7",
			notes: []string{`so they are named by "kind"`, unsure}},
		{name: "numbers after row numbers", text: ",gene_id,a\n1,70,5\n2,90,7\n", want: "70 a=5; 90 a=7",
			notes: []string{`so they are named by "gene_id"`}},
		{name: "numbered features", text: "entrez,a\n70,5\n90,7\n", want: "70 a=5; 90 a=7"},
		{name: "after counts", text: "a,gene,b\n5,x,1\n5,y,2\n", want: "x a=5 b=1; y a=5 b=2",
			notes: []string{`the lines are named by "gene"`}},
		{name: "perhaps counts", text: "a,b\n5,1\n7,2\n", want: "5 b=1; 7 b=2",
			notes: []string{"by the numbers under"}},
		{name: "surely counts", text: "a,b\n5,1\n5,2\n", err: "no column names the lines"},
		{name: "repeated", text: "gene,kind,a\nx,p,1\nx,q,2\n", err: "--key kind names the lines"},
		{name: "repeated as in a list", text: "u,v,a\nx,p,1\nx,q,2\ny,p,3\ny,q,4\n", err: "--fields 1,2,3"},
	})
}

func TestColumnSelection(t *testing.T) {
	const text = "gene,a_n,b_n,c,note_n,Length\nx,1,2,3,p,900\ny,4,5,6,q,800\n"
	keep := func(names ...string) Options { return Options{KeepColumns: names} }
	runReadCases(t, []readCase{
		{name: "by the rules", text: text, want: "x a_n=1 b_n=2 c=3; y a_n=4 b_n=5 c=6",
			notes: []string{`"Length", which describe the features; if they hold`, `"note_n", which hold no counts`}},
		{name: "dropped", text: text, opts: Options{DropColumns: []string{"*_n", "6"}}, want: "x c=3; y c=6",
			notes: []string{"were not asked for"}},
		{name: "a pattern keeps numbers only", text: text, opts: keep("n*", "L?ngth"),
			want: "x Length=900; y Length=800", notes: []string{"hold no counts", "were not asked for"}},
		{name: "a name keeps anything", text: text, opts: keep("note_n"), err: `"p" is not a number`},
		{name: "nothing to keep", text: text, opts: keep("z*"), err: `no column "z*" to keep`},
		{name: "nothing to drop", text: text, opts: Options{DropColumns: []string{"z"}}, err: `no column "z" to drop`},
		{name: "nothing left", text: text, opts: Options{DropColumns: []string{"*"}}, err: "no column holds counts"},
		{name: "a warning", text: "gene,a,Length\nx,1,2\n", want: "x a=1 Length=2", notes: []string{"columns Length"}},
	})
}

func TestSummariesAndTotals(t *testing.T) {
	const two, want = "gene,a,b\nx,1,2\ny,3,4\n", "x a=1 b=2; y a=3 b=4"
	runReadCases(t, []readCase{
		{name: "summary", text: two + "__ambiguous,9,9\n", want: want, notes: []string{`lines "__ambiguous"`}},
		{name: "total", text: two + "Total,4,6\n", want: want, notes: []string{`lines "Total"`}},
		{name: "nameless total", text: two + ",4,6\n", want: want, notes: []string{"left out the lines"}},
		{name: "not the sum", text: two + "Total,4,7\n", want: want + "; Total a=4 b=7",
			notes: []string{"if it is their total"}},
		{name: "not named a total", text: two + "z,4,6\n", want: want + "; z a=4 b=6"},
		{name: "after one line", text: "gene,a\nx,1\nall,1\n", want: "x a=1; all a=1"},
		{name: "nested ranks", text: "gene,a\nk,5\nk|p,2\nk|q,3\n", want: "k|p a=2; k|q a=3",
			notes: []string{"of higher ranks"}},
		{name: "ranks that do not nest", text: "gene,a\nk,4\nk|p,2\nk|q,3\n", want: "k a=4; k|p a=2; k|q a=3"},
		{name: "ranks that nest by chance", text: "gene,a\nk,9\nk|p,2\n", want: "k a=9; k|p a=2"},
		{name: "a date", text: two + "1-Mar,0,1\n", want: want + "; 1-Mar b=1",
			notes: []string{"1 features are named"}},
		{name: "many dates", text: "gene,a\nx,1\n" + repeat("%d-Mar,0\n", 5),
			want:  "x a=1",
			notes: []string{`("1-Mar", "2-Mar", "3-Mar", ...)`}},
		{name: "only dates", text: "gene,a\n1-Mar,1\n", want: "1-Mar a=1"},
	})
}

func TestValues(t *testing.T) {
	const start = "gene,a,b\nx,1,2\n"
	runReadCases(t, []readCase{
		{name: "missing", text: start + "y,NA,3\n", err: `:3: column 2, "a": the value is missing`},
		{name: "missing as zero", text: start + "y,NA,9\nz,10\n", opts: Options{MissingZero: true},
			want: "x a=1 b=2; y b=9; z a=10"},
		{name: "short line", text: start + "y,3\n", err: "the line has 2 fields, but the header has 3"},
		{name: "long line", text: start + "y,3,4,5\nz,1,1\n", err: "the line has 4 fields"},
		{name: "no heading", text: "gene,,b\nx,5,2\ny,5,2\n", err: "column 2 has values but no heading"},
		{name: "estimates", text: start + "y,1.5,3\n", err: string(RoundEstimates)},
		{name: "no estimates", text: "gene,a,b\nx,0.5,0.1\n", err: string(GiveCounts)},
		{name: "reals", text: start + "y,1.5,3\n", source: source.Options{Reals: true}, want: "x a=1 b=2; y a=1.5 b=3"},
		{name: "statistics", text: "gene,a,b,p,q\n" + repeat("x%d,0,1,0.5,0.1\n", 20) + "y,1,1,0.5,0.1\n",
			err: "--drop-columns p,q"},
	})
}

func TestKnownLayouts(t *testing.T) {
	leftOut := []string{"which hold no counts"}
	sequence := strings.Repeat("ACGT", 10)
	cases := []readCase{
		{name: "own", text: "sample\\feature Length b\nx 900 1\n", want: "x Length=900 b=1", samplesLead: true},
		{name: "HTSeq", text: "x 1\n__no_feature 5\n", want: "x liver=1", notes: []string{"__no_feature"}},
		{name: "featureCounts", text: "Geneid Chr Start End Strand Length a\nx 1 2 3 + 2 7\n",
			want: "x a=7", notes: leftOut},
		{name: "salmon", text: "Name Length TPM NumReads\nx 9 8 7\n", want: "x liver=7", notes: leftOut},
		{name: "salmon's fractions", text: "Name Length TPM NumReads\nx 9 8 7.5\n", err: string(RoundEstimates)},
		{name: "MetaPhlAn", text: "clade_name a b\nx 1 2.5\n", err: string(GiveCounts)},
		{name: "MetaPhlAn 2", text: "ID a\n#SampleID m\nx 1\n", want: "x a=1"},
		{name: "Bracken", text: "name taxonomy_id taxonomy_lvl a_num a_frac\nx 9 S 7 1\n",
			want: "x a=7", notes: leftOut},
		{name: "GCT 1.2", text: "#1.2\n1 1\nName Description a\nx 9 7\n", want: "x a=7", notes: leftOut},
		{name: "GCT 1.3", text: "#1.3\n1 1 0 1\nid a\nage 40\nx 7\n", want: "x a=7"},
		{name: "QIIME", text: "#OTU~ID a\nSRR12345 7\n", want: "SRR12345 a=7"},
		{name: "DADA2", text: "gene " + sequence + "\ngene1 7\n", want: "gene1 " + sequence + "=7", samplesLead: true,
			notes: []string{"this is a DADA2"}},
		{name: "HUMAnN", text: "#Pathway a\nx 3\nx|s 3\n", want: "x a=3", notes: []string{"by species"}},
		{name: "CosMx", text: "fov cell_ID a\n1 0 5\n1 1 6\n", want: "1|1 a=6", samplesLead: true,
			notes: []string{"this is a CosMx", "of cell 0"}},
		{name: "mothur shared", text: "label Group numOtus a\n1 x 1 5\n2 x 1 6\n", want: "x a=5", samplesLead: true,
			notes: []string{"other labels than 1"}},
		{name: "mothur tidy", text: "label group otu count\n1 x a 5\n1 y b 6\n",
			want: "x a=5; y b=6", samplesLead: true},
		{name: "mothur compressed", text: compressed + "x 5 2,5\n", want: "x b=5", notes: leftOut},
		{name: "mothur's wrong total", text: compressed + "x 6 1,5\n", err: "add up to 5, not to the total of 6"},
		{name: "mothur's wrong sample", text: compressed + "x 5 3,5\n", err: "is not a sample's number"},
		{name: "STAR unstranded", text: star + "9 18\nx 1 2 3\n", err: "these look unstranded"},
		{name: "STAR forward", text: star + "9 19\nx 1 2 3\n", err: "these look forward"},
		{name: "STAR reverse", text: star + "19 9\nx 1 2 3\n", err: "these look reverse"},
		{name: "STAR chosen", text: star + "9 9\nx 1 2 3\n", opts: Options{KeepColumns: []string{"reverse"}},
			want: "x liver=3", notes: []string{"not asked for", "N_unmapped"}},
	}
	tabs := strings.NewReplacer(" ", "\t", "~", " ")
	for i := range cases {
		cases[i].text = tabs.Replace(cases[i].text)
	}
	runReadCases(t, cases)
}

// The starts of two layouts, with a space for each tab and a tilde for a space.
const (
	compressed = "#Compressed~Format\nRepresentative_Sequence total a b\n"
	star       = "N_unmapped 1 1 1\nN_multimapping 1 1 1\nN_noFeature 1 "
)

func TestSampleName(t *testing.T) {
	inputs := []string{"/run/a/counts.txt", "/run/b/counts.txt"}
	for path, want := range map[string]string{
		"/run/liver.counts.tsv.gz":        "liver",
		"/run/liver_ReadsPerGene.out.tab": "liver",
		"/run/liver/quant.sf":             "liver",
		"/quant.sf":                       "quant.sf",
		inputs[0]:                         "a",
	} {
		if got := SampleName(path, inputs); got != want {
			t.Errorf("%s is named %q, want %q", path, got, want)
		}
	}
}

func TestEmptyLinesAndColumnsAreDeclared(t *testing.T) {
	m, _ := openText(t, "gene,a,b\nx,0,1\ny,0,0\n", source.Options{})
	if err := Open(m, Options{}); err != nil {
		t.Fatal(err)
	}
	var shape triplet.Shape // of the one batch
	err := m.Pass(func() triplet.Worker {
		return func(b *triplet.Batch) error {
			shape = b.Declared
			return nil
		}
	})
	if err != nil || shape.Rows == nil || shape.Cols == nil {
		t.Fatalf("got %+v and error %v", shape, err)
	}
	if !slices.Equal(shape.Rows.Names, []string{"x", "y"}) || !slices.Equal(shape.Cols.Names, []string{"a", "b"}) {
		t.Errorf("declared rows %q and columns %q", shape.Rows.Names, shape.Cols.Names)
	}
}

const unsure = "nothing shows what they are"
