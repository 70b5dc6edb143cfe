package diff

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/combin"
)

// centred returns the sums of the values about their mean, with the given rows on side A.
func centred(values []float64, inA []int) scores {
	mean := stat.Mean(values, nil)
	u := scores{rows: float64(len(values)), rowsOfA: float64(len(inA))}
	for _, v := range values {
		d := v - mean
		u.squares += d * d
		u.cubes += d * d * d
		u.fourths += d * d * d * d
	}
	for _, row := range inA {
		u.sumOfA += values[row] - mean
	}
	return u
}

func TestCumulantsAreThoseOfAllPermutations(t *testing.T) {
	first := []float64{0, 0, 1, 2, 30, -4, 0.5}
	second := []float64{3, 9, -20}
	for size := 1; size < len(first); size++ {
		var sums []float64
		var test permutation
		for _, a := range combin.Combinations(len(first), size) {
			for _, b := range combin.Combinations(len(second), 1) {
				test = permutation{}
				test.add(centred(first, a))
				test.add(centred(second, b))
				sums = append(sums, test.sum)
			}
		}
		variance := stat.Moment(2, sums, nil)
		for name, pair := range map[string][2]float64{
			"variance": {test.variance, variance},
			"third":    {test.third, stat.Moment(3, sums, nil)},
			"fourth":   {test.fourth, stat.Moment(4, sums, nil) - 3*variance*variance},
			"ways":     {math.Exp(test.logWays), float64(len(sums))},
		} {
			if math.Abs(pair[0]-pair[1]) > 1e-9*math.Abs(pair[1]) {
				t.Errorf("%d rows in A: %s is %g, want %g", size, name, pair[0], pair[1])
			}
		}
	}
}

// The far tail is what the adjustment for many branches relies on.
func TestFarTailKeepsItsLevel(t *testing.T) {
	const rows, level = 40, 1e-3
	random := rand.New(rand.NewPCG(1, 2))
	for name, draw := range map[string]func() float64{
		"normal":     random.NormFloat64,
		"skewed":     func() float64 { return math.Exp(2 * random.NormFloat64()) },
		"sparse":     func() float64 { return max(random.Float64()-0.95, 0) },
		"both tails": func() float64 { return random.NormFloat64() / random.NormFloat64() },
	} {
		var tests, rejected float64
		for range 4 {
			values := make([]float64, rows)
			for i := range values {
				values[i] = draw()
			}
			mean := stat.Mean(values, nil)
			u := centred(values, []int{0, 1, 2})
			for _, inA := range combin.Combinations(rows, 3) {
				u.sumOfA = values[inA[0]] + values[inA[1]] + values[inA[2]] - 3*mean
				var test permutation
				test.add(u)
				tests++
				if math.Erfc(math.Abs(test.z())/math.Sqrt2) < level {
					rejected++
				}
			}
		}
		t.Logf("%s: %.2g", name, rejected/tests)
		if rejected/tests > level {
			t.Errorf("%s: %.2g of all permutations have p < %g", name, rejected/tests, level)
		}
	}
}
