package triplet

import (
	"math/rand/v2"
	"slices"
	"testing"
)

// readable returns a payload with the room after it that a group needs.
func readable(packed []byte) *payload { return &payload{rest: slices.Grow(packed, groupRoom+1)} }

func TestWholesAtEveryWidth(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for width := range uint(53) {
		var g group
		var want [groupSize]float64
		for i := range g {
			g[i] = r.Uint64N(1 << width)
			want[i] = float64(g[i] + 1)
		}
		var got [groupSize]float64
		in := readable(g.appendTo(nil, width))
		in.wholes(got[:])
		if got != want || !in.isFullyRead() {
			t.Errorf("width %d: got %v, want %v", width, got, want)
		}
	}
}

func TestColumnsAtEveryWidth(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 4))
	for _, first := range []uint32{0, firstNamedCode} {
		for width := range 26 {
			var table codeTable
			var codes, cols []uint32
			for _, offset := range slices.Compact([]uint32{0, 1 << width / 3, 1 << width / 2, 1<<width - 1}) {
				table.set(first+offset, uint32(len(codes)))
				codes = append(codes, first+offset)
			}
			for range 3 * groupSize {
				cols = append(cols, r.Uint32N(uint32(len(codes))))
			}
			got := make([]uint32, len(cols))
			in := readable(appendColumns(nil, cols, codes))
			in.columns(got, &table)
			if !slices.Equal(got, cols) || !in.isFullyRead() {
				t.Errorf("codes %v: got %v, want %v", codes, got, cols)
			}

			// Below the table, above it, and in a gap of it.
			for _, undefined := range []uint32{first - 1, first + 1<<width, first + 1<<width/5} {
				if slices.Contains(codes, undefined) {
					continue
				}
				bad := slices.Clone(cols)
				bad[r.IntN(len(bad))] = uint32(len(codes))
				in = readable(appendColumns(nil, bad, append(codes[:len(codes):len(codes)], undefined)))
				in.columns(got, &table)
				if !in.bad {
					t.Errorf("codes %v: %d is taken for one of them", codes, undefined)
				}
			}
		}
	}
}
