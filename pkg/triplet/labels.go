package triplet

import "dmkit/internal/base/label"

// Labels is an unchanging numbered list of distinct keys, such as the names of a
// stream's columns. It is safe for concurrent use.
type Labels label.List

// NewLabels numbers the distinct keys from 0. A key is not empty, has at most 4096
// bytes, and holds no tab, line break or NUL.
func NewLabels(keys ...string) *Labels { return (*Labels)(label.Of(keys...)) }

// Len returns the number of keys.
func (l *Labels) Len() int { return l.list().Len() }

// Key returns the key with the given number, which is below Len.
func (l *Labels) Key(id uint32) string { return l.list().Key(id) }

// Find returns the number of key, and whether the list has it.
func (l *Labels) Find(key string) (id uint32, ok bool) { return l.list().Find(key) }

func (l *Labels) list() *label.List { return (*label.List)(l) }
