package triplet_test

import (
	"fmt"
	"io"
	"strings"
	"testing"

	. "dmkit/internal/testkit"
	"dmkit/pkg/triplet"
)

// numberedRows is long enough for many batches. Row i has the count i+1 in the column "c<i mod 7>".
func numberedRows(rows int) string {
	var text strings.Builder
	for i := range rows {
		fmt.Fprintf(&text, "r%d\tc%d\t%d\n", i, i%7, i+1)
	}
	return text.String()
}

func scannerOf(r io.Reader) *triplet.Scanner {
	return triplet.NewScanner(Must(triplet.NewStream("in", r, nil, triplet.Options{})).Each)
}

func TestScannerGivesEveryRowInOrder(t *testing.T) {
	const want = 100_000
	rows := scannerOf(strings.NewReader(numberedRows(want)))
	n := 0
	for ; rows.Scan(); n++ {
		row := rows.Row()
		got := fmt.Sprint(row.Key, " ", rows.Cols().Key(row.Cols[0]), " ", int(row.Values[0]))
		if got != fmt.Sprintf("r%d c%d %d", n, n%7, n+1) {
			t.Fatalf("row %d is %s", n, got)
		}
	}
	if n != want || rows.Err() != nil {
		t.Fatalf("%d rows, and the error %v", n, rows.Err())
	}
	if rows.Scan() || rows.Row() != nil || rows.Cols() != nil || rows.Close() != nil {
		t.Error("there is more after the end")
	}
}

func TestScannerReportsAFault(t *testing.T) {
	rows := scannerOf(strings.NewReader(numberedRows(50_000) + "last\tc1\t0.5\n"))
	for rows.Scan() {
		if rows.Row().Key == "last" {
			t.Error("the faulty row was handed out")
		}
	}
	if err := rows.Close(); err == nil || err != rows.Err() || !strings.HasPrefix(err.Error(), "in:50001: ") {
		t.Errorf("the error is %v", err)
	}
}

func TestScannerStopsItsPassOnAStalledPipe(t *testing.T) {
	stalled, w := io.Pipe()
	defer func() { _ = w.Close() }()
	stream := Must(triplet.NewStream("in", io.MultiReader(strings.NewReader(numberedRows(100_000)), stalled), nil, triplet.Options{}))
	ended := false
	rows := triplet.NewScanner(func(newWorker func() triplet.Worker) error {
		defer func() { ended = true }()
		return stream.Each(newWorker)
	})
	if !rows.Scan() {
		t.Fatal(rows.Err())
	}
	if err := rows.Close(); err != nil || !ended || rows.Scan() {
		t.Errorf("after Close: the error is %v, and the pass has ended: %v", err, ended)
	}
}

func TestScannerClosedAtOnceRunsNothing(t *testing.T) {
	rows := triplet.NewScanner(func(func() triplet.Worker) error { return io.ErrClosedPipe })
	if rows.Close() != nil || rows.Scan() || rows.Err() != nil {
		t.Error("the pass was run")
	}
}
