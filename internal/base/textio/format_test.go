package textio

import (
	"math"
	"strconv"
	"testing"

	"math/rand/v2"
)

func TestRoundedIsStrconvs(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for range 300_000 {
		digits := 1 + r.IntN(16)
		v := r.NormFloat64()
		switch r.IntN(4) {
		case 0: // a tie, or a short number
			v = math.Round(v*1e4) / 1e4
		case 1: // beside a power of ten
			v = 1 + v*math.Pow10(-r.IntN(17))
		}
		v *= math.Pow10(r.IntN(50) - 32)
		if got, want := string(appendRounded(nil, v, digits)), strconv.FormatFloat(v, 'g', digits, 64); got != want {
			t.Fatalf("%v to %d digits is %s, want %s", v, digits, got, want)
		}
	}
}
