package pca

import (
	"io"
	"slices"

	"dmkit/internal/base/fileio"
	"dmkit/internal/base/parallel"
)

// A visitor is one goroutine's share of passes over a spool. It is kept from pass to pass, with its buffers.
type visitor[F precision] interface {
	// load returns the tile to read into.
	load() *tile[F]
	// begin sees the whole tile, at the same time as other visitors see theirs.
	begin()
	// addColumns adds the tile's columns from lo up to hi to sums that all visitors share.
	// No other visitor has those columns meanwhile, and all earlier tiles have been added.
	addColumns(lo, hi int)
}

// each reads every tile once. It asks for the visitors from 0 up, and may ask for
// more or fewer than in the pass before.
func (s *spool[F]) each(visitor func(id int) visitor[F], advance func(tiles int64)) error {
	gates := make([]parallel.Gate, len(s.stripeEnds)+1)
	rest := s.extents
	return parallel.Map(parallel.Workers(), func(id int) parallel.Worker {
		v := visitor(id)
		var at *extent
		var view fileio.View
		take := func() error {
			if len(rest) == 0 {
				return io.EOF
			}
			at = rest[0]
			rest = rest[1:]
			return nil
		}
		work := func(turn parallel.Turn) error {
			defer advance(1)
			defer view.Close()
			stored, err := view.Show(s.file, at.offset, at.size)
			if err != nil {
				return err
			}
			v.load().setParts(stored, at)
			v.begin()
			return s.addStripes(v, turn, gates)
		}
		return parallel.Worker{Take: take, Work: work}
	})
}

// addStripes takes a tile through the gate of each stripe. So goroutines add to different
// stripes at once, while every sum keeps the order of the rows.
func (s *spool[F]) addStripes(v visitor[F], turn parallel.Turn, gates []parallel.Gate) error {
	cols := v.load().cols
	lo := 0
	for stripe := range gates {
		hi := len(cols)
		if stripe < len(s.stripeEnds) {
			hi, _ = slices.BinarySearch(cols, s.stripeEnds[stripe])
		}
		err := turn.Do(&gates[stripe], func() error {
			v.addColumns(lo, hi)
			return nil
		})
		if err != nil {
			return err
		}
		lo = hi
	}
	return nil
}
