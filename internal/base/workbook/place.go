package workbook

import (
	"strconv"
	"strings"
)

// The size of a worksheet.
const (
	mostRows    = 1 << 20
	mostColumns = 1 << 14
)

const letters = "ABCDEFGHIJKLMNOPQRSTUVWXYZ"

// A place is that of a cell, counted from 1.
type place struct{ row, column int }

// parsePlace parses a reference such as AB12.
func parsePlace(reference string) (p place, ok bool) {
	digits := strings.TrimLeft(reference, letters)
	for _, letter := range reference[:len(reference)-len(digits)] {
		p.column = min(p.column*len(letters)+int(letter-'A')+1, mostColumns+1)
	}
	p.row, _ = strconv.Atoi(digits) // a bad number gives no valid row
	return p, p.isValid()
}

func (p place) isValid() bool {
	return p.row >= 1 && p.row <= mostRows && p.column >= 1 && p.column <= mostColumns
}

func (p place) String() string {
	reference := strconv.Itoa(p.row)
	for n := p.column; n > 0; n = (n - 1) / len(letters) {
		reference = string(letters[(n-1)%len(letters)]) + reference
	}
	return reference
}
