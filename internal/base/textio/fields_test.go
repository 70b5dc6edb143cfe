package textio

import (
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"dmkit/internal/base/label"
)

func TestFormatQuicklyMatchesStrconv(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	values := []float64{0.1, 0.5, 1, 10, 1e5, 9.9999995, 0.99999994, 0.99999996, 1.0000005, 2.5000005, 1e-4, 1.3e-4, 123456.75, 524287.99, 1e-300}
	for range 500000 {
		values = append(values, math.Pow(10, 13*r.Float64()-6), float64(r.IntN(1e8))/math.Pow10(2+r.IntN(9)))
	}
	for _, v := range values {
		values = append(values, -v)
	}
	texts, formatted := make([]Text, len(values)), 0
	FormatQuickly(texts, values)
	for i, v := range values {
		if got := string(texts[i][:texts[i].Len()]); got != "" {
			if formatted++; got != strconv.FormatFloat(v, 'g', 7, 64) {
				t.Fatalf("%v is formatted as %s", v, got)
			}
		}
	}
	if formatted < len(values)/2 {
		t.Fatalf("only %d of %d values are formatted", formatted, len(values))
	}
}

func TestAppendNumber(t *testing.T) {
	for _, c := range []struct {
		v      float64
		digits int
		want   string
	}{
		{math.Copysign(0, -1), 7, "0"}, {1 << 53, 7, "9007199254740992"}, {-123456789, 3, "-123456789"},
		{math.Pi, 3, "3.14"}, {math.Pi, 17, "3.141592653589793"}, {0.1, 17, "0.1"}, {1e-9, 17, "1e-09"},
	} {
		if got := string(AppendNumber(nil, c.v, c.digits)); got != c.want {
			t.Errorf("AppendNumber(%v, %d) = %s, want %s", c.v, c.digits, got, c.want)
		}
	}
}

// FuzzNumber holds Number against exact rational arithmetic.
func FuzzNumber(f *testing.F) {
	for _, seed := range []string{"5", "5.0", "1e+05", "1.0000000e+00", "-0", "-3", ".5", "5.", "1e", "9007199254740992", "9007199254740993",
		"1.0000000000000000001", "250e-1", "0.000000000000000000000000005e27", "1e400", "0x10", "1_0", "90071992547409930e-1"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		v, isCount, ok := Number([]byte(text), '\t')
		want, err := strconv.ParseFloat(text, 64)
		_, exponent, _ := strings.Cut(strings.ToLower(text), "e")
		if len(exponent) > 4 {
			return // too large for the oracle
		}
		if valid := err == nil && strings.Trim(text, "0123456789+-.eE") == ""; ok != valid || ok && v != want {
			t.Fatalf("Number(%q) = %v, %v; want %v, %v", text, v, ok, want, valid)
		}
		if exact, parsed := new(big.Rat).SetString(text); ok && parsed {
			if want := exact.IsInt() && exact.Sign() >= 0 && exact.Cmp(big.NewRat(MaxCount, 1)) <= 0; isCount != want {
				t.Fatalf("Number(%q): isCount = %v", text, isCount)
			}
		}
	})
}

func split(line string, sep byte) (fields []string) {
	for _, field := range Split(nil, []byte(line), sep) {
		fields = append(fields, string(field))
	}
	return fields
}

func TestSplit(t *testing.T) {
	for _, c := range []struct {
		line string
		sep  byte
		want []string
	}{
		{"CD4 T\t x \t", '\t', []string{"CD4 T", "x", ""}},
		{`"a,b", "say ""hi""" ,5'`, ',', []string{"a,b", `say "hi"`, "5'"}},
		{"\"\t\"\t1", '\t', []string{`"`, `"`, "1"}},
		{`  a   "b c"  5 `, ' ', []string{"a", "b c", "5"}},
		{`"a"b;c`, ';', []string{`"a"b`, "c"}},
		{"1::a:b::5", ':', []string{"1", "a:b", "5"}},
	} {
		if got := split(c.line, c.sep); !slices.Equal(got, c.want) {
			t.Errorf("Split(%q) = %q, want %q", c.line, got, c.want)
		}
	}
}

// FuzzSplit checks that any key reads back as it was written.
func FuzzSplit(f *testing.F) {
	f.Add(`"a"`, " b")
	f.Add(`"`, `a""`)
	f.Fuzz(func(t *testing.T, a, b string) {
		for _, sep := range []byte(Separators + ":") {
			split(a, sep)
		}
		if label.Check(a) != nil || label.Check(b) != nil {
			return
		}
		line := AppendKey(append(AppendKey(nil, a), '\t'), b)
		if got := split(string(line), '\t'); !slices.Equal(got, []string{a, b}) {
			t.Fatalf("%q reads back as %q", line, got)
		}
	})
}
