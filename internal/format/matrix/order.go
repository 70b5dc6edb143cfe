package matrix

import (
	"bufio"
	"fmt"
	"io"
	"math"
	"strconv"

	"dmkit/internal/base/label"
	"dmkit/internal/base/textio"
	"dmkit/pkg/triplet"
)

// An Order gives the keys of one axis their places: first the numbers from 1 that
// were declared without names, then the names.
type Order struct {
	numbered int64
	names    label.Dict
}

// Orders joins declarations.
func Orders(shapes []triplet.Shape) (rows, cols *Order) {
	var rowAxes, colAxes []*triplet.Axis
	for _, shape := range shapes {
		rowAxes, colAxes = append(rowAxes, shape.Rows), append(colAxes, shape.Cols)
	}
	return newOrder(rowAxes), newOrder(colAxes)
}

func newOrder(axes []*triplet.Axis) *Order {
	o := &Order{}
	for _, axis := range axes {
		if axis != nil && axis.Names == nil {
			o.numbered = max(o.numbered, axis.Size)
		}
	}
	for _, axis := range axes {
		for i := 0; axis != nil && i < len(axis.Names); i++ {
			o.place(axis.Names[i])
		}
	}
	return o
}

// Len returns the number of places.
func (o *Order) Len() int64 { return o.numbered + int64(o.names.Len()) }

// Find returns the place of key, from 0.
func (o *Order) Find(key string) (at int64, ok bool) {
	if n, ok := label.Integer(key); ok && n >= 1 && n <= o.numbered {
		return n - 1, true
	}
	id, ok := o.names.Find(key)
	return o.numbered + int64(id), ok
}

// place is Find, but it gives a new key the next place.
func (o *Order) place(key string) (at int64, added bool) {
	at, found := o.Find(key)
	if !found {
		id, _ := o.names.Add(key)
		at = o.numbered + int64(id)
	}
	return at, !found
}

// Key returns the key at a place.
func (o *Order) Key(at int64) string {
	if at < o.numbered {
		return strconv.FormatInt(at+1, 10)
	}
	return o.names.Key(uint32(at - o.numbered))
}

// Span returns the places from lo up to hi as a declaration.
func (o *Order) Span(lo, hi int64) *triplet.Axis {
	if lo == 0 && hi <= o.numbered {
		return &triplet.Axis{Size: hi}
	}
	names := []string{}
	for at := lo; at < hi; at++ {
		names = append(names, o.Key(at))
	}
	return triplet.Named(names)
}

func (o *Order) check(what string) error {
	if o.Len() > math.MaxInt32 {
		return fmt.Errorf("%d %s are past the limit of 2^31 for this format; write .tsv or .dmb", o.Len(), what)
	}
	return nil
}

// write lists the keys, one a line.
func (o *Order) write(w io.Writer) error {
	out := bufio.NewWriter(w)
	for at := range o.Len() {
		_, _ = out.Write(append(textio.AppendKey(out.AvailableBuffer(), o.Key(at)), '\n')) // out keeps its error
	}
	return out.Flush()
}
