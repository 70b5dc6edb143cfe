package wide

import (
	"strings"
	"testing"

	"dmkit/internal/format/source"
)

func TestDetect(t *testing.T) {
	const (
		twoSamples  = "gene,a,b\ng1,1,2\ng2,3,4\n"
		genesFirst  = "ENSG000001,x,1\nENSG000002,y,2\n"
		amongOthers = "n,u,v\n1,x,ENSG000001\n2,y,ENSG000001\n"
	)
	isWide, swapped := Detection{IsWide: true}, Detection{SwapsKeys: true}
	fields := func(row, col, value int) Detection { return Detection{Fields: [3]int{row, col, value}} }
	valuesFirst := strings.Replace(amongOthers, "n,", "count,", 1)
	for _, c := range []struct {
		name, text string
		opts       Options
		transpose  bool
		want       Detection
		notes      []string
	}{
		{name: "four columns", text: "gene,a,b,c\ng1,1,2,3\n", want: isWide},
		{name: "two columns", text: "g1,1\ng2,2\n", want: isWide},
		{name: "one column", text: "g1\ng2\n"},
		{name: "two samples", text: twoSamples, want: isWide},
		{name: "an annotation and a sample", text: "id,symbol,a\ng1,A,1\ng2,B,2\n", want: isWide},
		{name: "a known program", text: "Representative_Sequence,total\nx,1\n", want: isWide},
		{name: "triplets", text: "s1,g1,1\ns1,g2,2\n"},
		{name: "headed triplets", text: "u,v,count\n1,1,1\n2,2,2\n"},
		{name: "repeated keys", text: "u,v,w\n1,1,1\n1,2,2\n"},
		{name: "told wide", text: "s1,g1,1\n", opts: Options{From: Wide}, want: isWide},
		{name: "told long", text: twoSamples, opts: Options{From: Long, Samples: InRows}},
		{name: "told the fields", text: twoSamples, opts: Options{Fields: [3]int{2, 1, 3}}, want: fields(2, 1, 3)},
		{name: "told a key", text: "u,v,count\n1,1,1\n", opts: Options{Key: []string{"u"}}, want: isWide},
		{name: "told where samples are", text: genesFirst, opts: Options{Samples: InCols}, want: swapped},
		{name: "features first", text: "u,v,count\n" + genesFirst, want: swapped, notes: []string{"are gene IDs"}},
		{name: "features first, transposed", text: "u,v,count\n" + genesFirst, transpose: true},
		{name: "features first, no header", text: genesFirst, notes: []string{"warning: the first keys"}},
		{name: "values first", text: valuesFirst, want: fields(2, 3, 1), notes: []string{`"u" as rows`}},
		{name: "values first, samples second", text: valuesFirst, opts: Options{Samples: InCols},
			want: fields(3, 2, 1), notes: []string{`"v" as rows`}},
		{name: "other columns", text: "gene,batch,cell,count\ng,1,c,2\n",
			want: fields(3, 1, 4), notes: []string{`"cell" as rows, "gene" as columns and "count" as values`}},
		{name: "R's summary", text: ",i,j,x\n1,1,1,5\n2,2,2,7\n", want: fields(2, 3, 4), notes: []string{`"x" as`}},
	} {
		t.Run(c.name, func(t *testing.T) {
			m, notes := openText(t, c.text, source.Options{Transpose: c.transpose})
			got, err := Detect(m, c.opts)
			if err != nil || got != c.want {
				t.Errorf("got %+v and error %v, want %+v", got, err, c.want)
			}
			notes.check(t, c.notes)
		})
	}
}

func TestDetectErrors(t *testing.T) {
	for text, want := range map[string]string{
		"u,v,w\n1,2,3\n4,5,6\n": "could be triplets or a table of two samples",
		"gene,a,b,c\n":          "no line has counts",
	} {
		m, _ := openText(t, text, source.Options{})
		if _, err := Detect(m, Options{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got error %v, want %q", text, err, want)
		}
	}
}
