package table

import (
	"encoding/csv"
	"slices"
	"strings"
	"testing"

	"dmkit/internal/base/label"
)

func TestCSV(t *testing.T) {
	for tabs, want := range map[string]string{
		"a\tb\t-1.5\t-2e-07\t-inf\tNA\n": "a,b,-1.5,-2e-07,-inf,NA\n",
		"a,b\tsay \"x\"\tk;p\n":          `"a,b","say ""x""","k;p"` + "\n",
		"-1\t-1\t+1\t-1+A1\t@x\t=1\n":    `"'-1",-1,"'+1","'-1+A1","'@x","'=1"` + "\n",
		"\" =1\"\t\"\"\"q\"\t\rx\n":      `"' =1","""q","'` + "\rx\"\n",
	} {
		var got strings.Builder
		w := NewCSV(&got, 1)
		for i := range len(tabs) { // a line may come in any pieces
			if _, err := w.Write([]byte{tabs[i]}); err != nil {
				t.Fatal(err)
			}
		}
		if got.String() != want {
			t.Errorf("%q becomes %q, want %q", tabs, got.String(), want)
		}
	}
}

// FuzzCSV checks that another reader gets any key back, and never as a formula.
func FuzzCSV(f *testing.F) {
	for _, key := range []string{"a", `"`, " =1", "-1", `a,"b"`, "'x"} {
		f.Add(key)
	}
	f.Fuzz(func(t *testing.T, key string) {
		if label.Check(key) != nil {
			t.Skip()
		}
		var line Buffer
		line.Text(key).Reals(-1.5).End()
		var text strings.Builder
		w := NewCSV(&text, 1)
		if _, err := w.Write(line.Bytes); err != nil {
			t.Fatal(err)
		}
		want := []string{key, "-1.5"}
		if strings.IndexAny(strings.TrimLeft(key, " "), "=+-@") == 0 {
			want[0] = "'" + key
		}
		got, err := csv.NewReader(strings.NewReader(text.String())).Read()
		if err != nil || !slices.Equal(got, want) {
			t.Errorf("%q reads as %q, %v; want %q", text.String(), got, err, want)
		}
	})
}
