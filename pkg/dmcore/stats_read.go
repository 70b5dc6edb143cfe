package dmcore

import (
	"bytes"
	"fmt"
	"io"
	"math/big"
	"strings"

	"dmkit/internal/base/label"
)

// ReadStats reads what [Stats.Write] wrote: one file, or several shards joined by cat.
// It merges them into base and returns that, or returns new statistics if base is nil.
// After an error, base may hold the shards that came before it.
//
// Messages call r name. warn, if not nil, hears of a row that seems to be cut between
// two shards.
func ReadStats(base *Stats, name string, r io.Reader, warn func(string)) (*Stats, error) {
	return ReadShards(base, name, r, warn, func(string, *Stats) {})
}

// ReadShards is [ReadStats] that shows each shard to visit before it is merged, with its place in the input.
func ReadShards(
	base *Stats, name string, r io.Reader, warn func(string), visit func(place string, shard *Stats),
) (*Stats, error) {
	in := newRecordReader(name, r, statsFile)
	for {
		err := in.begin()
		switch {
		case err == io.EOF && in.versionLine == 0:
			return nil, statsFile.emptyError(name)
		case err == io.EOF:
			return base, nil
		case err != nil:
			return nil, err
		}
		shard, err := readShard(in)
		if err != nil {
			return nil, err
		}
		place := fmt.Sprintf("%s:%d", name, in.versionLine)
		visit(place, shard)
		if base == nil {
			base = shard
			continue
		}

		rowIsCut := shard.firstRow != "" && shard.firstRow == base.lastRow
		if rowIsCut && warn != nil {
			warn(fmt.Sprintf("%s: warning: this shard begins with row %.60q, on which the one before ends, "+
				"so it counts as two rows", place, shard.firstRow))
		}
		if err := base.Merge(shard); err != nil {
			return nil, fmt.Errorf("%s: %w", place, err)
		}
	}
}

type shardReader struct {
	*recordReader
	stats *Stats
	nodes treeBuilder
	group string // of the records that follow
	total int64  // of all groups, which must not overflow

	store   binStore
	scratch histogram
}

// readShard reads from after a version line to its end line.
func readShard(in *recordReader) (*Stats, error) {
	s := &Stats{}
	r := shardReader{recordReader: in, stats: s}
	for r.next() {
		r.record()
	}
	if r.fault != nil {
		return nil, r.fault
	}
	s.tree = r.nodes.tree()
	for i := range s.groups {
		r.check(s.groups[i].addsUp(s.tree), "its columns do not add up to its row totals")
	}
	return s, r.fault
}

func (r *shardReader) record() {
	inHeader := len(r.stats.groups) == 0
	switch {
	case r.name == "node" && inHeader:
		r.node(&r.nodes)
	case r.name == "ends":
		r.stats.firstRow = strings.Clone(r.key())
		r.stats.lastRow = strings.Clone(r.key())
	case r.name == "group":
		r.group = strings.Clone(r.key())
	case r.name == "totals":
		r.totals()
	case r.name == "col" && !inHeader:
		r.col()
	default:
		r.reject(unknownLine)
	}
}

// totals starts a group.
func (r *shardReader) totals() {
	s := r.stats
	if len(s.groups) > 0 {
		r.checkGroupOrder(s.groups[len(s.groups)-1].name, r.group)
	}
	totals := r.histogram()
	r.checkErr(addTotal(&r.total, totals.sum()))
	s.groups = append(s.groups, groupStats{name: r.group, totals: totals})
}

// col adds a column to the last group.
func (r *shardReader) col() {
	var col colStats
	col.name = strings.Clone(r.key())
	col.cross = r.uint128()
	col.counts = r.histogram()

	g := &r.stats.groups[len(r.stats.groups)-1]
	if len(g.cols) > 0 {
		previous := g.cols[len(g.cols)-1].name
		r.check(label.Compare(previous, col.name) < 0, "the columns are out of order")
	}
	g.cols = append(g.cols, col)
}

// histogram reads the remaining fields, of which there must be at least one.
func (r *shardReader) histogram() histogram {
	h := r.scratch[:0]
	var previous int64
	var sum uint128
	for r.fault == nil && (len(h) == 0 || r.rest != nil) {
		value, times, _ := bytes.Cut(r.field(), []byte{':'})
		b := bin{value: r.parseInteger(value), times: r.parseInteger(times)}
		r.check(b.value > previous && b.times > 0, "a histogram is out of order")
		sum = sum.plus(product(b.value, b.times))
		r.check(sum.fitsInt64(), "its counts add up past the limit of 2^63")
		h = append(h, b)
		previous = b.value
	}
	r.scratch = h
	return r.store.keep(h)
}

func (r *shardReader) uint128() uint128 {
	const (
		int64Digits   = 18  // any number of so many digits fits an int64
		uint128Digits = 39  // no longer one fits a uint128
		maxBits       = 126 // of a product of two int64s
	)
	field := r.field()
	if len(field) <= int64Digits || len(field) > uint128Digits {
		// parseInteger refuses what is too large, without the cost of a big.Int.
		return uint128{low: uint64(r.parseInteger(field))}
	}
	n, ok := new(big.Int).SetString(string(field), 10)
	if !ok || n.Sign() < 0 || n.BitLen() > maxBits {
		r.reject(notWhole)
		return uint128{}
	}
	low := n.Uint64()
	high := n.Rsh(n, 64).Uint64()
	return uint128{high: high, low: low}
}

// A blockSums compares a block's row totals with its columns.
type blockSums struct {
	total, rows int64 // by the row totals
	colsTotal   int64
	maxColRows  int64
}

// addsUp reports whether each block's columns hold all its counts, in no more than its
// rows. t may be nil.
func (g *groupStats) addsUp(t *Tree) bool {
	nodes := 1
	if t != nil {
		nodes = t.Len()
	}
	blocks := make([]blockSums, nodes)
	blocks[0].total = g.totals.sum()
	blocks[0].rows = g.totals.rows()

	for _, col := range g.cols {
		sum := col.counts.sum()
		rows := col.counts.rows()
		parent := &blocks[0] // of a feature outside the tree
		if node, ok := t.findIfAny(col.name); ok {
			if node == 0 {
				return false // the root has no branch
			}
			parent = &blocks[t.Parent(node)]
			if !t.IsLeaf(node) {
				blocks[node].total = sum
				blocks[node].rows = rows
			}
		}
		parent.maxColRows = max(parent.maxColRows, rows)
		if err := addTotal(&parent.colsTotal, sum); err != nil {
			return false
		}
	}

	for _, b := range blocks {
		if b.colsTotal != b.total || b.maxColRows > b.rows {
			return false
		}
	}
	return true
}
