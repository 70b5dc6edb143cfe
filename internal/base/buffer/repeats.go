package buffer

import (
	"errors"
	"math"
)

// maxExact is the largest sum of counts that a float64 is sure to hold exactly.
const maxExact = 1 << 53

// A RepeatSummer sums the entries of a row that share a column. It serves one goroutine.
// The zero value is ready.
type RepeatSummer struct {
	// at[col]-base is one more than the column's place in the current row, if it
	// is positive. Raising base forgets a row without clearing at.
	at   []uint32
	base uint32
}

// Sum adds each repeat to the entry where its column first appeared, moves the
// distinct entries to the front, and returns their number. Columns are below limit.
// After an error the RepeatSummer must not be used again.
func (s *RepeatSummer) Sum(cols []uint32, values []float64, limit int) (kept int, err error) {
	s.at = Extend(s.at, limit)
	if uint64(s.base)+uint64(limit) > math.MaxUint32 {
		clear(s.at)
		s.base = 0
	}
	at := s.at
	base := s.base

	// Until the first repeat nothing moves, and a shorter loop serves.
	kept = markDistinct(at, base, cols)
	for i := kept; i < len(cols); i++ {
		col := cols[i]
		v := values[i]
		if at[col] <= base {
			cols[kept] = col
			values[kept] = v
			kept++
			at[col] = base + uint32(kept)
			continue
		}
		sum := &values[at[col]-base-1]
		if math.Abs(v) > maxExact-math.Abs(*sum) {
			return 0, errors.New("a repeated column adds up past the limit of 2^53; scale the counts down")
		}
		*sum += v
	}
	s.base += uint32(kept)
	return kept, nil
}

// markDistinct marks the columns up to the first repeat, and returns their number.
func markDistinct(at []uint32, base uint32, cols []uint32) int {
	for i, col := range cols {
		if at[col] > base {
			return i
		}
		at[col] = base + uint32(i) + 1
	}
	return len(cols)
}
