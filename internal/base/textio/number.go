package textio

import (
	"math"
	"strconv"
	"strings"
)

// MaxCount is the largest count: every whole number up to it is a float64.
const MaxCount = 1 << 53

var powersOfTen = func() (p [23]float64) { // all exact
	for i := range p {
		p[i] = math.Pow10(i)
	}
	return p
}()

// Number parses a decimal number, which may have an exponent. isCount is decided
// on the digits, not on the rounded value: exactly whole, and from 0 to MaxCount.
// Fields separated by semicolons may have a decimal comma.
func Number(field []byte, sep byte) (v float64, isCount, ok bool) {
	text, negative := field, false
	if len(text) > 0 && (text[0] == '-' || text[0] == '+') {
		text, negative = text[1:], text[0] == '-'
	}
	// The value is mantissa × 10^(zeros+exponent), and mantissa ends in no zero.
	var mantissa uint64
	zeros, exponent, digits, point, i := 0, 0, 0, false, 0
	for ; i < len(text); i++ {
		c := text[i]
		if !point && (c == '.' || c == ',' && sep == ';') {
			point = true
			continue
		}
		if c-'0' > 9 {
			break
		}
		digits++
		if point {
			exponent--
		}
		if zeros++; c != '0' {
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
		written, err := strconv.ParseInt(string(text[i+1:]), 10, 32)
		if text[i]|0x20 != 'e' || err != nil {
			return 0, false, false
		}
		exponent += int(written)
	}
	if mantissa == 0 {
		return 0, true, true
	}
	switch exponent += zeros; {
	case mantissa > MaxCount || exponent < -22 || exponent > 22:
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

// IsCount reports whether v is whole and from 0 to MaxCount.
func IsCount(v float64) bool { return v >= 0 && v <= MaxCount && v == float64(int64(v)) }
