package triplet

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"

	"dmkit/internal/base/advice"
	"dmkit/internal/base/buffer"
	"dmkit/internal/base/fileio"
	"dmkit/internal/base/label"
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
	codes   codeTable
}

func (s *packedSource) describe() string { return "packed stream" }

// end has nothing to check, since read fails without an end record.
func (s *packedSource) end() error { return nil }

// read takes in records up to the next block or shape. It leaves a block in p.raw.
func (s *packedSource) read(p *piece) error {
	if s.stream.opts.Transpose {
		err := advice.Errorf(advice.TransposePacked, "%s: a packed stream is grouped by row", s.file.Name)
		return err.On(s.file.Name)
	}
	for !p.declared.isDeclared() && p.err == nil {
		_, err := s.file.Peek(1) // any other error comes again
		if err == io.EOF && !s.inside {
			return io.EOF
		}
		p.offset = s.offset
		kind, err := s.readRecord(p)
		switch {
		case err != nil:
			p.err = err
		case kind == blockRecord:
			p.codes = s.codes
			return nil
		default:
			p.err = s.apply(kind, p)
		}
		p.raw = p.raw[:0]
	}
	return nil
}

func (s *packedSource) decode(p *piece) {
	if len(p.raw) == 0 {
		return
	}
	p.err = p.decodeBlock(!s.stream.opts.Reals)
	if p.err != nil {
		p.starts = p.starts[:0]
	}
}

func (s *packedSource) settle(p *piece) error {
	if p.err != nil {
		return fmt.Errorf("%s: byte %d: %w", s.file.Name, p.offset, p.err)
	}
	return nil
}

// fill reads n bytes into p.raw, with groupRoom to spare. The buffer grows only as they
// arrive, so a false length allocates little.
func (s *packedSource) fill(p *piece, n uint64) error {
	const largestStep = 1 << 20
	p.raw = p.raw[:0]
	for n > 0 {
		step := int(min(n, largestStep))
		end := len(p.raw) + step
		p.raw = buffer.Grow(p.raw, step+groupRoom)
		_, err := io.ReadFull(s.file, p.raw[len(p.raw):end])
		if err == io.EOF || errors.Is(err, io.ErrUnexpectedEOF) {
			return errCut
		}
		if err != nil {
			return fileio.Cause(err)
		}
		p.raw = p.raw[:end]
		s.offset += int64(step)
		n -= uint64(step)
	}
	return nil
}

// readMagic begins a stream, which has codes of its own.
func (s *packedSource) readMagic(p *piece) error {
	if err := s.fill(p, uint64(len(fileio.PackedMagic))); err != nil {
		return err
	}
	if string(p.raw) != fileio.PackedMagic {
		return errDamaged
	}
	s.inside = true
	s.records = 0
	s.book = codebook{}
	s.codes = codeTable{}
	return nil
}

// readRecord leaves a record's payload and checksum in p.raw.
func (s *packedSource) readRecord(p *piece) (kind byte, err error) {
	if !s.inside {
		if err := s.readMagic(p); err != nil {
			return 0, err
		}
	}
	if err := s.fill(p, recordHeadSize); err != nil {
		return 0, err
	}
	head := p.raw
	kind = head[0]
	length := binary.LittleEndian.Uint64(head[lengthOffset:])
	intact := binary.LittleEndian.Uint32(head[checksumOffset:]) == headChecksum(head, s.records)
	inPlace := (kind == versionRecord) == (s.records == 0) // the version comes first, and only there
	if !intact || !inPlace || length > math.MaxInt64 {
		return 0, errDamaged
	}
	s.records++
	return kind, s.fill(p, length+checksumSize)
}

// apply acts on any record but a block.
func (s *packedSource) apply(kind byte, p *piece) error {
	in := verified(p.raw)
	switch kind {
	case versionRecord:
		version := in.uvarint()
		if !in.bad && version != packedVersion {
			return fmt.Errorf("version %d of the packed stream is newer than this program; upgrade dmkit", version)
		}
	case shapeRecord:
		p.declared.Rows = in.axis()
		p.declared.Cols = in.axis()
	case columnsRecord:
		s.defineColumns(&in)
	case endRecord:
		s.inside = false
	default:
		return errDamaged
	}
	if !in.isFullyRead() {
		return errDamaged
	}
	return nil
}

func (s *packedSource) defineColumns(in *payload) {
	var name []byte
	for len(in.rest) > 0 {
		name = in.name(name)
		if in.bad {
			return
		}
		key := label.View(name)
		id, _ := s.stream.cols.Add(key)
		s.codes.set(s.book.next(key), id)
	}
}
