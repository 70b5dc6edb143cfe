package convert

import (
	"dmkit/internal/base/advice"
	"dmkit/internal/base/label"
	"dmkit/internal/base/sheet"
	"dmkit/internal/format/steps"
	"dmkit/pkg/triplet"
)

// A checklist ticks off the keys of a list as the input shows them. With a nil list it does nothing.
type checklist struct {
	list  *sheet.KeyList
	found []bool // by the number of the key
}

func newChecklist(list *sheet.KeyList) checklist {
	if list == nil {
		return checklist{}
	}
	return checklist{list, make([]bool, list.Keys.Len())}
}

func (c checklist) tick(key string) {
	if c.list == nil {
		return
	}
	if id, ok := c.list.Keys.Find(key); ok {
		c.found[id] = true
	}
}

// tickDeclared ticks the keys of an axis, which may be nil. They are there even if they have no entries.
func (c checklist) tickDeclared(axis *triplet.Axis) {
	if c.list == nil || axis == nil {
		return
	}
	for _, key := range intersect(axis, keysOf(c.list)).Names {
		c.tick(key)
	}
}

// report tells of the keys that were never ticked. what is "row" or "column".
func (c checklist) report(what string, notes advice.Notes) {
	if c.list == nil {
		return
	}
	if missing := c.list.Unmatched(c.found); len(missing) > 0 {
		notes.Addf("%s: %d of the %d listed keys matched no %s: %s",
			c.list.Name, len(missing), c.list.Len(), what, label.Few(missing, 3))
	}
}

// tickListed returns a Pass that ticks off the keys of its rows and columns.
func tickListed(pass triplet.Pass, rows, cols checklist) triplet.Pass {
	var ticked uint32 // the number of columns
	return steps.InOrder(pass, func(b *triplet.Batch) error {
		rows.tickDeclared(b.Declared.Rows)
		cols.tickDeclared(b.Declared.Cols)
		for i := range b.Rows {
			rows.tick(b.Rows[i].Key)
		}
		for ; int(ticked) < b.Cols.Len(); ticked++ {
			cols.tick(b.Cols.Key(ticked))
		}
		return nil
	})
}

func keysOf(list *sheet.KeyList) *triplet.Labels { return (*triplet.Labels)(list.Keys) }
