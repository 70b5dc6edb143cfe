package matrix

import (
	"fmt"
	"strconv"

	"dmkit/internal/base/compress"
	"dmkit/internal/base/textio"
	"dmkit/internal/format/source"
)

// writeText writes a head and then the rows, perhaps compressed.
func (w *Writer) writeText(head []byte, rowCost int64, encode encoder) error {
	out, err := compress.NewWriter(w.Out, w.Compression)
	if err == nil {
		_, err = out.Write(head)
	}
	if err != nil {
		return err
	}
	return w.encodeRows(out, rowCost, encode)
}

func (w *Writer) writeMarket() error {
	field := "integer"
	if w.fractional || w.largest >= 1<<31 { // R reads integers in 32 bits
		field = "real"
	}
	head := fmt.Appendf(nil, "%%%%MatrixMarket matrix coordinate %s general\n%d %d %d\n", field, w.rowOrder.Len(), w.colOrder.Len(), w.entries)
	return w.writeText(head, 1, func(dst []byte, place int64, entries []entry) []byte {
		prefix := append(strconv.AppendInt(make([]byte, 0, 24), place+1, 10), ' ')
		for _, e := range entries {
			dst = append(strconv.AppendInt(append(dst, prefix...), int64(e.place)+1, 10), ' ')
			dst = append(textio.AppendNumber(dst, e.value, w.Digits), '\n')
		}
		return dst
	})
}

func (w *Writer) writeWide() error {
	head, cols := []byte(source.SamplesFirstCorner), w.colOrder.Len()
	for at := range cols {
		head = textio.AppendKey(append(head, '\t'), w.colOrder.Key(at))
	}
	return w.writeText(append(head, '\n'), 1+cols/8, func(dst []byte, place int64, entries []entry) []byte {
		dst = textio.AppendKey(dst, w.rowOrder.Key(place))
		for at := range cols {
			if len(entries) > 0 && int64(entries[0].place) == at {
				dst, entries = textio.AppendNumber(append(dst, '\t'), entries[0].value, w.Digits), entries[1:]
			} else {
				dst = append(dst, "\t0"...)
			}
		}
		return append(dst, '\n')
	})
}
