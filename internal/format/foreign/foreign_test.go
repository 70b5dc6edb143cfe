package foreign

import (
	"bytes"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"dmkit/internal/base/fileio"
	"dmkit/internal/base/sheet"
	"dmkit/internal/format/regroup"
	"dmkit/internal/format/source"
	"dmkit/internal/format/wide"
	"dmkit/internal/testkit"
	"dmkit/pkg/triplet"
)

func inputAt(t testing.TB, path string, opts Options) *Input {
	opts.AnyLayout = true
	in := NewInput(fileio.NewSource(path, nil), opts)
	t.Cleanup(in.Release)
	return in
}

// convert returns the entries of a file with the given content, on one line.
func convert(t testing.TB, content string, opts Options) (string, error) {
	path := filepath.Join(t.TempDir(), "s1.txt")
	testkit.Check(os.WriteFile(path, []byte(content), 0o600))
	in := inputAt(t, path, opts)
	_, _ = in.Annotations(sheet.Samples)  // must not panic
	_, _ = in.Annotations(sheet.Features) // nor this
	var out bytes.Buffer
	w := testkit.Must(triplet.NewWriter(&out, triplet.WriteOptions{}))
	err := in.read(func(m *source.Matrix) error {
		return regroup.Rows(m.Pass, m.Flip, regroup.Options{Memory: 1 << 16})(func() triplet.Worker { return w.Write })
	})
	return strings.NewReplacer("\t", " ", "\n", "; ").Replace(strings.TrimSpace(out.String())), err
}

