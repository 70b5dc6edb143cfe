package convert

import (
	"fmt"
	"strconv"
	"strings"

	"dmkit/internal/cli"
	"dmkit/pkg/triplet"
)

// ShardPaths numbers path from 0, so that the names sort in order: in place of a {},
// or else before the suffix.
func ShardPaths(path string, n int) []string {
	if !strings.Contains(path, "{}") {
		stem, suffix := cli.SplitSuffix(path)
		path = stem + ".{}" + suffix
	}
	paths := make([]string, n)
	for i := range paths {
		paths[i] = strings.ReplaceAll(path, "{}", fmt.Sprintf("%0*d", len(strconv.Itoa(n-1)), i))
	}
	return paths
}

// writeShards cuts a stream of that many entries into runs of whole rows of about equal size.
func writeShards(pass triplet.Pass, entries int64, sinks []cli.Sink) error {
	var gate triplet.Gate
	var before int64
	var rowsDeclared bool
	var colsDeclared []*triplet.Axis
	told := make([]int, len(sinks)) // how many of those each shard has had

	type run struct {
		shard int
		triplet.Batch
	}
	return pass(func() triplet.Worker {
		return func(b *triplet.Batch) error {
			var runs []run
			err := b.InOrder(&gate, func() error {
				if rowsDeclared = rowsDeclared || b.Declared.Rows != nil; b.Declared.Cols != nil {
					colsDeclared = append(colsDeclared, b.Declared.Cols)
				}
				for i, row := range b.Rows {
					shard := min(int(float64(before)/float64(entries)*float64(len(sinks))), len(sinks)-1)
					if before += int64(len(row.Cols)); len(runs) == 0 || runs[len(runs)-1].shard != shard {
						runs = append(runs, run{shard, *b})
						runs[len(runs)-1].Rows = b.Rows[i:i]
					}
					last := &runs[len(runs)-1]
					last.Rows = last.Rows[:len(last.Rows)+1]
				}
				for i := range runs {
					r := &runs[i]
					if r.Declared, told[r.shard] = (triplet.Shape{Cols: joinAxes(colsDeclared[told[r.shard]:])}), len(colsDeclared); rowsDeclared {
						r.Declared.Rows = keysOf(r.Rows)
					}
				}
				return nil
			})
			for i := 0; i < len(runs) && err == nil; i++ {
				err = sinks[runs[i].shard].Write(&runs[i].Batch)
			}
			return err
		}
	})
}

// joinAxes returns one declaration for several: all their names, or else the largest size.
func joinAxes(axes []*triplet.Axis) (joined *triplet.Axis) {
	var names []string
	for _, axis := range axes {
		if names = append(names, axis.Names...); joined == nil || axis.Size > joined.Size {
			joined = axis
		}
	}
	if names != nil {
		return triplet.Named(names)
	}
	return joined
}
