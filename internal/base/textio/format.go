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
		return appendRounded(dst, v, digits)
	case magnitude >= smallestPlain && magnitude < MaxCount:
		return strconv.AppendFloat(dst, v, 'f', -1, 64)
	}
	return strconv.AppendFloat(dst, v, 'e', -1, 64)
}

// appendRounded is %g. Where one multiplication by an exact power of ten settles the digits, it
// is quicker than strconv.
func appendRounded(dst []byte, v float64, digits int) []byte {
	const (
		mostDigits   = 11   // the product then errs by under 1e-4 of the last digit
		nearTie      = 1e-3 // of the last digit
		largestExact = 22   // power of ten
	)
	magnitude := math.Abs(v)
	_, binary := math.Frexp(magnitude)
	exponent := int(math.Floor(float64(binary-1) * (math.Ln2 / math.Ln10)))
	if magnitude >= math.Pow10(exponent+1) {
		exponent++
	}
	power := digits - 1 - exponent
	scaled := magnitude * math.Pow10(power)
	rounded := math.Floor(scaled + 0.5)
	isSettled := digits <= mostDigits && power >= 0 && power <= largestExact &&
		math.Abs(scaled-rounded) < 0.5-nearTie && rounded >= math.Pow10(digits-1) && rounded < math.Pow10(digits)
	if !isSettled {
		return strconv.AppendFloat(dst, v, 'g', digits, 64)
	}

	var room [mostDigits]byte
	text := strconv.AppendUint(room[:0], uint64(rounded), 10)
	for len(text) > max(exponent+1, 1) && text[len(text)-1] == '0' {
		text = text[:len(text)-1]
	}
	if v < 0 {
		dst = append(dst, '-')
	}
	if exponent < 0 && exponent >= -4 {
		return append(append(dst, "0.000"[:1-exponent]...), text...)
	}
	point := max(exponent+1, 1)
	dst = append(dst, text[:point]...)
	if len(text) > point {
		dst = append(append(dst, '.'), text[point:]...)
	}
	if exponent < 0 {
		dst = append(dst, 'e', '-', byte('0'+-exponent/10), byte('0'+-exponent%10))
	}
	return dst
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
