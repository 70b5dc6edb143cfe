package convert

import (
	"bufio"
	"fmt"
	"slices"
	"strings"

	"dmkit/internal/base/fileio"
	"dmkit/internal/base/label"
	"dmkit/internal/base/table"
	"dmkit/internal/cli"
	"dmkit/internal/format/regroup"
	"dmkit/internal/format/source"
	"dmkit/internal/pipeline"
	"dmkit/pkg/triplet"
)

// Options say how to read and shape. The steps apply in the order of the fields.
type Options struct {
	Read     source.Options
	Sort     regroup.Options
	Prefixes []string // one for each input, or one for all
	Round    bool

	Rows, Cols  *triplet.Labels // nil to keep all
	MinRowTotal float64
	MinColRows  int64
	TopCols     int64
	SumBy       []*table.Sheet

	// Obs, if not nil, gets the sample annotations.
	Obs *bufio.Writer
}

// Write converts the operands, into as many shards as there are sinks.
func Write(env *cli.Env, opts Options, sinks []pipeline.Sink) error {
	var read []string
	var obs sheet
	j := &joiner{Options: &opts, opened: func(in *source.Input, prefix string) error {
		if read = append(read, in.Name+": "+in.Format); opts.Obs != nil {
			return obs.add(in, prefix)
		}
		return nil
	}}
	pass := opts.filtered(j.pass(env.Args))

	// survey reads the stream once for a census, and has it read again from a spool.
	survey := func(detailed bool) (c census, err error) {
		pass = (&pipeline.Spool{Source: pass, Dir: opts.Sort.Dir, Options: triplet.Options{Reals: true, Loose: true}, Progress: env.Progress}).Each
		err = c.of(pass, detailed)(func() triplet.Worker { return func(*triplet.Batch) error { return nil } })
		return c, err
	}
	if opts.MinColRows > 0 || opts.TopCols > 0 {
		c, err := survey(true)
		if err != nil {
			return err
		}
		pass = keepCols(pass, c.best(opts.MinColRows, opts.TopCols))
	}
	var skipped int64
	if opts.SumBy != nil {
		pass = sumBy(pass, opts.SumBy, opts.Sort, &skipped)
	}

	var result census
	var err error
	if len(sinks) == 1 {
		err = result.of(pass, false)(func() triplet.Worker { return sinks[0].Write })
	} else if result, err = survey(false); err == nil {
		err = writeShards(pass, &result, sinks)
	}
	switch {
	case err != nil:
		return err
	case skipped > 0 && result.rows == 0:
		return fmt.Errorf("%s: none of the %d rows has a group; the sheet's keys begin %s, and must be the row keys", opts.SumBy[0].Name, skipped, opts.SumBy[0].FirstKeys())
	case skipped > 0:
		env.Notef("skipped %d rows that have no group in %s", skipped, opts.SumBy[0].Name)
	}
	if result.rows == 0 && (opts.Rows != nil || opts.Cols != nil) {
		env.Note("warning: nothing is left; --rows and --cols take the exact keys, one a line or before a tab")
	}
	if opts.Obs != nil {
		obs.write(opts.Obs)
	}
	env.Note(result.describe(read, opts.Read.Transpose))
	return nil
}

// filtered applies the steps that need no census.
func (o *Options) filtered(pass triplet.Pass) triplet.Pass {
	if o.Round {
		pass = rounded(pass)
	}
	if o.Cols != nil {
		pass = keepCols(pass, o.Cols)
	}
	if o.Rows == nil && o.MinRowTotal == 0 {
		return pass
	}
	return keepRows(pass, func(row *triplet.Row) bool {
		listed, total := true, 0.0
		if o.Rows != nil {
			_, listed = o.Rows.Find(row.Key)
		}
		for _, v := range row.Values {
			total += v
		}
		return listed && (total >= o.MinRowTotal || o.MinRowTotal == 0)
	})
}

func (c *census) describe(inputs []string, transposed bool) string {
	if len(inputs) > 2 {
		inputs = append(inputs[:1], fmt.Sprintf("%d more files", len(inputs)-1))
	}
	taken := "; wrote"
	if transposed {
		taken = "; transposed, and wrote"
	}
	cols := len(slices.DeleteFunc(c.used, func(used bool) bool { return !used }))
	return fmt.Sprintf("%s%s %d rows (samples) by %d columns (features) that have entries, %d in all", strings.Join(inputs, ", and "), taken, c.rows, cols, c.entries)
}

// ReadKeys reads the first tab-separated field of each line. It returns nil for no path.
func ReadKeys(env *cli.Env, path string) (*triplet.Labels, error) {
	if path == "" {
		return nil, nil
	}
	return cli.ReadFile(env, path, func(file *fileio.Input) (*triplet.Labels, error) {
		var keys label.Dict
		err := table.EachListed(file, func(fields [][]byte) error { keys.Add(label.View(fields[0])); return nil })
		return (*triplet.Labels)(keys.List()), err
	})
}
