package triplet_test

import (
	"bytes"
	"fmt"
	"io"
	"math/rand/v2"
	"runtime"
	"strings"
	"testing"
	"testing/iotest"

	"golang.org/x/text/encoding/unicode"

	"dmkit/internal/testkit"
	"dmkit/pkg/triplet"
)

// recode reads a stream and writes it again.
func recode(r io.Reader, opts triplet.Options, format triplet.WriteOptions) (string, error) {
	stream, err := triplet.NewStream("in", r, nil, opts)
	if err != nil {
		return "", err
	}
	var out bytes.Buffer
	w := testkit.Must(triplet.NewWriter(&out, format))
	if err := stream.Each(func() triplet.Worker { return w.Write }); err != nil {
		return "", err
	}
	err = w.Close()
	return out.String(), err
}

func read(text string, opts triplet.Options) (string, error) {
	return recode(strings.NewReader(text), opts, triplet.WriteOptions{})
}

const banner = "%%MatrixMarket matrix coordinate integer general\n"

func TestFormsOfOneMatrix(t *testing.T) {
	const plain = "007\tCD4\t5\n007\t17\t100000\n#tag\tCD4\t1\n"
	utf16 := func(order unicode.Endianness, bom unicode.BOMPolicy) string {
		return testkit.Must(unicode.UTF16(order, bom).NewEncoder().String(strings.ReplaceAll(plain, "\n", "\r\n")))
	}
	compressed := func(suffix string) string {
		return testkit.Must(recode(strings.NewReader(plain), triplet.Options{}, triplet.WriteOptions{Compression: suffix}))
	}
	for name, text := range map[string]string{
		"plain":            plain,
		"numbers":          "007\tCD4\t5.0\n007\t17\t1e+05\n#tag\tCD4\t1.0000000e+00",
		"repeats, zeros":   "007\t17\t0\n007\tCD4\t2\n007\t17\t100000\n007\tCD4\t3\nz\tCD4\t0\n#tag\tCD4\t1\n",
		"spaces":           "  007   CD4 5\n007 17\t100000 \n#tag CD4 1\n",
		"commas":           "\"row\",\"col\",\"n\"\r\n\"007\",\"CD4\",5\r\n007, 17, 100000\r\n,,\r\n#tag,CD4,1,\r\n",
		"semicolons":       "sep=;\ndoc;word;n\n007;CD4;5,0\n007;17;1,0e5\n#tag;CD4;1\n",
		"CR":               strings.ReplaceAll(plain, "\n", "\r"),
		"title":            "Counts for 2024\n\ndoc\tword\tn\n" + plain,
		"comments":         "# made on 5\n#version is 2\n007\tCD4\t5\n#\tx\t1\n% note\n\n007\t17\t100000\n#tag\tCD4\t1\n",
		"joined by cat":    "\ufeffr\tc\tn\n007\tCD4\t5\n\ufeffr\tc\tn\n007\t17\t100000\n#tag\tCD4\t1\n",
		"UTF-16":           utf16(unicode.LittleEndian, unicode.UseBOM),
		"UTF-16 unmarked":  utf16(unicode.BigEndian, unicode.IgnoreBOM),
		"gzip":             compressed("gz"),
		"pzstd":            "\x50\x2a\x4d\x18\x04\x00\x00\x00size" + compressed("zst"),
		"header of spaces": "doc word count\n007 CD4 5\n007 17 100000\n#tag CD4 1\n",
	} {
		for _, r := range []io.Reader{strings.NewReader(text), iotest.OneByteReader(strings.NewReader(text))} {
			if got, err := recode(r, triplet.Options{}, triplet.WriteOptions{}); err != nil || got != plain {
				t.Errorf("%s: got %q, %v", name, got, err)
			}
		}
	}
}

