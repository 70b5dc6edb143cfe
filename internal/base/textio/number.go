package textio

import (
	"math"
	"strconv"
	"strings"
)

// MaxCount is the largest count: every whole number up to it is a float64.
const MaxCount = 1 << 53

// mostExactPower is the largest power of ten that is a float64.
const mostExactPower = 22

var powersOfTen = func() [mostExactPower + 1]float64 {
	var p [mostExactPower + 1]float64
	for i := range p {
		p[i] = math.Pow10(i)
	}
	return p
}()

// Number parses a decimal number, which may have an exponent. isCount is decided
// on the digits, not on the rounded value: exactly whole, and from 0 to MaxCount.
// Fields separated by semicolons may have a decimal comma.
func Number(field []byte, sep byte) (v float64, isCount, ok bool) {
	text := field
	negative := false
	if len(text) > 0 && (text[0] == '-' || text[0] == '+') {
		negative = text[0] == '-'
		text = text[1:]
	}

	// The value is mantissa × 10^(zeros+exponent), and mantissa ends in no zero. Once it is
	// past MaxCount only that fact matters, so it is capped and cannot overflow.
	var mantissa uint64
	var zeros, exponent, digits int
	afterPoint := false
	i := 0
	for ; i < len(text); i++ {
		c := text[i]
		if !afterPoint && (c == '.' || c == ',' && sep == ';') {
			afterPoint = true
			continue
		}
		if c-'0' > 9 { // a byte below '0' wraps around
			break
		}
		digits++
		if afterPoint {
			exponent--
		}
		zeros++
		if c != '0' {
			for ; zeros > 0; zeros-- {
				mantissa = min(mantissa*10, 2*MaxCount)
			}
			mantissa += uint64(c - '0')
		}
	}
	if digits == 0 {
		return 0, false, false
	}
	if i < len(text) {
		written, ok := parseExponent(text[i:])
		if !ok {
			return 0, false, false
		}
		exponent += written
	}
	if mantissa == 0 {
		return 0, true, true
	}

	// If the mantissa and the power of ten are both exact, one operation rounds correctly.
	exponent += zeros
	switch {
	case mantissa > MaxCount || exponent < -mostExactPower || exponent > mostExactPower:
		v, _ = strconv.ParseFloat(strings.Replace(string(text), ",", ".", 1), 64) // out of range gives 0 or Inf
	case exponent < 0:
		v = float64(mantissa) / powersOfTen[-exponent]
	default:
		v = float64(mantissa) * powersOfTen[exponent]
		isCount = !negative && v <= MaxCount
	}
	if negative {
		v = -v
	}
	return v, isCount, !math.IsInf(v, 0)
}

// parseExponent parses the end of a number, such as "e-5". text is not empty.
func parseExponent(text []byte) (exponent int, ok bool) {
	if text[0] != 'e' && text[0] != 'E' {
		return 0, false
	}
	written, err := strconv.ParseInt(string(text[1:]), 10, 32)
	return int(written), err == nil
}

// IsCount reports whether v is whole and from 0 to MaxCount.
func IsCount(v float64) bool { return v >= 0 && v <= MaxCount && v == float64(int64(v)) }
