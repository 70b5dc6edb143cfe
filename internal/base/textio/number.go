package textio

import (
	"bytes"
	"fmt"
	"math"
	"strconv"
	"strings"

	"dmkit/internal/base/advice"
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

// IsMissing reports whether field is one of the usual spellings of no value.
func IsMissing(field []byte) bool {
	switch strings.ToLower(string(field)) {
	case "", "na", "n/a", "#n/a", "nan", "-nan", "null", "none", "-", ".":
		return true
	}
	return false
}

func isNonFinite(field []byte) bool {
	v, err := strconv.ParseFloat(string(field), 64)
	return math.IsInf(v, 0) || err == nil && math.IsNaN(v)
}

// LooksNumeric reports whether field is meant as a value, valid or not, and so
// is no heading.
func LooksNumeric(field []byte) bool {
	return len(field) > 0 && (IsMissing(field) || isNonFinite(field) || len(bytes.Trim(field, "0123456789+-.,eE' ")) == 0 && bytes.ContainsAny(field, "0123456789"))
}

// Value parses a field that must be a finite number, and a count if countsOnly.
func Value(field []byte, sep byte, countsOnly bool) (float64, error) {
	v, isCount, ok := Number(field, sep)
	switch {
	case ok && sep == ';' && countsOnly && isGrouped(field):
		return 0, fmt.Errorf("%q could have a decimal point or a thousands separator; save the counts as plain digits", field)
	case ok && (isCount || !countsOnly):
		return v, nil
	case ok || isNonFinite(field):
		return 0, NotCount(string(field), v)
	case IsMissing(field):
		return 0, fmt.Errorf("the value is missing (%q); fill it in or remove it", field)
	}
	return 0, fmt.Errorf("%.40q is not a number; write plain digits, with no unit or thousands separator", field)
}

// isGrouped reports whether field looks like 1.000 or 250.000.
func isGrouped(field []byte) bool {
	point := bytes.IndexByte(field, '.')
	return point >= 1 && point <= 3 && len(field) == point+4 && field[0] != '0' && !bytes.ContainsAny(field, "eE")
}

// IsCount reports whether v is whole and from 0 to MaxCount.
func IsCount(v float64) bool { return v >= 0 && v <= MaxCount && v == float64(int64(v)) }

// NotCount is the error for the value v, written as text, that is no count.
func NotCount(text string, v float64) error {
	if v >= MaxCount && !math.IsInf(v, 0) {
		return fmt.Errorf("the count %.40s is past the limit of 2^53; scale the counts down", text)
	}
	return advice.Errorf(advice.GiveRawCounts, "%.40s is not a count, so the data look normalized already", text)
}