func TestBadInput(t *testing.T) {
	for _, c := range []struct{ text, want string }{
		{"a\tx\t1\nb\tx\t1\na\ty\t1\n", `in:3: row "a": it came back`},
		{"1\tx\t1\n2\tx\t1\n9\tx\t1\n5\tx\t1\n2\ty\t1\n", `in:5: row "2": it came back`},
		{"a\tx\t1.5\n", "in:1: 1.5 is not a count, so the data look normalized"},
		{"a\tx\t1\na\ty\t-1\n", "in:2: -1 is not a count"},
		{"a\tx\tNaN\nb\tx\t1\n", "in:1: NaN is not a count"},
		{"a\tx\t1\na\ty\tInf\n", "in:2: Inf is not a count"},
		{"a\tx\tNA\nb\tx\t1\n", "in:1: the value is missing"},
		{"a\tx\tabout 3\na\ty\t1\n", "in:1: \"a\\tx\\tabout 3\" is neither a header"},
		{"doc,word,count\na,x,\nb,y,1\n", "in:2: \"a,x,\" is neither a header"},
		{"a\tx\t#REF!\nb\ty\t1\n", "is neither a header"},
		{"1 2\n3 4 5\n", "is neither a header"},
		{"count\tdoc\tword\n3\ta\tx\n", "is not a row, a column and a value"},
		{"a\tx\t1,000\n", "not a number"},
		{"a;x;1.000\n", "thousands separator"},
		{"a\tx\t1\na\ty\n", "in:2: \"a\\ty\" is not a row, a column and a value"},
		{"a\tx\t1\n\ty\t2\n", "in:2: a key is empty"},
		{"gene\ts1\ts2\ts3\ng1\t1\t2\t3\n", "in:2: 4 fields, where a triplet has 3; convert a wide table to triplets"},
		{"gene\ts1\ts2\ng1\t1\t2\ng2\t3\t4\n", "wide table of two samples"},
		{"gene,T,N\ng1,1,2\ng2,3,4\n", "wide table of two samples"},
		{"gene 0 24\ng1 1 2\ng2 3 4\n", "wide table of two samples"},
		{"sgRNA,a,b\nA,1,2\nA,1,2\nB,1,2\nC,1,2\nD,1,2\nE,1,2\nF,1,2\nG,1,2\nH,1,2\nI,1,2\nJ,1,2\n", "wide table of two samples"},
		{"3\n4\n5\n1 1 2\n", "the file ends after 1 entries"},
		{"Dear reader,\nthis is prose.\n", "in:1: \"Dear reader,\" is not a row"},
		{"\x7fELF\x02\x01\x01\x00\x00\x00", "binary file"},
		{"\x89HDF\r\n\x1a\n\x00", "HDF5 file, not triplets; convert it to triplets"},
		{"a\tx\t9007199254740993\n", "limit of 2^53"},
		{"a\tx\t9007199254740992\na\tx\t1\n", "limit of 2^53"},
		{"a\t" + strings.Repeat("k", 4097) + "\t1\n", "limit of 4 KiB"},
		{"a\tx\t1\n" + strings.Repeat("k", 3<<20), "in:2: the line is past the limit of 1 MiB"},
		{banner + "2 2 3\n1 1 1\n2 2 1\n", "in:4: the file ends after 2 entries"},
		{banner + "2 2 1\n1 1 1\n2 2 1\n", "in:2: the size line declares 1 entries"},
		{banner + "2 2 2\n1 1 1\n1 3 1\n", "in:4: an index is outside 1 to 2"},
		{banner + "2 2 3\n1 1 1\n2 1 1\n1 2 1\n", "set triplet.Options.Transpose"},
		{banner, "not a size line"},
	} {
		if _, err := read(c.text, triplet.Options{}); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%.60q: error %v, want %s", c.text, err, c.want)
		}
	}
}

func TestDeclaredSizesAllocateNothing(t *testing.T) {
	got, err := read(banner+"%\n1000000000000 1000000000000 1\n1e+05 1000000000000 7\n", triplet.Options{Transpose: true})
	if err != nil || got != "1000000000000\t100000\t7\n" {
		t.Fatalf("got %q, %v", got, err)
	}
}

