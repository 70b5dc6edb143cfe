package triplet

import (
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"math"
	"strconv"

	"dmkit/internal/base/advice"
	"dmkit/internal/base/buffer"
	"dmkit/internal/base/fileio"
	"dmkit/internal/base/label"
	"dmkit/internal/base/textio"
)

var (
	errCut     = errors.New("the packed stream is cut short; copy or make it again")
	errDamaged = errors.New("the packed stream is damaged; copy or make it again")
)

// A packedSource reads packed streams, one or several joined by cat.
type packedSource struct {
	stream *Stream
	file   *fileio.Input

	offset  int64
	inside  bool   // between a magic number and its end record
	records uint32 // since the magic number
	book    codebook
	ids     []uint32 // from column code to number plus one
}

func (s *packedSource) describe() string { return "packed stream" }
func (s *packedSource) end() error       { return nil }

func (s *packedSource) settle(p *piece) error {
	if p.err != nil {
		return fmt.Errorf("%s: byte %d: %w", s.file.Name, p.offset, p.err)
	}
	return nil
}

// read takes in records up to the next block or shape.
func (s *packedSource) read(p *piece) error {
	if s.stream.opts.Transpose {
		return advice.Errorf(advice.TransposePacked, "%s: a packed stream is grouped by row", s.file.Name).On(s.file.Name)
	}
	for p.declared == (Shape{}) && p.err == nil {
		if _, err := s.file.Peek(1); err == io.EOF && !s.inside {
			return io.EOF
		}
		p.offset = s.offset
		var kind byte
		if kind, p.err = s.readRecord(p); p.err == nil && kind == blockRecord {
			p.codes = s.ids
			return nil
		}
		if p.err == nil {
			p.err = s.apply(kind, p)
		}
		p.raw = p.raw[:0]
	}
	return nil
}

// fill reads n bytes into p.raw, which grows only as they arrive.
func (s *packedSource) fill(p *piece, n uint64) error {
	for p.raw = p.raw[:0]; n > 0; {
		step := int(min(n, 1<<20))
		p.raw = buffer.Grow(p.raw, step+groupRoom)
		got, err := io.ReadFull(s.file, p.raw[len(p.raw):len(p.raw)+step])
		if err == io.EOF || errors.Is(err, io.ErrUnexpectedEOF) {
			return errCut
		} else if err != nil {
			return fileio.Cause(err)
		}
		p.raw, n, s.offset = p.raw[:len(p.raw)+got], n-uint64(got), s.offset+int64(got)
	}
	return nil
}

// readRecord leaves a record's payload and checksum in p.raw.
func (s *packedSource) readRecord(p *piece) (kind byte, err error) {
	if !s.inside {
		if err := s.fill(p, uint64(len(fileio.PackedMagic))); err != nil {
			return 0, err
		}
		if string(p.raw) != fileio.PackedMagic {
			return 0, errDamaged
		}
		s.inside, s.records, s.book, s.ids = true, 0, codebook{}, nil
	}
	if err := s.fill(p, recordHeadSize); err != nil {
		return 0, err
	}
	kind, length := p.raw[0], load(p.raw[1:])
	if binary.LittleEndian.Uint32(p.raw[9:]) != headChecksum(p.raw, s.records) || length > math.MaxInt64 || (kind == versionRecord) != (s.records == 0) {
		return 0, errDamaged
	}
	s.records++
	return kind, s.fill(p, length+checksumSize)
}

// verified returns the payload of a record, bad if its checksum fails.
func verified(raw []byte) payload {
	body := raw[:len(raw)-checksumSize]
	if crc32.Checksum(body, castagnoli) != binary.LittleEndian.Uint32(raw[len(body):]) {
		return payload{bad: true}
	}
	return payload{rest: body}
}

// apply acts on any record but a block.
func (s *packedSource) apply(kind byte, p *piece) error {
	in := verified(p.raw)
	switch kind {
	case versionRecord:
		if version := in.uvarint(); !in.bad && version != packedVersion {
			return fmt.Errorf("version %d of the packed stream is newer than this program; upgrade dmkit", version)
		}
	case shapeRecord:
		p.declared = Shape{in.axis(), in.axis()}
	case columnsRecord:
		for name := []byte(nil); len(in.rest) > 0; {
			if name = in.name(name); in.bad {
				break
			}
			key := label.View(name)
			code := int(s.book.next(key))
			id, _ := s.stream.cols.Add(key)
			s.ids = buffer.Extend(s.ids, code+1)
			s.ids[code] = id + 1
		}
	case endRecord:
		s.inside = false
	default:
		return errDamaged
	}
	if in.bad || len(in.rest) > 0 {
		return errDamaged
	}
	return nil
}

