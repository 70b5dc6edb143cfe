package convert

import (
	"fmt"
	"os"
	"strconv"
	"strings"

	"dmkit/internal/base/fileio"
	"dmkit/internal/format/foreign"
	"dmkit/internal/format/matrix"
	"dmkit/internal/pipeline"
	"dmkit/pkg/triplet"
)

// MaxShards is the most shards that a stream is cut into.
const MaxShards = 10000

// ShardPaths numbers path from 0, so that the names sort in order: in place of a {},
// or else before the suffix. It refuses to leave shards of an earlier run among them.
func ShardPaths(path string, n int) ([]string, error) {
	pattern := path
	if !strings.Contains(path, "{}") {
		stem, suffix := fileio.SplitSuffix(path)
		pattern = stem + ".{}" + suffix
	}
	if err := refuseOldShards(pattern, n); err != nil {
		return nil, err
	}
	paths := make([]string, n)
	for i := range paths {
		paths[i] = shardPath(pattern, shardDigits(n), i)
	}
	return paths, nil
}

// shardDigits returns the width of the numbers of n shards.
func shardDigits(n int) int { return len(strconv.Itoa(n - 1)) }

func shardPath(pattern string, digits, shard int) string {
	return strings.ReplaceAll(pattern, "{}", fmt.Sprintf("%0*d", digits, shard))
}

// refuseOldShards looks for a shard that n new ones would not replace. An earlier run with
// more shards has left one numbered n, and a run with numbers of another width its first.
func refuseOldShards(pattern string, n int) error {
	digits := shardDigits(n)
	suspects := []string{shardPath(pattern, digits, n)}
	for other := 1; other <= shardDigits(MaxShards); other++ {
		if other != digits {
			suspects = append(suspects, shardPath(pattern, other, 0))
		}
	}
	for _, path := range suspects {
		_, err := os.Stat(path)
		if err == nil {
			return fmt.Errorf("%s: this shard of an earlier run would stay among the new ones; "+
				"remove the old shards first", path)
		}
	}
	return nil
}

// A sharder cuts a stream into runs of whole rows of about equal size. Each shard
// declares all columns, and its part of the rows with the empty ones among them.
type sharder struct {
	sinks      []pipeline.Sink
	entries    int64         // of the whole stream
	rows, cols *matrix.Order // that the whole stream declares

	gate         triplet.Gate // guards the fields below
	entriesCut   int64
	declaredRows int64 // the places that the runs so far have covered
	lastShard    int   // that has had rows, or -1
}

// A run is the rows of one batch that go to one shard.
type run struct {
	shard int
	batch triplet.Batch
}

// writeShards runs a pass, whose census is whole, into the sinks.
func writeShards(pass triplet.Pass, whole *census, sinks []pipeline.Sink) error {
	s := &sharder{sinks: sinks, entries: whole.entries, lastShard: -1}
	s.rows, s.cols = matrix.Orders(whole.declared)
	return pipeline.Drain(pass, s)
}

// Write cuts a batch in its turn, and then writes its runs.
func (s *sharder) Write(b *triplet.Batch) error {
	var runs []run
	err := b.InOrder(&s.gate, func() error {
		runs = s.cut(b)
		return nil
	})
	if err != nil {
		return err
	}
	for i := range runs {
		if err := s.sinks[runs[i].shard].Write(&runs[i].batch); err != nil {
			return err
		}
	}
	return nil
}

// nextShard returns the shard of the next row, by the share of the entries that come before it.
func (s *sharder) nextShard() int {
	shards := len(s.sinks)
	share := float64(s.entriesCut) / float64(s.entries)
	return min(int(share*float64(shards)), shards-1)
}

func (s *sharder) cut(b *triplet.Batch) []run {
	var runs []run
	rest := b.Rows
	for len(rest) > 0 {
		r := run{shard: s.nextShard(), batch: *b} // a copy has the turn of b, which the sink needs
		n := 0
		for n < len(rest) && s.nextShard() == r.shard {
			s.entriesCut += int64(len(rest[n].Cols))
			n++
		}
		r.batch.Rows = rest[:n]
		r.batch.Declared.Rows = s.declareRows(rest[:n])
		r.batch.Declared.Cols = s.declareCols(r.shard)
		runs = append(runs, r)
		rest = rest[n:]
	}
	return runs
}

// declareRows returns the declared rows that no run has covered, up to the last place among
// the rows just cut, or nil. The last run takes all that remain.
func (s *sharder) declareRows(rows []triplet.Row) *triplet.Axis {
	lo := s.declaredRows
	hi := lo
	for i := range rows {
		if place, ok := s.rows.Find(rows[i].Key); ok {
			hi = max(hi, place+1)
		}
	}
	if s.entriesCut == s.entries {
		hi = s.rows.Len()
	}
	s.declaredRows = hi
	if hi <= lo || hi-lo > foreign.MaxSpelledRows {
		return nil
	}
	return s.rows.Span(lo, hi)
}

// declareCols returns the declared columns for the first run of a shard, and otherwise nil.
func (s *sharder) declareCols(shard int) *triplet.Axis {
	isFirstRun := shard != s.lastShard
	s.lastShard = shard
	if !isFirstRun || s.cols.Len() == 0 {
		return nil
	}
	return s.cols.Span(0, s.cols.Len())
}
