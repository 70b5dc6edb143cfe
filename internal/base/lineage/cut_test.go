package lineage

import "testing"

func TestCut(t *testing.T) {
	for lineage, want := range map[string]string{
		"k__B; p__P; c__C; o__O; f__F":         "k__B; p__P; c__C",
		"d__B;p__P;c__;o__":                    "d__B; p__P",
		"k__B|p__P|o__O":                       "k__B; p__P",
		"B(100);P(99);C(80);O(70);":            "B; P; C",
		"B;NA;C;O":                             "B; C",
		"D_0__B;D_1__P;D_2__C;D_3__O":          "D_0__B; D_1__P; D_2__C",
		"d__Eukaryota;k__Fungi;p__P;c__C;o__O": "d__Eukaryota; k__Fungi; p__P; c__C",
		"k__; p__":                             Unassigned,
	} {
		if got := Cut(lineage, "class"); got != want {
			t.Errorf("%q gives %q", lineage, got)
		}
	}
}

func FuzzCut(f *testing.F) {
	f.Add("k__B; p__P; c__C; o__O; f__F")
	f.Fuzz(func(t *testing.T, lineage string) {
		cut := Cut(lineage, "class")
		if cut == "" || len(Ranks(cut)) > max(len(Ranks(lineage)), 1) {
			t.Errorf("%q gives %q", lineage, cut)
		}
	})
}
