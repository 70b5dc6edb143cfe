package triplet

import "dmkit/internal/base/label"

// Labels is an unchanging numbered list of distinct keys, such as the names of a
// stream's columns. It is safe for concurrent use.
type Labels label.List

// NewLabels numbers the keys from 0, in order. A repeated key keeps its first number, and
// takes no other. A key must not be empty, be longer than 4096 bytes, or hold a tab, a
// line break or a NUL.
func NewLabels(keys ...string) *Labels { return (*Labels)(label.Of(keys...)) }

// Len returns the number of keys.
func (l *Labels) Len() int { return l.list().Len() }

// Key returns the key with the given number, which must be below Len.
func (l *Labels) Key(id uint32) string { return l.list().Key(id) }

// Find returns the number of key, and whether the list has it.
func (l *Labels) Find(key string) (id uint32, ok bool) { return l.list().Find(key) }

func (l *Labels) list() *label.List { return (*label.List)(l) }
