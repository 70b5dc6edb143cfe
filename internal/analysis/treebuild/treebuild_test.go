package treebuild

import (
	"strings"
	"testing"

	"dmkit/internal/base/advice"
	"dmkit/internal/base/fileio"
	"dmkit/internal/base/sheet"
	"dmkit/internal/base/table"
	"dmkit/internal/base/workbook"
	"dmkit/pkg/tree"
)

type builder func(*fileio.Input, advice.Notes) (*tree.Outline, error)

func fromPoints(build func([]sheet.Point) *tree.Outline) builder {
	return func(file *fileio.Input, _ advice.Notes) (*tree.Outline, error) {
		points, err := sheet.InFile(file, workbook.Options{}).Points()
		if err != nil {
			return nil, err
		}
		return build(points), nil
	}
}

var (
	quadtree = fromPoints(func(points []sheet.Point) *tree.Outline { return Quadtree(points, 1) })
	kMeans   = fromPoints(func(points []sheet.Point) *tree.Outline { return KMeans(points, 2, 2, 1) })
)

func newick(build builder, text string) (string, error) {
	file, err := fileio.NewInput("in", strings.NewReader(text))
	if err != nil {
		return "", err
	}
	outline, err := build(file, func(error) {})
	if err != nil {
		return "", err
	}
	var b strings.Builder
	err = outline.WriteNewick(&b)
	return strings.TrimSpace(b.String()), err
}

func TestTrees(t *testing.T) {
	const ranks = "(((a)P,b)K,c)root;"
	const quarters = "(a,(b,c),d);"
	for _, c := range []struct {
		build      builder
		text, want string
	}{
		{taxonomy, "Feature ID\tTaxon\tConfidence\n#q2:types\tcategorical\tnumeric\na\tK; P; g__; s__\t0.9\nb\tK;__\t1\nc\t\t1\n", ranks},
		{taxonomy, "a\tK(100);P(97);\nb\tK(100);\nc\t\n", ranks},
		{taxonomy, "\"\",\"Kingdom\",\"Phylum\",\"Size\"\n\"a\",\"K\",\"P\",x\n\"b\",\"K\",NA,y\n\"c\",NA,NA,z\n", ranks},
		{taxonomy, "Kingdom\tPhylum\na\tK\tP\nb\tK\tNA\nc\tNA\tNA\n", ranks},
		{taxonomy, "a\tF;uncultured\nb\tG;uncultured\nc\tUnassigned\n", "(((a)'F;uncultured')F,((b)'G;uncultured')G,(c)Unassigned)root;"},
		{taxonomy, "id,Phylum,Kingdom\na,P,K\nb,,K\nc,,\n", ranks},
		{taxonomy, "a,K;P\nb,K;\nc,;\n", ranks},
		{taxonomy, "gene\tpathway\na\tK;P\nb\tK\nc\t\n", ranks},
		{quadtree, "x,y,name\n0,0,a\n9,0,b\n9,0,c\n0,9,d\n", quarters},
		{quadtree, ",cell_id,x_centroid,y_centroid\n0,a,0,0\n1,b,9,0\n2,c,9,0\n3,d,0,9\n", quarters},
		{quadtree, "a,0,0\nb,9,0\nc,9,0\nd,0,9\n", quarters},
		{quadtree, "id;note;y;x\na;n;0,5;0\nb;n;0;9\nc;n;0;9\nd;n;9;0\n", quarters},
		{quadtree, "a,1,0,0,0,0\nb,1,0,0,0,9\noff,0,0,0,99,99\nc,1,0,0,0,9\nd,1,0,0,9,0\n", quarters},
		{quadtree, "barcode,in_tissue,array_row,array_col,pxl_row_in_fullres,pxl_col_in_fullres\na,1,0,0,0,0\nb,1,0,0,0,9\noff,0,0,0,99,99\nc,1,0,0,0,9\nd,1,0,0,9,0\n", quarters},
		{taxonomy, "Confidence\tTaxon\tFeature ID\n0.9\tK;P\ta\n0.8\tK\tb\n1\t\tc\nTotal\t\t\n", ranks},
		{taxonomy, "Taxon\tsequence\nK;P\ta\nK\tb\n\tc\n", ranks},
		{taxonomy, "Taxon\tConfidence\na\tK;P\t1\nb\tK\t1\nc\t\t1\n", ranks},
		{taxonomy, ",ASV,Taxon\n0,a,K;P\n1,b,K\n2,c,\n", ranks},
		{taxonomy, "OTU\tSize\tTaxonomy\na\t1\tK;P\nb\t2\tK\nc\t3\t\nTotal\t6\t\n", ranks},
		{taxonomy, "tag,name,Taxon\na,u,K;P\nb,v,K\nc,w,\n", ranks},
		{taxonomy, "Phylum,Genus,id,Kingdom,Subphylum\nP,G,a,K,S\n", "(((((a)G)S)P)K)root;"},
		{taxonomy, "id,rank10,rank1,rank2\na,G,K,P\n", "((((a)G)P)K)root;"},
		{taxonomy, "Species,Genus,Family\na,G,F\nb,G,F\n", "(((a,b)G)F)root;"},
		{taxonomy, "```tsv\nid\tTaxon\na\tK;P\nb\tK\nc\t\n```\n", ranks},
		{taxonomy, "total\tnoun\nsum\tnoun\n", "((total,sum)noun)root;"},
		{taxonomy, "a\u00a0\tK;\u00a0P\n\u00a0b\tK\nc\t\n", ranks},
		{quadtree, "X,fov,center_x,center_y\na,1,0,0\nb,1,9,0\nc,1,9,0\nd,1,0,9\n", quarters},
		{quadtree, "X,x,y\na,0,0\nb,9,0\nc,9,0\nd,0,9\nTotal,18,9\n", quarters},
		{quadtree, "area,PosY,label,PosX\n1.5,0,a,0\n2,0,b,9\n3,0,c,9\n4,9,d,0\nTotal,,,\n", quarters},
		{quadtree, "in_tissue,y,x,barcode\n1,0,0,a\n1,0,9,b\n0,5,5,off\n1,0,9,c\n1,9,0,d\n", quarters},
		{quadtree, "a,0,0\nb,9,0\nc,9,0\nsum,0,9\n", "(a,(b,c),sum);"},
		{kMeans, "a 1 1\nb 1 1\nc 1 1\n", "(a,b,c);"},
	} {
		if got, err := newick(c.build, c.text); err != nil || got != c.want {
			t.Errorf("%q gives %s, %v", c.text, got, err)
		}
	}
	if got, _ := newick(kMeans, "a 0 0\nc 50 50\nb 1 0\nd 51 50\n"); !strings.Contains(got, "(a,b)") || !strings.Contains(got, "(c,d)") {
		t.Errorf("two clusters give %s", got)
	}
}

