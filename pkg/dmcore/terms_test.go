package dmcore

import (
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"
)

// TestReferenceTerms holds both paths of the kernel against 80-digit values from mpmath.
func TestReferenceTerms(t *testing.T) {
	text, err := os.ReadFile("../../testdata/terms.tsv")
	if err != nil {
		t.Fatal(err)
	}
	lines := strings.Split(strings.TrimSpace(string(text)), "\n")[1:]
	var worst float64
	for _, line := range lines {
		var v [6]float64
		for i, field := range strings.Fields(line) {
			if v[i], err = strconv.ParseFloat(field, 64); err != nil {
				t.Fatal(err)
			}
		}
		alpha0, x, n, sum, total, term := v[0], v[1], int64(v[2]), v[3], v[4], v[5]
		want := math.Copysign(math.Sqrt(math.Abs(term)), term)
		for _, entries := range []int{1, maxDepth * minEntriesPerSum} {
			m := &Model{
				Blocks: []Block{{Estimate: Estimate{Alpha0: alpha0}, Total: int64(total), End: uint32(entries)}},
				Cols:   slices.Repeat([]Col{{Sum: int64(sum), Share: sum / total}}, entries),
			}
			got := slices.Repeat([]float64{x}, entries)
			NewKernel(m).Residuals(&Part{Total: n, Cols: make([]uint32, entries), Counts: got}, got)
			miss := math.Abs(got[0]-want) / max(1, math.Abs(want))
			if worst = max(worst, miss); !(miss <= 1e-9) || want == 0 && got[0] != 0 {
				t.Errorf("%s: with %d entries, residual %.17g, want %.17g", line, entries, got[0], want)
			}
		}
	}
	t.Logf("worst error %.2g in %d cases", worst, len(lines))
}

// The Go version is the oracle of the vector one.
func TestLookupIsTheSameOnAnyProcessor(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for range 2000 {
		l := lookup{stride: 50, depth: 1 + r.Uint32N(maxDepth), root: r.IntN(2) == 0, table: make([]float64, 50*maxDepth)}
		for i := range l.table {
			l.rowSums[i%maxDepth], l.table[i] = r.NormFloat64()/1000, r.NormFloat64()/1000
		}
		var cols []uint32
		var got []float64
		for range r.IntN(65) {
			cols, got = append(cols, r.Uint32N(50)), append(got, float64(1+r.Uint64N(20)<<(r.IntN(5)/4*r.IntN(48))))
		}
		want := slices.Clone(got)
		if l.run(cols, got, got) != l.runPlain(cols, want, want) || !slices.Equal(got, want) {
			t.Fatalf("got %v, want %v", got, want)
		}
	}
}
