package textio

import (
	"math"
	"strconv"
)

// DefaultDigits is the usual number of significant digits.
const DefaultDigits = 7

// AppendNumber appends the finite number v like C's %g, except that whole
// numbers up to 2^53 are written in full and zero has no sign. 17 digits give
// the shortest text that reads back as v.
func AppendNumber(dst []byte, v float64, digits int) []byte {
	if IsCount(math.Abs(v)) {
		return strconv.AppendInt(dst, int64(v), 10)
	}
	if digits >= 17 {
		if a := math.Abs(v); a >= 1e-4 && a < MaxCount {
			return strconv.AppendFloat(dst, v, 'f', -1, 64)
		}
		return strconv.AppendFloat(dst, v, 'e', -1, 64)
	}
	return strconv.AppendFloat(dst, v, 'g', digits, 64)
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
