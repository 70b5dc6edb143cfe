package dmcore

import (
	"io"
	"math/big"
	"strconv"
)

// Write writes s as text, for [ReadStats].
func (s *Stats) Write(w io.Writer) error {
	r := newRecordWriter(w, statsFile)
	r.tree(s.tree)
	if s.firstRow != "" {
		r.start("ends").text(s.firstRow).text(s.lastRow)
	}
	for _, g := range s.groups {
		if g.name != "" {
			r.start("group").text(g.name)
		}
		r.start("totals").histogram(g.totals)
		for _, col := range g.cols {
			r.start("col").text(col.name).uint128(col.cross).histogram(col.counts)
		}
	}
	return r.close()
}

// histogram writes a field value:times for each bin.
func (r *recordWriter) histogram(h histogram) {
	for _, b := range h {
		r.integer(b.value)
		r.line = strconv.AppendInt(append(r.line, ':'), b.times, 10)
	}
}

func (r *recordWriter) uint128(u uint128) *recordWriter {
	if u.fitsInt64() {
		return r.integer(int64(u.low))
	}
	n := new(big.Int).SetUint64(u.high)
	n.Lsh(n, 64)
	n.Or(n, new(big.Int).SetUint64(u.low))
	return r.text(n.String())
}
