package dmcore

import (
	"fmt"
	"math/rand/v2"
	"reflect"
	"testing"
)

// The halves see their groups in different orders, so that dense groups and those with
// slots are merged in every combination.
func TestManyGroupsTallyAsEachDoesAlone(t *testing.T) {
	const groups = 3 * denseGroups
	must := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	r := rand.New(rand.NewPCG(1, 2))
	halves := [2]*Tally{NewTally(nil), NewTally(nil)}
	alone := map[string]*Tally{}
	for half, tally := range halves {
		for i := range 4 * groups {
			group := fmt.Sprint((i + half*(groups-denseGroups/2)) % groups)
			var cols []uint32
			var counts []float64
			for _, col := range r.Perm(30)[:5] {
				cols = append(cols, uint32(col))
				counts = append(counts, []float64{1, 2, smallCounts + 1, 1 << 40}[r.IntN(4)])
			}
			if alone[group] == nil {
				alone[group] = NewTally(nil)
			}
			must(tally.Add(group, cols, counts))
			must(alone[group].Add(group, cols, counts))
		}
	}
	must(halves[0].Merge(halves[1]))

	name := func(col uint32) string { return fmt.Sprint(col) }
	merged := halves[0].Stats(name).groups
	if len(merged) != groups {
		t.Fatalf("%d groups, want %d", len(merged), groups)
	}
	for _, got := range merged {
		if want := alone[got.name].Stats(name).groups[0]; !reflect.DeepEqual(got, want) {
			t.Errorf("got %v, want %v", got, want)
		}
	}
}
