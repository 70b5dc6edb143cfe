package sim

import "math/bits"

// An aliasTable draws a column in constant time, by Walker's method. It has a slot for
// each column, and all slots are equally likely.
type aliasTable []aliasSlot

// A slot gives its own column with probability threshold/2⁶⁴, and otherwise the other.
type aliasSlot struct {
	threshold uint64
	other     uint32
}

func newAliasTable(shares []float64) aliasTable {
	table := make(aliasTable, len(shares))
	// A column's mass is its share, in units of one slot.
	mass := make([]float64, len(shares))
	var light, heavy []uint32
	classify := func(j uint32) {
		if mass[j] < 1 {
			light = append(light, j)
		} else {
			heavy = append(heavy, j)
		}
	}
	for j := range uint32(len(shares)) {
		mass[j] = shares[j] * float64(len(shares))
		table[j].other = j // a slot that is never paired gives its own column
		classify(j)
	}

	// A heavy column fills the rest of a light one's slot.
	for len(light) > 0 && len(heavy) > 0 {
		j := light[len(light)-1]
		light = light[:len(light)-1]
		donor := heavy[len(heavy)-1]
		heavy = heavy[:len(heavy)-1]

		table[j] = aliasSlot{threshold: uint64(mass[j]*(1<<63)) << 1, other: donor}
		mass[donor] -= 1 - mass[j]
		classify(donor)
	}
	return table
}

// pick turns 64 random bits into a column. Read as a fraction and multiplied by the
// number of slots, their whole part is the slot, and the remainder chooses within it.
func (t aliasTable) pick(randomBits uint64) uint32 {
	slot, remainder := bits.Mul64(randomBits, uint64(len(t)))
	// In this shape the choice, which cannot be predicted, can compile without a branch.
	col := t[slot].other
	if remainder < t[slot].threshold {
		col = uint32(slot)
	}
	return col
}
