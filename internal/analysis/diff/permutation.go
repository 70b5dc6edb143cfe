package diff

import (
	"math"

	"gonum.org/v1/gonum/mathext"
	"gonum.org/v1/gonum/stat/combin"
)

// scores are the sums of powers of one stratum's scores u, one a row, where Σu = 0.
type scores struct {
	rows, rowsOfA float64
	sumOfA        float64 // Σu over side A
	squares       float64 // Σu²
	cubes         float64 // Σu³
	fourths       float64 // Σu⁴
}

// allInA returns the chance that a permutation puts k given rows on side A.
func (u scores) allInA(k int) float64 {
	if u.rowsOfA < float64(k) {
		return 0
	}
	chance := 1.0
	for i := range k {
		chance *= (u.rowsOfA - float64(i)) / (u.rows - float64(i))
	}
	return chance
}

// A permutation is the test of a sum of scores over side A, against the sums that the rows
// would give if they changed sides within their strata. No permutation is ever drawn: the
// cumulants of that distribution are exact, and its tail is approximated from them.
type permutation struct {
	sum float64
	// The second to fourth cumulants. The first is 0.
	variance, third, fourth float64
	// logWays is the log of the number of ways to deal the rows to the sides.
	logWays float64
}

// add takes a stratum. Strata are permuted independently, so their cumulants add. With T the
// sum over side A, and ek the chance that k given rows are all on it:
//
//	E T² = (e1 - e2)·Σu²
//	E T³ = (e1 - 3e2 + 2e3)·Σu³
//	E T⁴ = (e1 - 7e2 + 12e3 - 6e4)·Σu⁴ + 3(e2 - 2e3 + e4)·(Σu²)²
func (t *permutation) add(u scores) {
	if u.squares == 0 {
		return
	}
	e1 := u.allInA(1)
	e2 := u.allInA(2)
	e3 := u.allInA(3)
	e4 := u.allInA(4)
	variance := (e1 - e2) * u.squares
	fourthMoment := (e1-7*e2+12*e3-6*e4)*u.fourths + 3*(e2-2*e3+e4)*u.squares*u.squares

	t.sum += u.sumOfA
	t.variance += variance
	t.third += (e1 - 3*e2 + 2*e3) * u.cubes
	t.fourth += fourthMoment - 3*variance*variance
	t.logWays += combin.LogGeneralizedBinomial(u.rows, u.rowsOfA)
}

// z returns the normal score of the tail beyond the sum. That tail is the largest of the normal
// distribution's, a gamma distribution's, and the chance of the one permutation that was seen.
func (t *permutation) z() float64 {
	const leastTail = 1e-300 // keeps z finite, at about 37
	if t.variance == 0 {
		return 0
	}
	z := math.Abs(t.sum) / math.Sqrt(t.variance)
	tail := max(gammaTail(z, t.tailSkew()), math.Exp(-t.logWays), leastTail)
	if tail >= 0.5 {
		return 0
	}
	return math.Copysign(min(z, -mathext.NormalQuantile(tail)), t.sum)
}

// tailSkew returns the skewness toward the tail that the sum is in. Outliers in both directions
// cancel in the skewness, though each lengthens its own tail, but they show in the excess
// kurtosis. If the sum were made of rare jumps of ±s, then s = √kurtosis, and the jumps
// toward the tail would alone have the third cumulant (s + skew)/2.
func (t *permutation) tailSkew() float64 {
	skew := t.third / math.Pow(t.variance, 1.5)
	if t.sum < 0 {
		skew = -skew
	}
	jump := math.Sqrt(max(t.fourth, 0)) / t.variance
	return max(skew, (jump+skew)/2)
}

// gammaTail returns the chance above z of a gamma distribution with mean 0, variance 1 and the
// given skewness. Without skew toward z it is the normal's.
func gammaTail(z, skew float64) float64 {
	const negligibleSkew = 1e-4
	if skew < negligibleSkew {
		return math.Erfc(z/math.Sqrt2) / 2
	}
	shape := 4 / (skew * skew)
	return mathext.GammaIncRegComp(shape, shape+z*math.Sqrt(shape))
}
