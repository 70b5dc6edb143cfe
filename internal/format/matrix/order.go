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

// An Order gives the keys of one axis their places, from 0: first the numbers from 1
// that were declared without names, then the names.
type Order struct {
	numbered int64
	names    label.Dict
}

// Orders joins the declarations of a stream. A key keeps the place of its first mention.
func Orders(shapes []triplet.Shape) (rows, cols *Order) {
	var rowAxes, colAxes []*triplet.Axis
	for _, shape := range shapes {
		if shape.Rows != nil {
			rowAxes = append(rowAxes, shape.Rows)
		}
		if shape.Cols != nil {
			colAxes = append(colAxes, shape.Cols)
		}
	}
	return newOrder(rowAxes), newOrder(colAxes)
}

func newOrder(axes []*triplet.Axis) *Order {
	o := &Order{}
	for _, axis := range axes {
		if axis.Names == nil {
			o.numbered = max(o.numbered, axis.Size)
		}
	}
	for _, axis := range axes {
		for _, name := range axis.Names {
			o.place(name)
		}
	}
	return o
}

// Len returns the number of places.
func (o *Order) Len() int64 { return o.numbered + int64(o.names.Len()) }

// Find returns the place of key, and whether it has one.
func (o *Order) Find(key string) (int64, bool) {
	n, isInteger := label.Integer(key)
	if isInteger && n >= 1 && n <= o.numbered {
		return n - 1, true
	}
	id, ok := o.names.Find(key)
	return o.numbered + int64(id), ok
}

// place is Find, but it gives a new key the next place.
func (o *Order) place(key string) int64 {
	if place, ok := o.Find(key); ok {
		return place
	}
	id, _ := o.names.Add(key)
	return o.numbered + int64(id)
}

// Key returns the key at a place.
func (o *Order) Key(place int64) string {
	if place < o.numbered {
		return strconv.FormatInt(place+1, 10)
	}
	return o.names.Key(uint32(place - o.numbered))
}

// Span returns the places from lo up to hi as a declaration.
func (o *Order) Span(lo, hi int64) *triplet.Axis {
	if lo == 0 && hi <= o.numbered {
		return &triplet.Axis{Size: hi}
	}
	names := []string{} // not nil, which would declare numbers
	for place := lo; place < hi; place++ {
		names = append(names, o.Key(place))
	}
	return triplet.Named(names)
}

// checkLen refuses more places than an index of 32 bits holds. what names them, in the plural.
func (o *Order) checkLen(what string) error {
	if o.Len() > math.MaxInt32 {
		return fmt.Errorf("%d %s are past the limit of 2^31 for this format; write .tsv or .dmb", o.Len(), what)
	}
	return nil
}

// WriteKeys lists the keys, one a line.
func (o *Order) WriteKeys(w io.Writer) error {
	out := bufio.NewWriter(w)
	for place := range o.Len() {
		line := textio.AppendKey(out.AvailableBuffer(), o.Key(place))
		line = append(line, '\n')
		_, _ = out.Write(line) // out keeps its error
	}
	return out.Flush()
}
