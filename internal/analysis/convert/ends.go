package convert

import (
	"strconv"
	"strings"
)

const (
	keysAtEachEnd  = 2
	runesAtEachEnd = 12 // of a long key, since lineages start alike and barcodes end alike
)

// An ends counts a run of keys, and keeps the first and last few for a message.
type ends struct {
	count int
	first []string
	last  [keysAtEachEnd][]byte // a ring, whose buffers are reused
}

// add copies what it keeps of key.
func (e *ends) add(key string) {
	if e.count < keysAtEachEnd {
		e.first = append(e.first, strings.Clone(key))
	}
	slot := &e.last[e.count%keysAtEachEnd]
	*slot = append((*slot)[:0], key...)
	e.count++
}

func (e *ends) String() string {
	var shown []string
	for _, key := range e.first {
		shown = append(shown, quoteShortened(key))
	}
	if e.count > 2*keysAtEachEnd {
		shown = append(shown, "...")
	}
	for i := max(keysAtEachEnd, e.count-keysAtEachEnd); i < e.count; i++ {
		shown = append(shown, quoteShortened(string(e.last[i%keysAtEachEnd])))
	}
	return strings.Join(shown, ", ")
}

func quoteShortened(key string) string {
	const gap = "..."
	runes := []rune(key)
	if len(runes) > 2*runesAtEachEnd+len(gap) {
		key = string(runes[:runesAtEachEnd]) + gap + string(runes[len(runes)-runesAtEachEnd:])
	}
	return strconv.Quote(key)
}
