package job

import (
	"fmt"
	"os"
	"strings"

	"dmkit/internal/cli"
	"dmkit/internal/input"
	"dmkit/internal/table"
	"dmkit/pkg/dmcore"
	"dmkit/pkg/triplet"
)

// Gather tallies one pass of rows: by the groups of sheet and on the tree of
// leaves, either of which may be nil.
func Gather(pass cli.Pass, sheet *table.Sheet, leaves *Leaves) (*dmcore.Stats, error) {
	var tree *dmcore.Tree
	if leaves != nil {
		tree = leaves.Tree
	}
	tally := dmcore.NewTally(tree)
	var gate triplet.Gate
	var names *triplet.Labels
	var first, last string
	add := func(b *triplet.Batch) error {
		names = b.Cols
		for i := range b.Rows {
			row := &b.Rows[i]
			group, err := stratum(sheet, b.Rows[i:])
			if err != nil {
				return err
			}
			if leaves != nil {
				leaves.Place(row, b.Cols)
			}
			if err := tally.Add(group, row.Cols, row.Values); err != nil {
				return row.Wrap(err)
			}
			if last = row.Key; first == "" {
				first = strings.Clone(row.Key)
			}
		}
		return nil
	}
	err := pass(func() triplet.Worker {
		return func(b *triplet.Batch) error { return b.InOrder(&gate, func() error { return add(b) }) }
	})
	if err != nil {
		return nil, err
	}
	tally.NoteEnds(first, last)
	if leaves != nil {
		return tally.Stats(leaves.Name), leaves.Check()
	}
	return tally.Stats(names.Key), nil
}

// LoadStats reads the operands, which are all statistics or all counts.
func LoadStats(env *cli.Env, in *cli.StreamInput, groups GroupFlags) (*dmcore.Stats, error) {
	sheet, err := groups.Read(env)
	if err != nil {
		return nil, err
	}
	if info, err := os.Stat(env.Args[0]); env.Args[0] != "-" && (err != nil || info.IsDir() || info.Mode().IsRegular() && !holdsStats(env.Args)) {
		return Gather(in.Once(env), sheet, nil)
	}
	file, err := env.Open(env.Args[0])
	if err != nil {
		return nil, err
	}
	defer file.Close()
	if _, err := file.Peek(1); err != nil && len(env.Args) == 1 {
		return nil, fmt.Errorf("%s:1: the input is empty, so %w", file.Name, dmcore.ErrNoCounts)
	}
	if file.Kind != input.Stats && !holdsStats(env.Args) {
		return Gather(func(newWorker func() triplet.Worker) error {
			stream, err := triplet.NewStream(file.Name, file, env.Args[1:], in.Options(env))
			if err != nil {
				return err
			}
			return stream.Each(newWorker)
		}, sheet, nil)
	}

	if sheet != nil || in.Options(env).Transpose {
		return nil, cli.Usagef("--groups and --transpose apply to counts, not to statistics; give them to dm-stats")
	}
	stats, err := dmcore.ReadStats(nil, file.Name, file, env.Note)
	for _, path := range env.Args[1:] {
		if err != nil {
			break
		}
		if file, err = env.Open(path); err == nil {
			stats, err = dmcore.ReadStats(stats, file.Name, file, env.Note)
			file.Close()
		}
	}
	return stats, err
}

// holdsStats reports whether the first file that is not empty holds statistics.
// An empty one among them is then a step that died, not an empty shard of counts.
func holdsStats(paths []string) bool {
	for _, path := range paths {
		if !cli.CanReread([]string{path}) {
			return false
		}
		file, err := input.Open(path, nil)
		if err != nil {
			return false
		}
		_, err = file.Peek(1)
		if file.Close(); err == nil {
			return file.Kind == input.Stats
		}
	}
	return false
}
