package dmcore

import (
	"bytes"
	"fmt"
	"io"
	"math"
	"math/big"
	"strconv"
	"strings"

	"dmkit/internal/base/advice"
	"dmkit/internal/base/label"
	"dmkit/internal/base/textio"
)

// Write writes s in the statistics format.
func (s *Stats) Write(w io.Writer) error {
	r := newRecordWriter(w, "stats")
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
			r.start("col").text(col.name).wide(col.cross).histogram(col.counts)
		}
	}
	return r.close()
}

func (r *recordWriter) histogram(h histogram) {
	for _, b := range h {
		r.integer(b.value)
		r.line = strconv.AppendInt(append(r.line, ':'), b.times, 10)
	}
}

func (r *recordWriter) wide(u uint128) *recordWriter {
	if u.high == 0 && u.low <= math.MaxInt64 {
		return r.integer(int64(u.low))
	}
	n := new(big.Int).SetUint64(u.high)
	return r.text(n.Lsh(n, 64).Or(n, new(big.Int).SetUint64(u.low)).String())
}

// ReadStats reads one statistics file, or several joined by cat, and merges them
// into base, which may be nil. Messages call r name. warn, if not nil, hears of a
// row that seems to be cut between two shards.
func ReadStats(base *Stats, name string, r io.Reader, warn func(string)) (*Stats, error) {
	in := &recordReader{Lines: textio.NewLines(name, r), kind: "stats", make: advice.WriteStats, remake: advice.WriteStatsAgain}
	for {
		err := in.begin()
		switch {
		case err == io.EOF && in.first == 0:
			return nil, advice.Errorf(in.remake, "%s:1: the statistics file is empty", name)
		case err == io.EOF:
			return base, nil
		case err != nil:
			return nil, err
		}
		shard := in.stats()
		if in.fault != nil {
			return nil, in.fault
		}
		if base == nil {
			base = shard
			continue
		}
		if warn != nil && shard.firstRow != "" && shard.firstRow == base.lastRow {
			warn(fmt.Sprintf("%s:%d: warning: this shard begins with row %.60q, on which the one before ends, so it counts as two rows", name, in.first, shard.firstRow))
		}
		if err := base.Merge(shard); err != nil {
			return nil, fmt.Errorf("%s:%d: %w", name, in.first, err)
		}
	}
}

func (r *recordReader) stats() *Stats {
	s := &Stats{}
	var nodes treeBuilder
	var store binStore
	var scratch histogram
	var group string
	var total int64
	for r.next() {
		last := len(s.groups) - 1
		switch {
		case r.name == "node" && last < 0:
			r.node(&nodes)
		case r.name == "ends":
			s.firstRow, s.lastRow = strings.Clone(r.key()), strings.Clone(r.key())
		case r.name == "group":
			group = strings.Clone(r.key())
		case r.name == "totals":
			r.check(last < 0 || s.groups[last].name != "" && s.groups[last].name < group, "the groups are out of order")
			totals := r.histogram(nil)
			r.fail(addTotal(&total, totals.sum()))
			s.groups = append(s.groups, groupStats{name: group, totals: totals})
		case r.name == "col" && last >= 0:
			g := &s.groups[last]
			col := colStats{name: strings.Clone(r.key()), cross: r.wide()}
			scratch = r.histogram(scratch[:0])
			col.counts = store.keep(scratch)
			r.check(len(g.cols) == 0 || label.Compare(g.cols[len(g.cols)-1].name, col.name) < 0, "the columns are out of order")
			g.cols = append(g.cols, col)
		default:
			r.check(false, "the line is of no known kind, or out of place")
		}
	}
	s.tree = nodes.tree()
	for i := range s.groups {
		r.check(r.fault != nil || s.groups[i].addsUp(s.tree), "its columns do not add up to its row totals")
	}
	return s
}

// addsUp reports whether each block's columns hold all its counts, in no more than its rows.
func (g *groupStats) addsUp(t *Tree) bool {
	type balance struct{ owed, paid, rows, mostRows int64 }
	nodes := make([]balance, 1)
	if t != nil {
		nodes = make([]balance, t.Len())
	}
	nodes[0].owed, nodes[0].rows = g.totals.sum(), g.totals.rows()
	for _, col := range g.cols {
		parent := &nodes[0]
		if t != nil {
			if node, ok := t.Find(col.name); ok {
				if parent = &nodes[t.Parent(node)]; !t.IsLeaf(node) {
					nodes[node].owed, nodes[node].rows = col.counts.sum(), col.counts.rows()
				}
				if node == 0 {
					return false
				}
			}
		}
		if parent.mostRows = max(parent.mostRows, col.counts.rows()); addTotal(&parent.paid, col.counts.sum()) != nil {
			return false
		}
	}
	for _, b := range nodes {
		if b.owed != b.paid || b.mostRows > b.rows {
			return false
		}
	}
	return true
}

// histogram appends the remaining fields to the empty h.
func (r *recordReader) histogram(h histogram) histogram {
	var sum uint128
	for r.fault == nil && (len(h) == 0 || r.rest != nil) {
		value, times, _ := bytes.Cut(r.field(), []byte{':'})
		b := bin{r.parseInteger(value), r.parseInteger(times)}
		sum = sum.plus(product(b.value, b.times))
		r.check(b.value > 0 && b.times > 0 && (len(h) == 0 || h[len(h)-1].value < b.value), "a histogram is out of order")
		r.check(sum.high == 0 && sum.low <= math.MaxInt64, "its counts add up past the limit of 2^63")
		h = append(h, b)
	}
	return h
}

func (r *recordReader) wide() uint128 {
	field := r.field()
	if len(field) <= 18 || len(field) > 39 {
		return uint128{0, uint64(r.parseInteger(field))}
	}
	n, ok := new(big.Int).SetString(string(field), 10)
	if r.check(ok && n.Sign() >= 0 && n.BitLen() < 127, "a field is not a whole number"); !ok {
		return uint128{}
	}
	low := n.Uint64()
	return uint128{n.Rsh(n, 64).Uint64(), low}
}
