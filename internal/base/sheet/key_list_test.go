package sheet

import (
	"slices"
	"strings"
	"testing"

	"dmkit/internal/base/fileio"
	"dmkit/internal/base/label"
)

func listOf(text string) (*KeyList, error) {
	file, err := fileio.NewInput("list", strings.NewReader(text))
	if err != nil {
		return nil, err
	}
	return readKeyList(file, nil)
}

func TestKeyLists(t *testing.T) {
	for text, want := range map[string][]string{
		"a\nb c\na\n":                          {"a", "b c"},
		"a\tx,y\nb\tz\n":                       {"a", "b"},
		"gene,score\na,1\n\"b,c\",2\n":         {"a", "b,c"},
		"a;1,5\nb;2,5\n;\n":                    {"a", "b"},
		"\"\",\"x\"\n\"1\",\"a\"\n\"2\",\"b\"": {"a", "b"},
		"k__A;p__B\nk__A;p__C\n":               {"k__A;p__B", "k__A;p__C"},
		"1,2-diol\nurea\n":                     {"1,2-diol", "urea"},
	} {
		list, err := listOf(text)
		if err != nil {
			t.Errorf("%q: %v", text, err)
			continue
		}
		if got := list.unmatched(); !slices.Equal(got, want) {
			t.Errorf("%q lists %q, want %q", text, got, want)
		}
	}
}

func FuzzKeyList(f *testing.F) {
	f.Add(",x\n1,a\n2,\"b\n")
	f.Fuzz(func(t *testing.T, text string) {
		list, err := listOf(text)
		if err != nil {
			return
		}
		for _, key := range label.Keys(list.Keys, 0) {
			list.Tick(key)
		}
		if left := list.unmatched(); left != nil {
			t.Fatalf("%q can never match", left)
		}
	})
}
