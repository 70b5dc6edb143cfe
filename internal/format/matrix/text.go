package matrix

import (
	"fmt"
	"math"
	"strconv"

	"dmkit/internal/base/compress"
	"dmkit/internal/base/textio"
	"dmkit/internal/format/source"
)

// writeText writes a head and then the rows, perhaps compressed.
func (w *Writer) writeText(head []byte, rowCost int64, encode encoder) error {
	out, err := compress.NewWriter(w.opts.Out, w.opts.Compression)
	if err != nil {
		return err
	}
	_, err = out.Write(head)
	if err != nil {
		return err
	}
	return w.encodeRows(out, rowCost, encode)
}

func (w *Writer) writeMarket() error {
	field := "integer"
	if w.nonCounts || w.largest > math.MaxInt32 { // R reads integers in 32 bits
		field = "real"
	}
	head := fmt.Appendf(nil, "%%%%MatrixMarket matrix coordinate %s general\n", field)
	head = fmt.Appendf(head, "%d %d %d\n", w.rowOrder.Len(), w.colOrder.Len(), w.entries)
	return w.writeText(head, skipEmptyRows, w.appendMarketRow)
}

// appendMarketRow is the encoder of Matrix Market, which numbers from 1.
func (w *Writer) appendMarketRow(dst []byte, place int64, entries []entry) []byte {
	var room [24]byte // for any int64 and a space, on the stack
	prefix := strconv.AppendInt(room[:0], place+1, 10)
	prefix = append(prefix, ' ')
	for _, e := range entries {
		dst = append(dst, prefix...)
		dst = strconv.AppendInt(dst, int64(e.place)+1, 10)
		dst = append(dst, ' ')
		dst = textio.AppendNumber(dst, e.value, w.opts.Digits)
		dst = append(dst, '\n')
	}
	return dst
}

func (w *Writer) writeWide() error {
	// A zero is only copied, not formatted, so several are reckoned as one entry.
	const zerosPerEntry = 8

	cols := w.colOrder.Len()
	head := []byte(source.SamplesFirstCorner)
	for place := range cols {
		head = append(head, '\t')
		head = textio.AppendKey(head, w.colOrder.Key(place))
	}
	head = append(head, '\n')
	return w.writeText(head, sparseRowCost+cols/zerosPerEntry, w.appendWideRow)
}

// appendWideRow is the encoder of a dense table.
func (w *Writer) appendWideRow(dst []byte, place int64, entries []entry) []byte {
	dst = textio.AppendKey(dst, w.rowOrder.Key(place))
	for col := range w.colOrder.Len() {
		if len(entries) == 0 || int64(entries[0].place) != col {
			dst = append(dst, "\t0"...)
			continue
		}
		dst = append(dst, '\t')
		dst = textio.AppendNumber(dst, entries[0].value, w.opts.Digits)
		entries = entries[1:]
	}
	return append(dst, '\n')
}
