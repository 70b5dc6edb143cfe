package textio

import (
	"math"
	"strconv"
)

// DefaultDigits is the usual number of significant digits.
const DefaultDigits = 7

const (
	// roundTripDigits are enough to tell any two float64s apart.
	roundTripDigits = 17
	// smallestPlain is the smallest number that %g writes without an exponent.
	smallestPlain = 1e-4
)

// AppendNumber appends the finite number v like C's %g, except that whole
// numbers up to 2^53 are written in full and zero has no sign. 17 digits give
// the shortest text that reads back as v.
func AppendNumber(dst []byte, v float64, digits int) []byte {
	magnitude := math.Abs(v)
	switch {
	case IsCount(magnitude):
		return strconv.AppendInt(dst, int64(v), 10)
	case digits < roundTripDigits:
		return strconv.AppendFloat(dst, v, 'g', digits, 64)
	case magnitude >= smallestPlain && magnitude < MaxCount:
		return strconv.AppendFloat(dst, v, 'f', -1, 64)
	}
	return strconv.AppendFloat(dst, v, 'e', -1, 64)
}

// AppendStatistic is AppendNumber for any value: NaN is NA, and the infinities
// are inf and -inf.
func AppendStatistic(dst []byte, v float64, digits int) []byte {
	switch {
	case math.IsNaN(v):
		return append(dst, "NA"...)
	case math.IsInf(v, 1):
		return append(dst, "inf"...)
	case math.IsInf(v, -1):
		return append(dst, "-inf"...)
	}
	return AppendNumber(dst, v, digits)
}