func TestLayouts(t *testing.T) {
	const (
		three   = "s1 g1 5; s1 g2 1; s2 g2 2; s3 g1 7"
		two     = "s1 g1 5; s1 g2 1; s2 g2 2"
		numbers = "1 1 5; 1 2 1; 2 2 2"
		mm      = "%%MatrixMarket matrix "
	)
	for _, c := range []struct {
		name, text, want string
		opts             Options
	}{
		{name: "plain", text: "gene\ts1\ts2\ts3\ng1\t5\t0\t7\ng2\t1\t2\t0\n", want: three},
		{name: "write.table", text: "\"s1\" \"s2\" \"s3\"\n\"g1\" 5 0 7\n\"g2\" 1 2 0\n", want: three},
		{name: "write.csv", text: "\"\",\"s1\",\"s2\",\"s3\"\n\"g1\",5,0,7\n\"g2\",1,2,0\n", want: three},
		{name: "row numbers", text: ",gene,s1,s2,s3\n0,g1,5.0,0.0,7.0\n1,g2,1.0,2.0,0.0\n", want: three},
		{name: "spreadsheet", text: "Counts;;;;\n;;;;\nid;s1;s2;s3;Total\ng1;5;0;7,0;12\ng2;1;2;0;3\nTotal;6;2;7;15\n", want: three},
		{name: "featureCounts", text: "# Program:x\nGeneid\tChr\tStart\tEnd\tStrand\tLength\ts1\ts2\ts3\ng1\t1\t10\t20\t+\t11\t5\t0\t7\ng2\t1;1\t3;9\t5;12\t-;-\t7\t1\t2\t0\n", want: three},
		{name: "biom convert", text: "# Constructed from biom file\n#OTU ID\ts1\ts2\ts3\tConsensus Lineage\ng1\t5\t0\t7\tk__A; p__B\ng2\t1\t2\t0\t\n", want: three},
		{name: "mothur", text: "label\tGroup\tnumOtus\tg1\tg2\t\n0.03\ts1\t2\t5\t1\t\n0.03\ts2\t2\t0\t2\t\n0.03\ts3\t2\t7\t0\t\n0.05\ts1\t1\t6\t\n", want: three},
		{name: "our own", text: "sample\\feature\tg1\tg2\ns1\t5\t1\ns2\t0\t2\ns3\t7\t0\n", want: three},
		{name: "missing", text: "gene,s1,s2,s3\ng1,5,NA,7\ng2,1,2,\n", want: three, opts: Options{Table: wide.Options{MissingZero: true}}},
		{name: "dropped", text: "gene,kind,s1,s2,s3,Remarks\ng1,1,5,0,7,checked\ng2,2,1,2,0,\n", want: three, opts: Options{Table: wide.Options{DropColumns: []string{"kind"}}}},
		{name: "summed", text: "gene,s1,s2,s3,s1\ng1,2,0,7,3\ng2,1,1,0,0\ng2,0,1,0,0\n", want: three, opts: Options{Options: source.Options{Duplicates: source.DuplicatesSum}}},
		{name: "renamed", text: "gene,a,a,b\ng,1,2,0\ng,0,0,3\n", want: "a g 1; a-1 g 2; b g-1 3", opts: Options{Options: source.Options{Duplicates: source.DuplicatesRename}}},
		{name: "time course", text: "gene,Start,End,12\ntotal,1,2,3\n", want: "Start total 1; End total 2; 12 total 3"},
		{name: "numbered samples", text: "#OTU ID\t1\t2\t3\n1\t5\t0\t0\n2\t1\t2\t0\n", want: numbers},
		{name: "two samples", text: "gene\ts1\ts2\ng1\t5\t0\ng2\t1\t2\n", want: two},
		{name: "two samples from R", text: "s1\ts2\ng1\t5\t0\ng2\t1\t2\n", want: two},
		{name: "one sample of MAGeCK", text: "sgRNA\tGene\ts1\ng1\tA\t5\ng2\tA\t1\n", want: "s1 g1 5; s1 g2 1"},
		{name: "tumour and normal", text: "gene,T,N\ng1,5,1\ng2,6,0\n", want: "T g1 5; T g2 6; N g1 1"},
		{name: "two time points", text: "gene\t0\t24\ng1\t5\t1\ng2\t6\t0\n", want: "0 g1 5; 0 g2 6; 24 g1 1"},
		{name: "two samples of numbered OTUs", text: "#OTU ID\ts1\ts2\n101\t1.0\t2.0\n102\t0.0\t3.0\n", want: "s1 101 1; s2 101 2; s2 102 3"},
		{name: "margins", text: ",s1,s2,s3,All\nN_unmapped,9,9,9,27\ng1,5,0,7,12\ng2,1,2,0,3\nAll,6,2,7,15\n", want: three},
		{name: "words", text: "doc,the,name,length\nd1,1,2,3\n", want: "d1 the 1; d1 name 2; d1 length 3", opts: Options{Options: source.Options{Transpose: true}}},
		{name: "a name that is taken", text: "gene,a,a,a-1\ng,1,2,3\n", want: "a g 1; a-2 g 2; a-1 g 3", opts: Options{Options: source.Options{Duplicates: source.DuplicatesRename}}},
		{name: "phyloseq", text: "OTU,Sample,Abundance\ng1,s1,5\ng2,s1,1\ng2,s2,2\n", want: two},
		{name: "R's sparse summary", text: "\"i\" \"j\" \"x\"\n\"1\" 1 1 5\n\"2\" 1 2 1\n\"3\" 2 2 2\n", want: numbers},
		{name: "HTSeq", text: "g1\t5\ng2\t1\n__no_feature\t99\n", want: "s1 g1 5; s1 g2 1"},
		{name: "shuffled", text: "s1\tg1\t2\ns2\tg2\t2\ns1\tg2\t1\ns1\tg1\t3\n", want: two},
		{name: "UMI-tools", text: "gene\tcell\tcount\ng1\ts1\t5\ng2\ts1\t1\ng2\ts2\t2\n", want: two},
		{name: "MovieLens", text: "userId,movieId,rating,timestamp\n1,1,5.0,9\n1,2,1.0,9\n2,2,2.0,9\n", want: numbers},
		{name: "long, by heading", text: "count,word,doc\n5,g1,s1\n1,g2,s1\n2,g2,s2\n", want: two},
		{name: "old MovieLens", text: "1::1::5::9\n2::1::1::9\n2::2::2::9\n", want: numbers, opts: Options{Table: wide.Options{Fields: [3]int{2, 1, 3}}}},
		{name: "UCI", text: "2\n2\n3\n1 1 5\n1 2 1\n2 2 2\n", want: numbers},
		{name: "array", text: mm + "array integer general\n%\n2 2\n5\n0\n1\n2\n", want: numbers},
		{name: "symmetric array", text: mm + "array real symmetric\n2 2\n5\n1\n2\n", want: "1 1 5; 1 2 1; 2 1 1; 2 2 2"},
		{name: "symmetric pattern", text: mm + "coordinate pattern symmetric\n2 2 2\n1 1\n2 1\n", want: "1 1 1; 1 2 1; 2 1 1"},
		{name: "sparse BIOM", text: `{"data": [[1,1,2.0],[0,0,5],[1,0,1]], "matrix_type": "sparse", "rows": [{"id": "g1"}, {"id": "g2"}], "columns": [{"id": "s1"}, {"id": "s2"}]}`, want: "s1 g1 5; s1 g2 1; s2 g2 2"},
		{name: "dense BIOM", text: `{"rows": [{"id": 1}, {"id": 2}], "columns": [{"id": "1", "metadata": null}, {"id": "2"}], "data": [[5,0],[1,2]], "matrix_type": "dense"}`, want: numbers},
	} {
		if got, err := convert(t, c.text, c.opts); err != nil || got != c.want {
			t.Errorf("%s: got %q, %v", c.name, got, err)
		}
	}
}