func (p *payload) axis() *Axis {
	switch p.uvarint() {
	case undeclaredAxis:
	case numberedAxis:
		return &Axis{Size: int64(p.uvarint() & math.MaxInt64)}
	case namedAxis:
		names := []string{}
		for n, name := p.uvarint(), []byte(nil); n > 0 && !p.bad; n-- {
			name = p.name(name)
			names = append(names, string(name))
		}
		return Named(names)
	default:
		p.bad = true
	}
	return nil
}

func (s *packedSource) decode(p *piece) {
	if len(p.raw) == 0 {
		return
	}
	if p.err = decodeBlock(p, !s.stream.opts.Reals); p.err != nil {
		p.starts = p.starts[:0]
	}
}

func decodeBlock(p *piece, counts bool) error {
	in := verified(p.raw)
	most := uint64(len(in.rest)) * groupSize // each group takes at least a byte
	var entries uint64
	for rows := in.uvarint(); rows > 0 && !in.bad; rows-- {
		p.startRow(in.key(), int(entries), 0)
		if entries += min(in.uvarint(), most+1); entries > most {
			return errDamaged
		}
	}
	if in.bad {
		return errDamaged
	}
	padded := (int(entries) + groupSize - 1) &^ (groupSize - 1)
	p.cols, p.values = buffer.Grow(p.cols, padded)[:entries], buffer.Grow(p.values, padded)[:entries]
	in.columns(p.cols[:padded], p.codes)

	allCounts := false
	switch in.uvarint() {
	case wholeValues:
		allCounts = in.wholes(p.values[:padded])
	case float32Values:
		for i, raw := 0, in.take(4*entries); len(raw) >= 4; i, raw = i+1, raw[4:] {
			p.values[i] = float64(math.Float32frombits(binary.LittleEndian.Uint32(raw)))
		}
	case float64Values:
		for i, raw := 0, in.take(8*entries); len(raw) >= 8; i, raw = i+1, raw[8:] {
			p.values[i] = math.Float64frombits(load(raw))
		}
	default:
		return errDamaged
	}
	if in.bad || len(in.rest) > 0 {
		return errDamaged
	}
	if allCounts {
		return nil
	}
	return p.checkValues(counts)
}

// columns undoes the zigzag differences of the column codes.
func (p *payload) columns(cols, ids []uint32) {
	var g group
	var code uint32
	for ; len(cols) > 0; cols = cols[groupSize:] {
		p.unpack(&g)
		out := (*[groupSize]uint32)(cols)
		for i, zigzag := range &g {
			code += uint32(zigzag>>1) ^ -uint32(zigzag&1)
			if uint64(code) >= uint64(len(ids)) || ids[code] == 0 {
				p.bad = true
				return
			}
			out[i] = ids[code] - 1
		}
	}
}

// wholes reads values that are stored less one, and reports whether all are
// surely within the limit of a count.
func (p *payload) wholes(values []float64) bool {
	var g group
	var all uint64
	for ; len(values) > 0; values = values[groupSize:] {
		p.unpack(&g)
		out := (*[groupSize]float64)(values)
		for i, v := range &g {
			all |= v
			out[i] = float64(int64(v + 1))
		}
	}
	return all < textio.MaxCount
}

// checkValues refuses what is not finite. For counts it refuses all else too, and drops zeros.
func (p *piece) checkValues(counts bool) error {
	kept, row := 0, 0
	for i, v := range p.values {
		for ; row < len(p.starts) && p.starts[row].entry == i; row++ {
			p.starts[row].entry = kept
		}
		switch {
		case v-v != 0:
			return errDamaged
		case counts && !textio.IsCount(v):
			return textio.NotCount(strconv.FormatFloat(v, 'g', textio.DefaultDigits, 64), v)
		case v != 0 || !counts:
			p.cols[kept], p.values[kept] = p.cols[i], v
			kept++
		}
	}
	for ; row < len(p.starts); row++ {
		p.starts[row].entry = kept
	}
	p.cols, p.values = p.cols[:kept], p.values[:kept]
	return nil
}
