package main

import (
	"errors"
	"math"
	"slices"
	"strconv"
	"strings"

	"dmkit/internal/analysis/convert"
	"dmkit/internal/cli"
)

// splitList splits a text at its commas. It returns nil for an empty one.
func splitList(text string) []string {
	if text == "" {
		return nil
	}
	return strings.Split(text, ",")
}

var errFields = errors.New("want three different numbers from 1, such as 1,2,4")

func parseFields(text string) ([3]int, error) {
	fields, err := cli.List(strconv.Atoi)(text)
	if err != nil || len(fields) != 3 {
		return [3]int{}, errFields
	}
	distinct := fields[0] != fields[1] && fields[0] != fields[2] && fields[1] != fields[2]
	if !distinct || slices.Min(fields) < 1 {
		return [3]int{}, errFields
	}
	return [3]int(fields), nil
}

// The bounds of --memory, in bytes.
const (
	leastMemory = 64 << 10
	mostMemory  = 1 << 50 // beyond any machine, and well within an int64
)

var errSize = errors.New("want a size of at least 64K, such as 512M or 4G")

// parseSize parses a number of bytes, with K, M, G or T for powers of 1024. B or iB may follow.
func parseSize(text string) (int64, error) {
	digits := strings.TrimRight(text, "KMGTkmgtiBb")
	unit := strings.TrimRight(strings.ToUpper(text[len(digits):]), "IB")
	exponent := strings.Index(" KMGT", unit) // 0 for no unit
	number, err := strconv.ParseFloat(digits, 64)
	if err != nil || exponent < 0 {
		return 0, errSize
	}
	size := number * math.Pow(1024, float64(exponent))
	inRange := size >= leastMemory && size <= mostMemory // false for NaN too
	if !inRange {
		return 0, errSize
	}
	return int64(size), nil
}

func parseCondition(text string) ([]convert.Condition, error) {
	column, values, _ := strings.Cut(text, "=")
	if column == "" || values == "" {
		return nil, errors.New("want a column and its values, such as tissue=lung,liver")
	}
	return []convert.Condition{{Column: column, Values: splitList(values)}}, nil
}

type shareLimit struct {
	pattern string
	share   float64
}

func parseShareLimit(text string) ([]shareLimit, error) {
	at := strings.LastIndex(text, "=")
	share, err := cli.Between(0, 1)(text[at+1:])
	if at < 1 || err != nil {
		return nil, errors.New("want a pattern and a share from 0 to 1, such as 'MT-*=0.1'")
	}
	return []shareLimit{{text[:at], share}}, nil
}
