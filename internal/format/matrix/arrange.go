package matrix

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"dmkit/internal/base/label"
	"dmkit/internal/format/h5ad"
	"dmkit/pkg/triplet"
)

// An undeclaredKey is the first key of an axis that no shape has.
type undeclaredKey struct {
	axis string // "row" or "column"
	key  string
}

// arrange gives every row and column its place, and sorts the rows by it. The declared
// keys come first, and any others follow in order of appearance.
func (w *Writer) arrange() error {
	w.rowOrder, w.colOrder = Orders(w.declared)
	if w.opts.Into != nil {
		if err := w.takeTargetOrder(); err != nil {
			return err
		}
	}
	declaredRows := w.rowOrder.Len()
	declaredCols := w.colOrder.Len()
	w.placeRows()
	w.placeCols()

	var undeclared []undeclaredKey
	if w.rowOrder.Len() > declaredRows {
		undeclared = append(undeclared, undeclaredKey{axis: "row", key: w.rowOrder.Key(declaredRows)})
	}
	if w.colOrder.Len() > declaredCols {
		undeclared = append(undeclared, undeclaredKey{axis: "column", key: w.colOrder.Key(declaredCols)})
	}
	if err := w.reportUndeclared(undeclared); err != nil {
		return err
	}
	if err := w.rowOrder.checkLen("rows"); err != nil {
		return err
	}
	if err := w.colOrder.checkLen("columns"); err != nil {
		return err
	}
	return w.checkEmptiness()
}

// takeTargetOrder requires the stream to have had the rows of the Target, with entries or without.
func (w *Writer) takeTargetOrder() error {
	into := w.opts.Into
	var rows label.Dict
	for _, key := range into.Rows {
		if _, declared := w.rowOrder.Find(key); declared {
			rows.Add(key)
		}
	}
	for _, row := range w.rows {
		rows.Add(row.key)
	}
	if _, err := into.Places(rows.List()); err != nil {
		return err
	}
	w.rowOrder, w.colOrder = OrdersOf(into)
	return nil
}

// OrdersOf returns those of a Target.
func OrdersOf(t *h5ad.Target) (rows, cols *Order) {
	return Orders([]triplet.Shape{{Rows: triplet.Named(t.Rows), Cols: triplet.Named(t.Cols)}})
}

func (w *Writer) placeRows() {
	for i := range w.rows {
		w.rows[i].place = w.rowOrder.place(w.rows[i].key)
	}
	slices.SortFunc(w.rows, func(a, b spooledRow) int { return cmp.Compare(a.place, b.place) })
}

func (w *Writer) placeCols() {
	w.colPlaces = make([]uint32, len(w.used))
	for col, used := range w.used {
		if used {
			w.colPlaces[col] = uint32(w.colOrder.place(w.cols.Key(uint32(col))))
		}
	}
}

// reportUndeclared refuses keys that Like lacks. Without Like, it warns of their order.
func (w *Writer) reportUndeclared(undeclared []undeclaredKey) error {
	if len(undeclared) == 0 {
		return nil
	}
	if w.opts.Into != nil {
		return fmt.Errorf("%s has no feature %.60q; name the features as its var does, with --names or without",
			w.opts.Into.Name, undeclared[0].key)
	}
	if w.opts.Like != nil {
		first := undeclared[0]
		return fmt.Errorf("%s has no %s %.60q; give --like a file with the same rows and columns, such as a .dmb "+
			"copy of the counts", w.opts.LikeName, first.axis, first.key)
	}
	if w.opts.Format == Wide { // which shows its keys
		return nil
	}
	var axes []string
	for _, u := range undeclared {
		axes = append(axes, u.axis+"s")
	}
	w.opts.Notes.Addf("%s: warning: this matrix will not line up with the original: the input declares no order, so "+
		"the %s are in order of appearance; "+
		"--like FILE takes the order from the original, and so does a pipe with --to dmb",
		w.opts.Name, strings.Join(axes, " and "))
	return nil
}