// large returns a text of many pieces, with rows from one entry to several pieces
// long, and what a plain reading of it gives.
func large(transpose bool) (text, want string) {
	r := rand.New(rand.NewPCG(1, 1))
	var in, out strings.Builder
	for row := range 300 {
		key := fmt.Sprintf([]string{"%d", "cell-%d", "a rather long barcode, number %d"}[row%3], row)
		entries := 1 + r.IntN(1000)
		if row == 150 {
			entries = 120000
		}
		sums, order := map[string]int{}, []string{}
		for range entries {
			col := fmt.Sprintf([]string{"%d", "0%d", "ENSG%011d", "%d000000", "%040d"}[r.IntN(5)], r.IntN(3000))
			x := 1 + r.IntN(1<<r.IntN(30))
			if sums[col] += x; sums[col] == x {
				order = append(order, col)
			}
			if transpose {
				fmt.Fprintf(&in, "%s\t%s\t%d\n", col, key, x)
			} else {
				fmt.Fprintf(&in, "%s\t%s\t%d\n", key, col, x)
			}
		}
		for _, col := range order {
			fmt.Fprintf(&out, "%s\t%s\t%d\n", key, col, sums[col])
		}
	}
	return in.String(), out.String()
}

func TestLargeInputOnAnyThreads(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	for _, transpose := range []bool{false, true} {
		text, want := large(transpose)
		opts := triplet.Options{Transpose: transpose}
		for _, format := range []triplet.WriteOptions{{Compression: "zst"}, {Packed: true}} {
			var first string
			for _, threads := range []int{1, 5} {
				runtime.GOMAXPROCS(threads)
				encoded := testkit.Must(recode(strings.NewReader(text), opts, format))
				if threads == 1 {
					first = encoded
				}
				if encoded != first || testkit.Must(read(encoded, triplet.Options{})) != want {
					t.Fatalf("transpose %v, %+v, %d threads: the output differs", transpose, format, threads)
				}
			}
		}
		place := fmt.Sprintf("in:%d:", strings.Count(text, "\n")+1)
		if _, err := read(text+"a\tb\t0.5\n", opts); err == nil || !strings.HasPrefix(err.Error(), place) {
			t.Errorf("error %v, want one at %s", err, place)
		}
	}
}

func TestCutCompressedInput(t *testing.T) {
	var text strings.Builder
	for i := range 200 {
		fmt.Fprintf(&text, "%d\t%d\t%d\n", i/9, i, i*i+1)
	}
	for _, suffix := range []string{"zst", "gz"} {
		// Loose reading holds no row back, so this is one frame.
		whole := testkit.Must(recode(strings.NewReader(text.String()), triplet.Options{Loose: true}, triplet.WriteOptions{Compression: suffix}))
		for cut := 1; cut < len(whole); cut++ {
			if _, err := read(whole[:cut], triplet.Options{}); err == nil {
				t.Fatalf("%s cut at %d of %d is read", suffix, cut, len(whole))
			}
		}
	}
}

// FuzzText checks that whatever is read reads back the same, and that the fast
// path, which only knows columns from earlier pieces, agrees with the slow one.
func FuzzText(f *testing.F) {
	for _, seed := range []string{"a\tb\t1\n", "r,c,n\n\"a\",\"b\",2.0\n", "1 2 3\n1 2 3\n1 02 4\r\n", "#a\t\"\"\"b\"\"\"\t1\n#a\t\"b\"\t1\n", "1;2;3\n1;2;3,0\n",
		"a\tx\t1\nb\tx\t2\nc\t7\t3\n#d\tx\t1\n# \tx\t1\ne \tx\t1\n\"f\"\tx\t1\n\xffg\tx\t1\nh\tx\t0\n", banner + "2 2 2\n1 1 1\n1 1 2\n", "\xff\xfe1\x00 \x002\x00 \x003\x00"} {
		f.Add(seed, false)
		f.Add(seed, true)
	}
	f.Fuzz(func(t *testing.T, text string, transpose bool) {
		_, _ = read(text, triplet.Options{Loose: true, Reals: true, Transpose: transpose}) // must not panic
		slow, err := read(text, triplet.Options{Transpose: transpose})
		if err != nil {
			return
		}
		if again, err := read(slow, triplet.Options{}); err != nil || again != slow {
			t.Fatalf("%q reads back as %q, %v", slow, again, err)
		}
		// The text again, after enough blank lines to start a new piece.
		padded := text + strings.Repeat("\n", 200<<10) + text
		opts := triplet.Options{Transpose: transpose, Loose: true}
		split, err := read(padded, opts)
		if whole, wholeErr := read(text+"\n\n"+text, opts); err == nil && wholeErr == nil && split != whole {
			t.Fatalf("the fast path reads %q, the slow one %q", split, whole)
		}
	})
}
