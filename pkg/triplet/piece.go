package triplet

// A piece is a stretch of one file, as bytes and then as entries.
type piece struct {
	raw      []byte
	declared Shape

	cols   []uint32
	values []float64
	keys   []byte // the row keys, end to end
	starts []rowStart
	built  []Row

	// The first fault. Entries before it are still checked, so that the earliest
	// fault in the file is the one reported.
	err error

	text        textState
	linesBefore int64 // in the file, once settled

	offset int64    // of a packed record
	codes  []uint32 // from its column codes to numbers plus one
}

type rowStart struct{ key, entry, line int }

func (p *piece) reset() {
	p.cols, p.values, p.keys, p.starts = p.cols[:0], p.values[:0], p.keys[:0], p.starts[:0]
	p.raw, p.declared, p.err, p.linesBefore = p.raw[:0], Shape{}, nil, 0
	p.text.lost = 0
}

// startRow begins a row at the given entry, unless key is that of the current row.
func (p *piece) startRow(key []byte, entry, line int) {
	if n := len(p.starts); n > 0 && string(p.keys[p.starts[n-1].key:]) == string(key) {
		return
	}
	p.starts = append(p.starts, rowStart{len(p.keys), entry, line})
	p.keys = append(p.keys, key...)
}

// rows cuts the entries into rows. Their keys share one string.
func (p *piece) rows(file *string) []Row {
	keys := string(p.keys)
	p.built = p.built[:0]
	for i, start := range p.starts {
		end := rowStart{key: len(keys), entry: len(p.cols)}
		if i+1 < len(p.starts) {
			end = p.starts[i+1]
		}
		p.built = append(p.built, Row{
			Key:    keys[start.key:end.key],
			Cols:   p.cols[start.entry:end.entry:end.entry],
			Values: p.values[start.entry:end.entry:end.entry],
			file:   file,
			line:   int64(start.line),
		})
	}
	return p.built
}
