// Package treebuild builds trees from lists, taxonomies, coordinates and counts.
package treebuild

import (
	"bytes"
	"fmt"

	"dmkit/internal/base/label"
)

// A tipSet holds the names of a tree's tips, in the order in which they came.
type tipSet struct{ label.Dict }

// admit adds a name, unless it is no valid key or is there already.
func (t *tipSet) admit(name string) error {
	if err := label.Check(name); err != nil {
		return err
	}
	_, added := t.Add(name)
	if !added {
		return fmt.Errorf("%.60q is listed twice; keep one line for it", name)
	}
	return nil
}

// isComment reports whether a line of a table starts with #, or is the fence of one pasted from Markdown.
func isComment(fields [][]byte) bool {
	return bytes.HasPrefix(fields[0], []byte("#")) || bytes.HasPrefix(fields[0], []byte("```"))
}

func shortLineError(fields int) error {
	return fmt.Errorf("the line has only %d fields; complete or remove it", fields)
}
