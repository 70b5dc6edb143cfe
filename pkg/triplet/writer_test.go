package triplet_test

import (
	"bytes"
	"io"
	"math"
	"testing"

	. "dmkit/internal/testkit"
	"dmkit/pkg/triplet"
)

func oneRow(key string, cols []uint32, values []float64, names ...string) *triplet.Batch {
	return &triplet.Batch{
		Rows: []triplet.Row{{Key: key, Cols: cols, Values: values}},
		Cols: triplet.NewLabels(names...),
	}
}

func TestWriterRefusesWhatItCouldNotReadBack(t *testing.T) {
	both := []uint32{0, 1}
	ones := []float64{1, 1}
	for _, c := range []struct {
		batch *triplet.Batch
		want  string
	}{
		{oneRow("a", both, []float64{1, math.NaN()}, "x", "y"), `row "a": the value of "y" is NaN`},
		{oneRow("a", both, []float64{math.Inf(-1), 0.5}, "x", "y"), `the value of "x" is -Inf`},
		{oneRow("a", both, ones, "x"), "column number 1, but the batch's Cols name only 1"},
		{oneRow("a", both, ones[:1], "x", "y"), "2 columns but 1 values"},
		{oneRow("", both, ones, "x", "y"), "a key is empty"},
		{oneRow("a", both, ones, "x", "y\tz"), "column number 1: the key"},
		{&triplet.Batch{Rows: oneRow("a", both, ones).Rows}, "Cols are nil"},
	} {
		for _, opts := range []triplet.WriteOptions{{}, {Digits: 17}, {Packed: true}} {
			var out bytes.Buffer
			wantError(t, Must(triplet.NewWriter(&out, opts)).Write(c.batch), c.want)
			if out.Len() > 0 {
				t.Errorf("%s, %+v: wrote %q", c.want, opts, out.String())
			}
		}
	}
}

func TestPackedWriterRefusesOtherLabels(t *testing.T) {
	var out bytes.Buffer
	w := Must(triplet.NewWriter(&out, triplet.WriteOptions{Packed: true}))
	one := []float64{1}
	Check(w.Write(oneRow("a", []uint32{0}, one, "x")))
	Check(w.Write(oneRow("b", []uint32{1}, one, "x", "y")))
	Check(w.Write(oneRow("c", []uint32{0}, one, "x")))
	wantError(t, w.Write(oneRow("d", []uint32{1}, one, "x", "z")), "do not extend")
}

func TestWriterClosesOnce(t *testing.T) {
	var out bytes.Buffer
	w := Must(triplet.NewWriter(&out, triplet.WriteOptions{Packed: true}))
	batch := oneRow("a", []uint32{0}, []float64{1}, "x")
	Check(w.Write(batch))
	Check(w.Close())
	Check(w.Close())
	wantError(t, w.Write(batch), "is closed")
	if got, err := read(out.String(), triplet.Options{}); err != nil || got != "a\tx\t1\n" {
		t.Errorf("got %q, %v", got, err)
	}
}

func TestBadWriterArguments(t *testing.T) {
	_, err := triplet.NewWriter(io.Discard, triplet.WriteOptions{Digits: -1})
	wantError(t, err, "Digits is -1")
	_, err = triplet.NewWriter(nil, triplet.WriteOptions{})
	wantError(t, err, "is nil")
}
