package pipeline

import "testing"

func TestStoredRowsComeBackInAnyOrder(t *testing.T) {
	store, err := StoreRows(rows("a x 1,a y 2,b y 3,c x 5,c z 4"))
	if err != nil {
		t.Fatal(err)
	}
	defer store.Close()
	equal(t, store.Totals, []float64{3, 3, 9})
	pass := store.Rows([]int{2, 0})
	for range 2 {
		equal(t, list(pass), "c x 5,c z 4,a x 1,a y 2")
	}
}
