package triplet

import (
	"strconv"
	"testing"
	"unsafe"
)

func TestSeenRowsMemory(t *testing.T) {
	const rows = 300000
	var ascending, named seenRows
	for i := range rows {
		if !ascending.add(strconv.Itoa(1e12+i+i/1000)) || !named.add("cell"+strconv.Itoa(i)) {
			t.Fatalf("row %d is taken for an old one", i)
		}
	}
	slots := 0
	for _, shard := range named.shards {
		slots += len(shard.slots)
	}
	if size := slots * int(unsafe.Sizeof(fingerprint{})); size > 24*rows || len(ascending.runs) > rows/100 {
		t.Errorf("%d bytes for named rows, %d for ascending ones", size, len(ascending.runs))
	}
	if named.add("cell17") || ascending.add(strconv.Itoa(1e12+5005)) || !ascending.add(strconv.Itoa(1e12+1000)) {
		t.Error("a row that came back was missed, or a gap was taken for a row")
	}
}