// FuzzTrees checks that whatever is built is a tree that reads back.
func FuzzTrees(f *testing.F) {
	f.Add("a\tK; P\nb\tK\n")
	f.Add("k,x,y\na,1,2\nb,1e308,-1e308\n")
	f.Fuzz(func(t *testing.T, text string) {
		comb := func(*fileio.Input, advice.Notes) (*tree.Outline, error) {
			file, _ := fileio.NewInput("in", strings.NewReader(text)) // it has opened once already
			return Comb(file)
		}
		for _, build := range []builder{taxonomy, quadtree, kMeans, comb} {
			if written, err := newick(build, text); err == nil {
				if _, err := tree.ReadNewick("out", strings.NewReader(written)); err != nil {
					t.Fatalf("%q: %v", written, err)
				}
			}
		}
	})
}

// FuzzBIOMTaxonomy checks the same of the tree of a BIOM file.
func FuzzBIOMTaxonomy(f *testing.F) {
	f.Add(`{"matrix_type":"dense","data":[],"columns":[],"rows":[{"id":"a","metadata":{"taxonomy":["K","P"]}}]}`)
	f.Fuzz(func(t *testing.T, content string) {
		file, err := fileio.NewInput("in", strings.NewReader(content))
		if err != nil {
			return
		}
		defer file.Close()
		outline, err := BIOMTaxonomy(file)
		if err != nil {
			return
		}
		var written strings.Builder
		if err := outline.WriteNewick(&written); err != nil {
			t.Fatal(err)
		}
		if _, err := tree.ReadNewick("out", strings.NewReader(written.String())); err != nil {
			t.Fatalf("%q: %v", &written, err)
		}
	})
}

func taxonomy(file *fileio.Input, notes advice.Notes) (*tree.Outline, error) {
	r, err := table.NewReader(file)
	if err != nil {
		return nil, err
	}
	return Taxonomy(r, notes)
}
