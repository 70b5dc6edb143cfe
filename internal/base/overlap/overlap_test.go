package overlap

import (
	"slices"
	"strings"
	"testing"

	"dmkit/internal/base/label"
)

// add gives a study a part with one count of each feature in each row.
func add(s *Study, name string, rows float64, listed, counted string) {
	s.Begin(name)
	if listed != "" {
		s.List(strings.Fields(listed))
	}
	s.AddRows(rows)
	for key := range strings.FieldsSeq(counted) {
		s.Add(s.Feature(key), rows, rows)
	}
}

func TestWarnings(t *testing.T) {
	for name, c := range map[string]struct {
		rows            float64
		listed, counted string
		want            string
	}{
		"listed without counts":    {100, "a b c d", "a b c", ""},
		"not listed":               {2, "a b c", "a b c", `1, such as "d", are missing from "two", and count as zero there. They hold 25% of the counts of one, 0% of`},
		"one sample's findings":    {1, "a b c", "a b c", ""},
		"absent by chance":         {2, "", "a b c", ""},
		"absent beyond chance":     {100, "", "a b c", `such as "d"`},
		"lacking in the first":     {100, "", "a b c d e", `missing from "one"`},
		"more, but never found":    {100, "a b c d e", "a b c d", ""},
		"an empty part is no lack": {0, "a", "", ""},
	} {
		var s Study
		add(&s, "one", 100, "a b c d", "a b c d")
		add(&s, "two", c.rows, c.listed, c.counted)
		var got string
		s.Warn("", func(remark error) { got = remark.Error() })
		if !strings.Contains(got, c.want) || c.want == "" && got != "" {
			t.Errorf("%s: got %q", name, got)
		}
	}
}

func TestShared(t *testing.T) {
	var s Study
	add(&s, "one", 1, "a b c", "a")
	add(&s, "empty", 0, "", "")
	add(&s, "two", 1, "", "d c a")
	shared, all := s.Shared()
	if got := label.Keys(shared, 0); all != 4 || !slices.Equal(got, []string{"a", "c"}) {
		t.Errorf("got %q of %d", got, all)
	}
}
