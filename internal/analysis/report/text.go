package report

import (
	"math"
	"strconv"
	"strings"
)

// number writes v to three significant digits, except that from a thousand to 1e15 it
// writes a whole number with commas.
func number(v float64) string {
	if math.IsInf(v, 1) {
		return "∞"
	}
	size := math.Abs(v)
	if size < 1000 || size >= 1e15 {
		text := strconv.FormatFloat(v, 'g', 3, 64)
		return strings.Replace(text, "1e+03", "1,000", 1) // 999.5 rounds up to a thousand
	}
	text := strconv.FormatFloat(v, 'f', 0, 64)
	for at := len(text) - 3; at > 0 && text[at-1] != '-'; at -= 3 {
		text = text[:at] + "," + text[at:]
	}
	return text
}

func count(n int64) string { return number(float64(n)) }

// validText makes users' text fit for a page in UTF-8, which their keys need not be.
func validText(text string) string { return strings.ToValidUTF8(text, "\ufffd") }
