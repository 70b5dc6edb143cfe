package label

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"unsafe"
)

// MaxKey is the length of the longest key, in bytes.
const MaxKey = 4096

// mostDigits is the length up to which any integer fits an int64.
const mostDigits = 18

// NotUTF8 is the warning for keys in a legacy encoding.
const NotUTF8 = "warning: some keys are not UTF-8, and are kept byte for byte; " +
	"if they must match other files, recode this one with iconv"

// Check reports why key cannot be a key: it is empty, too long, or would break
// a line of tab-separated text.
func Check(key string) error {
	if key == "" {
		return errors.New("a key is empty; give every row and column a name")
	}
	if len(key) > MaxKey {
		return fmt.Errorf("a key of %d bytes is past the limit of 4 KiB; shorten or hash the keys", len(key))
	}
	for i := range len(key) {
		if breaksText(key[i]) {
			return fmt.Errorf("the key %.60q holds a tab, a line break or a NUL; remove it", key)
		}
	}
	return nil
}

// breaksText reports whether c is a tab, a line break or a NUL.
func breaksText(c byte) bool {
	if c > '\r' { // one comparison clears nearly every byte
		return false
	}
	return c == 0 || c == '\t' || c == '\n' || c == '\r'
}

// View returns b as a string without copying. It is valid until b changes.
func View(b []byte) string { return unsafe.String(unsafe.SliceData(b), len(b)) }

// Integer returns the value of a key that is a plain integer: up to 18 digits,
// without a sign or a leading zero. So no two keys have the same value.
func Integer(key string) (n int64, ok bool) {
	if key == "" || len(key) > mostDigits || key[0] == '0' && len(key) > 1 {
		return 0, false
	}
	for i := range len(key) {
		digit := key[i] - '0'
		if digit > 9 { // a byte below '0' wraps around
			return 0, false
		}
		n = n*10 + int64(digit)
	}
	return n, true
}

// Compare is the canonical order of keys: plain integers by value, then the
// rest by their bytes.
func Compare(a, b string) int {
	m, aIsInteger := Integer(a)
	n, bIsInteger := Integer(b)
	switch {
	case aIsInteger && bIsInteger:
		return cmp.Compare(m, n)
	case aIsInteger:
		return -1
	case bIsInteger:
		return 1
	}
	return strings.Compare(a, b)
}

// Few quotes the first keys of a list for a message.
func Few(keys []string, most int) string {
	var quoted []string
	for _, key := range keys[:min(most, len(keys))] {
		quoted = append(quoted, fmt.Sprintf("%.60q", key))
	}
	if len(keys) > most {
		quoted = append(quoted, "...")
	}
	return strings.Join(quoted, ", ")
}

// NoBreakSpace comes with text that was pasted from a page. Around a key it is padding, like a space.
const NoBreakSpace = "\u00a0"

// NeedsQuotes reports whether key would be read as something else if it were
// written bare in a table.
func NeedsQuotes(key string) bool {
	if key == "" || key[0] == '"' || key[0] == ' ' || key[len(key)-1] == ' ' {
		return true
	}
	return strings.HasPrefix(key, NoBreakSpace) || strings.HasSuffix(key, NoBreakSpace)
}

// FewHeaviest is Few for numbered keys, from the largest weight down. It sorts ids.
func FewHeaviest(ids []uint32, weights []float64, key func(id uint32) string, shown int) string {
	slices.SortStableFunc(ids, func(a, b uint32) int { return cmp.Compare(weights[b], weights[a]) })
	keys := make([]string, len(ids))
	for i, id := range ids {
		keys[i] = key(id)
	}
	return Few(keys, shown)
}
