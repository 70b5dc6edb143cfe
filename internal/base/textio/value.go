package textio

import (
	"bytes"
	"fmt"
	"math"
	"strconv"
	"strings"

	"dmkit/internal/base/advice"
)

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
	if len(field) == 0 {
		return false
	}
	return IsMissing(field) || isNonFinite(field) || isNumeral(field)
}

// isNumeral reports whether field has digits, and otherwise only what goes with them in
// some locale: signs, points, thousands separators and the mark of an exponent.
func isNumeral(field []byte) bool {
	const digits = "0123456789"
	return len(bytes.Trim(field, digits+"+-.,eE' ")) == 0 && bytes.ContainsAny(field, digits)
}

// Value parses a field that must be a finite number, and a count if countsOnly.
func Value(field []byte, sep byte, countsOnly bool) (float64, error) {
	v, isCount, ok := Number(field, sep)
	switch {
	case ok && sep == ';' && countsOnly && isGrouped(field):
		return 0, groupedError(field)
	case ok && !isCount && v == MaxCount: // rounding would make it a count
		return 0, NotCount(string(field), v)
	case ok && (isCount || !countsOnly):
		return v, nil
	case ok || isNonFinite(field):
		return 0, NotCount(string(field), v)
	case IsMissing(field):
		return 0, fmt.Errorf("the value is missing (%q); fill it in or remove it", field)
	}
	return 0, fmt.Errorf("%.40q is not a number; write plain digits, with no unit or thousands separator", field)
}

// CountOrReal parses a field that may be either. It takes any finite number, but refuses
// what would be misread if it were meant as a count.
func CountOrReal(field []byte, sep byte) (float64, error) {
	v, err := Value(field, sep, false)
	switch {
	case err != nil:
		return 0, err
	case sep == ';' && v > 0 && isGrouped(field):
		return 0, advice.Errorf(advice.DeclareReals, "%w", groupedError(field))
	case v > MaxCount && !bytes.ContainsAny(field, "eE"):
		return 0, NotCount(string(field), v)
	}
	return v, nil
}

func groupedError(field []byte) error {
	return fmt.Errorf("%q could have a decimal point or a thousands separator; save the counts as plain digits", field)
}

// isGrouped reports whether field looks like 1.000 or 250.000. Where semicolons separate
// the fields, such a point may mark the thousands.
func isGrouped(field []byte) bool {
	point := bytes.IndexByte(field, '.')
	oneToThreeBefore := point >= 1 && point <= 3 && field[0] != '0'
	threeAfter := len(field)-point-1 == 3
	return oneToThreeBefore && threeAfter && !bytes.ContainsAny(field, "eE")
}

// NotCount is the error for the value v, written as text, that is no count.
func NotCount(text string, v float64) error {
	if v >= MaxCount && !math.IsInf(v, 0) {
		return fmt.Errorf("the count %.40s is past the limit of 2^53; scale the counts down", text)
	}
	return advice.Errorf(advice.GiveRawCounts, "%.40s is not a count, so the data look normalized already", text)
}