func TestBadTables(t *testing.T) {
	for text, want := range map[string]string{
		"gene,a,b,c\ng1,1,NA,3\n":                             `:2: column 3, "b": the value is missing ("NA"); ` + string(wide.FillMissing),
		"gene,a,b,c\ng1,1,,3\ng2,1,2,3\n":                     `:2: column 3, "b": the value is missing`,
		"gene,a,b,c\ng1,,,\ng2,1,2,3\n":                       `:2: column 2, "a": the value is missing`,
		"gene,a,b,c\ng1,x,y,z\ng2,1,2,3\n":                    `:2: column 2, "a": "x" is not a number`,
		"gene,a,b,c\ng1,1,2,3\ng2,1,2":                        ":3: the line has 3 fields",
		"gene,a,b,c\ng1,1,2,3\ng1,1,2,3\n":                    `:3: the name "g1" is repeated`,
		"gene,a,b,a\ng1,1,2,3\n":                              `in the header, the name "a" is repeated`,
		"gene,a,b,c\ng1,1.5,2,3\n":                            string(wide.RoundEstimates),
		"gene,a,b,c\ng1,1.5,2.1,0.3\n":                        "look normalized",
		"gene,kind,b,c\ng1,x,2,3\n":                           string(wide.DropIfNoCounts[:20]),
		"g1\t4\t5\n__no_feature\t7\t9\n":                      "add a header line",
		"g1,1,2,3\ng2,4,5,6\n":                                "no header names the samples",
		"u,v,w\n1,2,3\n4,5,6\n":                               string(wide.ChooseLayout),
		"3\n3\n2\n1 1 5\n":                                    "ends after 1 entries",
		"%%MatrixMarket matrix array real general\n2 2\n1\n2": "do not fill the 2 by 2",
		`{"rows": [{"id": "g"}], "columns": [], "data": [[0`:  "not a whole BIOM table",
	} {
		if _, err := convert(t, text, Options{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: error %v, want %s", text, err, want)
		}
	}
}

func containers() (contents []string) {
	for _, path := range testkit.Must(filepath.Glob("../../../testdata/containers/*.[hbq]*")) {
		contents = append(contents, string(testkit.Must(os.ReadFile(path))))
	}
	return contents
}

func TestCutContainers(t *testing.T) {
	for i, content := range containers() {
		for cut := 1; cut < len(content); cut += 1 + cut/8 {
			if _, err := convert(t, content[:cut], Options{}); err == nil {
				t.Fatalf("container %d is read when cut at %d", i, cut)
			}
		}
	}
}

// readsBack checks that any content gives an error or valid triplets, and no panic.
func readsBack(t *testing.T, content string, opts Options) {
	if got, err := convert(t, content, opts); err == nil && (strings.HasSuffix(got, " NaN") || strings.HasSuffix(got, "Inf") || strings.Contains(got, "\x00")) {
		t.Fatalf("got %q", got)
	}
}

func FuzzTables(f *testing.F) {
	for _, seed := range []string{"gene,Gene,a,b\ng,x,1,2\n", "label\tGroup\tnumOtus\tg\n1\ts\t1\t5\n", "label\tGroup\tnumOtus\t\n1\ts\t1\t5\n", "a b\ng 1 2\n", "g\t1\n", "%%MatrixMarket matrix array real symmetric\n1 1\n1\n",
		`{"data": [[0,0,5]], "matrix_type": "sparse", "rows": [{"id": "g"}], "columns": [{"id": "s", "metadata": {"a": 1}}]}`} {
		f.Add(seed, false)
		f.Add(seed, true)
	}
	f.Fuzz(func(t *testing.T, content string, lenient bool) {
		opts := Options{}
		if lenient {
			opts.Table = wide.Options{From: wide.Wide, MissingZero: true}
			opts.Duplicates = source.DuplicatesRename
		}
		readsBack(t, content, opts)
	})
}

// FuzzContainers overwrites a few bytes of a valid HDF5 file or zip archive, which
// gets further into the readers than a file from nothing does.
func FuzzContainers(f *testing.F) {
	seeds := containers()
	for i := range seeds {
		f.Add(uint8(i), uint16(0), []byte{}, uint16(0), []byte{})
		f.Add(uint8(i), uint16(800), []byte{0xff, 0xff}, uint16(1400), []byte{1})
	}
	f.Fuzz(func(t *testing.T, which uint8, at uint16, patch []byte, otherAt uint16, otherPatch []byte) {
		content := []byte(seeds[int(which)%len(seeds)])
		copy(content[int(at)%len(content):], patch)
		copy(content[int(otherAt)%len(content):], otherPatch)
		readsBack(t, string(content), Options{})
	})
}
