package table

import (
	"strings"
	"testing"
)

func TestChooseSeparator(t *testing.T) {
	for _, c := range []struct {
		name, text string
		want       byte
	}{
		{"one column", "a\nb", '\t'},
		{"ragged tabs", "a,b\tc\na,b\tc\td\na,b\tc\td\te", '\t'},
		{"commas at the margin", "a,b\tc\na,b\tc\na,b", '\t'},
		{"commas past the margin", "a,b\tc\na,b", ','},
		{"spaces at the margin", "a b,c\na b,c\na b\na b\na b", ','},
		{"spaces past the margin", "a b,c\na b\na b", ' '},
		{"comments", "#a\tb\n#a\tb\na,b", ','},
		{"decimal commas", "a;1,5\nb;2,5", ';'},
		{"a taxonomy", "a,k__A;p__B\nb,k__A;p__C", ','},
		{"one more line of commas", "a;b,c\na;b,c\na;b,c\na,b", ','},
	} {
		var lines []numberedLine
		for line := range strings.SplitSeq(c.text, "\n") {
			lines = append(lines, numberedLine{text: []byte(line)})
		}
		if got := chooseSeparator(lines); got != c.want {
			t.Errorf("%s: got %q, want %q", c.name, got, c.want)
		}
	}
}
