package convert

import (
	"fmt"
	"os"
	"strconv"
	"strings"

	"dmkit/internal/base/fileio"
	"dmkit/internal/format/matrix"
	"dmkit/internal/pipeline"
	"dmkit/pkg/triplet"
)

// ShardPaths numbers path from 0, so that the names sort in order: in place of a {},
// or else before the suffix. It refuses to leave shards of an earlier run among them.
func ShardPaths(path string, n int) ([]string, error) {
	if !strings.Contains(path, "{}") {
		stem, suffix := fileio.SplitSuffix(path)
		path = stem + ".{}" + suffix
	}
	numbered := func(digits, i int) string { return strings.ReplaceAll(path, "{}", fmt.Sprintf("%0*d", digits, i)) }
	digits, paths := len(strconv.Itoa(n-1)), make([]string, n)
	for i := range paths {
		paths[i] = numbered(digits, i)
	}
	for _, earlier := range []string{numbered(digits, n), numbered(1, 0), numbered(2, 0), numbered(3, 0), numbered(4, 0)} {
		if _, err := os.Stat(earlier); err == nil && earlier != paths[0] {
			return nil, fmt.Errorf("%s: this shard of an earlier run would stay among the new ones; remove the old shards first", earlier)
		}
	}
	return paths, nil
}

// A sharder cuts a stream into runs of whole rows of about equal size. Each shard
// declares all columns, and its part of the rows with the empty ones among them.
type sharder struct {
	shards          int
	entries, before int64
	rows, cols      *matrix.Order
	declaredRows    int64 // so far
	current         int   // the last shard that has had rows
}

// A run is the rows of one batch that go to one shard.
type run struct {
	shard int
	triplet.Batch
}

func writeShards(pass triplet.Pass, whole *census, sinks []pipeline.Sink) error {
	s := &sharder{shards: len(sinks), entries: whole.entries, current: -1}
	s.rows, s.cols = matrix.Orders(whole.declared)
	var gate triplet.Gate
	return pass(func() triplet.Worker {
		return func(b *triplet.Batch) error {
			var runs []run
			err := b.InOrder(&gate, func() error { runs = s.cut(b); return nil })
			for i := 0; i < len(runs) && err == nil; i++ {
				err = sinks[runs[i].shard].Write(&runs[i].Batch)
			}
			return err
		}
	})
}

func (s *sharder) shard() int {
	return min(int(float64(s.before)/float64(s.entries)*float64(s.shards)), s.shards-1)
}

func (s *sharder) cut(b *triplet.Batch) (runs []run) {
	for rest := b.Rows; len(rest) > 0; {
		r, n, declared := run{s.shard(), *b}, 0, s.declaredRows
		for ; n < len(rest) && s.shard() == r.shard; n++ {
			s.before += int64(len(rest[n].Cols))
			if at, ok := s.rows.Find(rest[n].Key); ok {
				declared = max(declared, at+1)
			}
		}
		if r.Rows, r.Declared, rest = rest[:n], (triplet.Shape{}), rest[n:]; s.before == s.entries {
			declared = s.rows.Len()
		}
		if declared > s.declaredRows && declared-s.declaredRows <= mostNumbered {
			r.Declared.Rows = s.rows.Span(s.declaredRows, declared)
		}
		if r.shard != s.current && s.cols.Len() > 0 {
			r.Declared.Cols = s.cols.Span(0, s.cols.Len())
		}
		runs, s.current, s.declaredRows = append(runs, r), r.shard, declared
	}
	return runs
}
