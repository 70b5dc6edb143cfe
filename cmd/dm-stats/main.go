// Command dm-stats reduces counts to the statistics that a fit needs.
package main

import (
	"dmkit/internal/analysis/summary"
	"dmkit/internal/cli"
	"dmkit/internal/command"
	"dmkit/internal/pipeline"
)

func main() {
	command.Main(&cli.Tool{
		Name:     "dm-stats",
		Summary:  "reduce counts to the statistics that a fit needs",
		Operands: "[COUNTS...]",
		About: `
Reads triplets (row, column, count), Matrix Market files, 10x directories or
packed streams, in one pass. Rows are samples, and the lines of a row must be
adjacent. The statistics of shards merge exactly: join them with cat, or give
them all to dm-fit.

With --show it writes a table instead:
  rows      row total nnz, and share_PATTERN for each --share
  cols      col total nnz
  summary   rows, cols, nnz and total`,
		Examples: `
dm-stats counts.tsv.zst | dm-fit > model.tsv
dm-stats --groups batches.tsv counts.tsv.zst -o counts.stats
dm-stats --show summary filtered_feature_bc_matrix/`,
		Setup: setup,
	})
}

type statsCommand struct {
	flags  *cli.Flags
	show   *string
	shares *[]string
	keys   command.RowKeysFlag
	groups command.GroupFlags
	in     *command.InputFlags
	out    *command.TableFlags
}

func setup(f *cli.Flags) cli.Action {
	c := &statsCommand{
		flags: f,
		show:  cli.Choice(f, "show TABLE", "write a table instead of statistics", "", "rows", "cols", "summary"),
		shares: cli.Accumulating(f, "share PATTERN", "with --show rows, each row's share on the features whose IDs or "+
			"symbols match, such as 'MT-*'", func(text string) ([]string, error) { return []string{text}, nil }),
		keys:   command.DeclareRowKeys(f),
		groups: command.DeclareGroups(f, "to give each group its own composition"),
		in:     command.DeclareInput(f),
		out:    command.DeclareTable(f),
	}
	return c.run
}

func (c *statsCommand) run(env *cli.Env) error {
	if *c.show != "" {
		if err := c.flags.Refuse("with --show", "groups"); err != nil {
			return err
		}
	}
	out, err := c.out.CreateShown(env, *c.show)
	if err != nil {
		return err
	}
	strata, err := c.groups.Read(env)
	if err != nil {
		return err
	}
	inputs := c.in.Open(env)
	rows, err := c.keys.Listing(env, inputs.Each)
	if err != nil {
		return err
	}
	if *c.show == "rows" {
		patterns, err := inputs.Patterns(*c.shares)
		if err != nil {
			return err
		}
		return summary.Rows(out, rows, patterns)
	}
	c.flags.Idle("without --show rows", "share")
	stats, err := pipeline.Gather(rows, strata, nil)
	if err != nil {
		return err
	}
	switch *c.show {
	case "":
		return stats.Write(out)
	case "cols":
		summary.Features(out, stats)
	case "summary":
		summary.Size(out, stats.Size())
	}
	return nil
}
