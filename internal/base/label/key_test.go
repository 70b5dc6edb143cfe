package label

import (
	"cmp"
	"strings"
	"testing"
)

func TestCompareOrdersIntegersFirst(t *testing.T) {
	ordered := []string{"0", "2", "10", "999999999999999999", "", "-1", "01", "1.0", "1000000000000000000", "1:", "a"}
	for i, a := range ordered {
		for j, b := range ordered {
			if got := Compare(a, b); got != cmp.Compare(i, j) {
				t.Errorf("Compare(%q, %q) = %d", a, b, got)
			}
		}
	}
}

func TestCheck(t *testing.T) {
	for _, key := range []string{"a", " a\v\"", "\xff", strings.Repeat("a", MaxKey)} {
		if err := Check(key); err != nil {
			t.Errorf("%.20q: %v", key, err)
		}
	}
	for _, key := range []string{"", "a\t", "\na", "a\rb", "a\x00", strings.Repeat("a", MaxKey+1)} {
		if Check(key) == nil {
			t.Errorf("%.20q passes", key)
		}
	}
}
