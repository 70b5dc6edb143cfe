package triplet

import (
	"encoding/binary"
	"math"
	"strconv"

	"dmkit/internal/base/buffer"
	"dmkit/internal/base/textio"
)

// decodeBlock turns the block in p.raw into entries. counts refuses any other value.
func (p *piece) decodeBlock(counts bool) error {
	in := verified(p.raw)
	entries, ok := p.decodeRows(&in)
	if !ok {
		return errDamaged
	}
	padded := (entries + groupSize - 1) &^ (groupSize - 1) // whole groups are unpacked
	p.cols = buffer.Grow(p.cols, padded)[:entries]
	p.values = buffer.Grow(p.values, padded)[:entries]
	in.columns(p.cols[:padded], &p.codes)

	allCounts := false
	encoding := in.uvarint()
	switch encoding {
	case wholeValues:
		allCounts = in.wholes(p.values[:padded])
	case float32Values:
		in.float32s(p.values)
	case float64Values:
		in.float64s(p.values)
	default:
		return errDamaged
	}
	if !in.isFullyRead() {
		return errDamaged
	}
	if allCounts {
		return nil
	}
	return p.checkValues(counts)
}

// decodeRows reads the keys and lengths of a block's rows, and returns the sum of the lengths.
func (p *piece) decodeRows(in *payload) (entries int, ok bool) {
	most := uint64(len(in.rest)) * groupSize // each group takes at least a byte
	var sum uint64
	rows := in.uvarint()
	for range rows {
		key := in.key()
		length := in.uvarint()
		if in.bad || length > most-sum {
			return 0, false
		}
		p.startRow(key, int(sum), 0)
		sum += length
	}
	return int(sum), !in.bad
}

// columns fills cols, a whole number of groups, from the zigzag differences of their codes.
func (p *payload) columns(cols []uint32, codes *codeTable) {
	var g group
	var code uint32
	for ; len(cols) > 0; cols = cols[groupSize:] {
		out := (*[groupSize]uint32)(cols)
		done := p.vectorColumns(out, &code, codes)
		if done {
			continue
		}
		p.unpack(&g)
		for i, zigzag := range &g {
			code += uint32(zigzag>>1) ^ -uint32(zigzag&1)
			id, known := codes.find(code)
			if !known {
				p.fail()
				return
			}
			out[i] = id
		}
	}
}

// wholes fills values, a whole number of groups, from integers that are each a value minus
// one. It reports whether all are surely within the limit of a count.
func (p *payload) wholes(values []float64) bool {
	var g group
	var allBits uint64
	for ; len(values) > 0; values = values[groupSize:] {
		out := (*[groupSize]float64)(values)
		done := p.vectorWholes(out) // these are narrow, and so within the limit
		if done {
			continue
		}
		p.unpack(&g)
		for i, v := range &g {
			allBits |= v
			out[i] = float64(int64(v + 1)) // a signed conversion is one instruction
		}
	}
	return allBits < textio.MaxCount
}

func (p *payload) float32s(values []float64) {
	raw := p.take(4 * uint64(len(values)))
	for i := 0; len(raw) >= 4; i++ {
		values[i] = float64(math.Float32frombits(binary.LittleEndian.Uint32(raw)))
		raw = raw[4:]
	}
}

func (p *payload) float64s(values []float64) {
	raw := p.take(8 * uint64(len(values)))
	for i := 0; len(raw) >= 8; i++ {
		values[i] = math.Float64frombits(binary.LittleEndian.Uint64(raw))
		raw = raw[8:]
	}
}

// isFinite takes one subtraction, where math.IsNaN and math.IsInf take three comparisons.
func isFinite(v float64) bool { return v-v == 0 }

// checkValues refuses what is not finite. With counts it refuses all that is not a count,
// and drops zeros, moving the starts of the rows to match.
func (p *piece) checkValues(counts bool) error {
	kept := 0
	row := 0
	for i, v := range p.values {
		for ; row < len(p.starts) && p.starts[row].entry == i; row++ {
			p.starts[row].entry = kept
		}
		switch {
		case !isFinite(v):
			return errDamaged
		case counts && !textio.IsCount(v):
			return textio.NotCount(strconv.FormatFloat(v, 'g', textio.DefaultDigits, 64), v)
		case v != 0 || !counts:
			p.cols[kept] = p.cols[i]
			p.values[kept] = v
			kept++
		}
	}
	for ; row < len(p.starts); row++ {
		p.starts[row].entry = kept
	}
	p.cols = p.cols[:kept]
	p.values = p.values[:kept]
	return nil
}
