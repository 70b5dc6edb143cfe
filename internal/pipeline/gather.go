package pipeline

import (
	"cmp"
	"fmt"
	"os"

	"dmkit/internal/base/fileio"
	"dmkit/internal/base/table"
	"dmkit/internal/cli"
	"dmkit/pkg/dmcore"
	"dmkit/pkg/triplet"
)

// Each goroutine has a tally of its own while that holds no more columns than this.
// Past that they share one, so that memory does not multiply with the cores.
const ownTallyCols = 1 << 19

// Gather tallies one pass of rows: by the groups of sheet and on the tree of
// leaves, either of which may be nil.
func Gather(pass triplet.Pass, sheet *table.Sheet, leaves *Leaves) (*dmcore.Stats, error) {
	g := &gatherer{sheet: sheet, leaves: leaves}
	if leaves != nil {
		g.tree = leaves.Tree
	}
	g.shared = dmcore.NewTally(g.tree)
	if err := pass(g.newWorker); err != nil {
		return nil, err
	}
	for _, own := range g.own {
		if err := g.shared.Merge(own); err != nil {
			return nil, fmt.Errorf("all rows together: %w", err)
		}
	}
	name := g.names.Key
	if leaves != nil {
		if err := leaves.Check(); err != nil {
			return nil, err
		}
		name = leaves.Name
	}
	stats := g.shared.Stats(name)
	stats.SetEnds(g.first, g.last)
	return stats, nil
}

type gatherer struct {
	sheet  *table.Sheet
	leaves *Leaves
	tree   *dmcore.Tree

	own        []*dmcore.Tally
	shared     *dmcore.Tally
	sharedGate triplet.Gate

	gate        triplet.Gate // guards the rest
	names       *triplet.Labels
	first, last string
}

func (g *gatherer) newWorker() triplet.Worker {
	own := dmcore.NewTally(g.tree)
	g.own = append(g.own, own)
	return func(b *triplet.Batch) error {
		var cols int
		if err := b.InOrder(&g.gate, func() error { cols = g.note(b); return nil }); err != nil {
			return err
		}
		if cols <= ownTallyCols {
			return g.add(own, b)
		}
		return b.InOrder(&g.sharedGate, func() error { return g.add(g.shared, b) })
	}
}

// note does what needs the batches in order, and returns the size of a tally.
func (g *gatherer) note(b *triplet.Batch) (cols int) {
	if g.names, cols = b.Cols, b.Cols.Len(); len(b.Rows) > 0 {
		g.first, g.last = cmp.Or(g.first, b.Rows[0].Key), b.Rows[len(b.Rows)-1].Key
	}
	if g.leaves != nil {
		for i := range b.Rows {
			g.leaves.Place(&b.Rows[i], b.Cols)
		}
		cols = g.leaves.Len()
	}
	if g.sheet != nil {
		cols *= g.sheet.Groups()
	}
	return cols
}

func (g *gatherer) add(tally *dmcore.Tally, b *triplet.Batch) error {
	for i := range b.Rows {
		group, err := stratum(g.sheet, b.Rows[i:])
		if err != nil {
			return err
		}
		if err := tally.Add(group, b.Rows[i].Cols, b.Rows[i].Values); err != nil {
			return b.Rows[i].Wrap(err)
		}
	}
	return nil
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
	if file.Kind != fileio.Stats && !holdsStats(env.Args) {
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
	warnOfCutRow := func(warning string) { env.Note(warning + "; cut shards with dm-convert --shards") }
	stats, err := dmcore.ReadStats(nil, file.Name, file, warnOfCutRow)
	for _, path := range env.Args[1:] {
		if err != nil {
			break
		}
		if file, err = env.Open(path); err == nil {
			stats, err = dmcore.ReadStats(stats, file.Name, file, warnOfCutRow)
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
		file, err := fileio.Open(path, nil)
		if err != nil {
			return false
		}
		_, err = file.Peek(1)
		if file.Close(); err == nil {
			return file.Kind == fileio.Stats
		}
	}
	return false
}
