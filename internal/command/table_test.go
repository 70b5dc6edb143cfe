package command

import "testing"

func TestToOutranksTheNameOfATable(t *testing.T) {
	for _, c := range []struct {
		path, to            string
		annData, compressed bool
	}{
		{"a.tsv", "", false, false},
		{"a.h5ad", "", true, false},
		{"a.h5ad", "tsv", false, false},
		{"a.tsv", "h5ad", true, false},
		{"a.tsv.gz", "", false, true},
		{"a.tsv", "csv.zst", false, true},
	} {
		flags := TableFlags{formatFlag: formatFlag{&c.to}, Path: &c.path}
		if flags.IsAnnData() != c.annData || flags.Compressed() != c.compressed {
			t.Errorf("%+v: AnnData %v, compressed %v", c, flags.IsAnnData(), flags.Compressed())
		}
	}
}
