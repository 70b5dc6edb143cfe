package triplet

import (
	"fmt"
	"io"
	"os"
	"slices"

	"dmkit/internal/base/textio"
)

// Options say how to read. The zero value reads counts, grouped by row: it sums a
// column that is repeated within a row, drops zeros and the rows that have nothing else,
// and fails on a row that comes back after other rows.
type Options struct {
	// Transpose takes the file's columns for rows, so the file must be grouped by column.
	// A 10x directory has its barcodes as rows without it. A packed stream refuses it.
	Transpose bool
	// Reals admits any finite value and keeps zeros, as a stream of residuals needs.
	Reals bool
	// MayBeCounts, with Reals, still refuses text that would be misread if it were a count:
	// 12.000 between semicolons, and plain digits past 2^53.
	MayBeCounts bool
	// Live hands out a row as soon as the next one starts, for input that trickles.
	Live bool
	// FeatureType picks the features of a 10x directory; "all" keeps every type.
	// Other formats ignore it.
	FeatureType string
	// Symbols names the features of a 10x directory by their symbols, made unique, and not by their IDs.
	Symbols bool

	// Loose reads entries in any order: each run of lines is a Row of its own, so a key
	// may recur, and repeats are not summed. It also admits the long layouts of other
	// programs, and puts their samples in the rows.
	Loose bool
	// Fields, if set, gives the fields of a longer line that hold the row, the column and
	// the value: three different numbers, counted from 1. A packed stream ignores it.
	Fields [3]int

	// Note, if set, receives remarks for the user, such as a skipped header.
	// It may be called from any goroutine, but one call at a time.
	Note func(string)
	// Remark, if set, receives them instead, as values that can be wrapped or returned.
	Remark func(error)
	// Used, if set, is told "feature-type" or "fields" whenever a file is of a kind that
	// FeatureType or Fields applies to. Other names may be added. Any goroutine may call it.
	Used func(option string)
	// Watch, if set, sees each file that is opened. It may refuse the file, or return a
	// reader of it that measures progress. That reader must wait for nothing but the file.
	Watch func(*os.File) (io.Reader, error)
}

// picksFields reports whether Fields is set.
func (o *Options) picksFields() bool { return o.Fields != [3]int{} }

// value parses a field as the options ask.
func (o *Options) value(field []byte, sep byte) (float64, error) {
	if o.Reals && o.MayBeCounts {
		return textio.CountOrReal(field, sep)
	}
	return textio.Value(field, sep, !o.Reals)
}

func (o *Options) check() error {
	if !o.picksFields() {
		return nil
	}
	sorted := slices.Sorted(slices.Values(o.Fields[:]))
	if sorted[0] < 1 || len(slices.Compact(sorted)) < len(o.Fields) {
		return fmt.Errorf("the option Fields is %v; give three different field numbers, counted from 1", o.Fields)
	}
	return nil
}

func (o *Options) use(option string) {
	if o.Used != nil {
		o.Used(option)
	}
}

func (o *Options) remark(remark error) {
	switch {
	case o.Remark != nil:
		o.Remark(remark)
	case o.Note != nil:
		o.Note(remark.Error())
	}
}
