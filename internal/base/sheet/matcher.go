package sheet

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"unicode"

	"dmkit/internal/base/advice"
	"dmkit/internal/base/label"
)

// A keyMatcher finds the data's keys among a sheet's. It remembers what it found, and which keys it
// missed only by their spelling. It is safe for concurrent use.
type keyMatcher struct {
	keys  *label.List
	found []atomic.Bool // by key

	mu         sync.Mutex // guards the rest
	bySpelling map[string]uint32
	nearMisses map[uint32]string // a key of the data, by that of the sheet
}

func newKeyMatcher(keys *label.List) *keyMatcher {
	return &keyMatcher{keys: keys, found: make([]atomic.Bool, keys.Len())}
}

func (m *keyMatcher) find(key string) (id uint32, ok bool) {
	id, ok = m.keys.Find(key)
	if !ok {
		m.recordMiss(key)
	} else if !m.found[id].Load() {
		m.found[id].Store(true)
	}
	return id, ok
}

func (m *keyMatcher) recordMiss(key string) {
	spelling := plainSpelling(key)
	m.mu.Lock()
	defer m.mu.Unlock()
	if m.bySpelling == nil {
		m.bySpelling = map[string]uint32{}
		m.nearMisses = map[uint32]string{}
		for id := range uint32(m.keys.Len()) {
			m.bySpelling[plainSpelling(m.keys.Key(id))] = id
		}
	}
	id, isNear := m.bySpelling[spelling]
	if isNear && (m.nearMisses[id] == "" || key < m.nearMisses[id]) { // the least, whichever comes first
		m.nearMisses[id] = strings.Clone(key)
	}
}

// plainSpelling returns what a key has in common with what R or a spreadsheet makes of it. R puts X before
// a digit and dots for punctuation, and a spreadsheet drops the zeros around a number.
func plainSpelling(key string) string {
	dotted := strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return unicode.ToLower(r)
		}
		return '.'
	}, key)
	if len(key) > 1 && key[0] == 'X' && !unicode.IsLetter(rune(key[1])) {
		dotted = dotted[1:]
	}
	if strings.Trim(dotted, "0123456789.") != "" || strings.Count(dotted, ".") > 1 {
		return dotted
	}
	if strings.Contains(dotted, ".") {
		dotted = strings.TrimSuffix(strings.TrimRight(dotted, "0"), ".")
	}
	return strings.TrimLeft(dotted, "0")
}

// warnOfNearMisses tells of the keys that the sheet of that name has in another spelling, and for no other key.
func (m *keyMatcher) warnOfNearMisses(name string, notes advice.Notes) {
	const mostShown = 6
	m.mu.Lock()
	defer m.mu.Unlock()
	var pairs []string
	for _, id := range slices.Sorted(maps.Keys(m.nearMisses)) {
		if !m.found[id].Load() {
			pairs = append(pairs, fmt.Sprintf("%.60q and %.60q", m.nearMisses[id], m.keys.Key(id)))
		}
	}
	if len(pairs) > 0 {
		notes.Addf("warning: %d keys of the data miss %s only by their spelling, which R or a spreadsheet may have "+
			"changed: %s; spell them alike", len(pairs), name, strings.Join(pairs[:min(len(pairs), mostShown)], ", "))
	}
}
