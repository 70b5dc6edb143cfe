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
  rows      row total nnz
  cols      col total nnz
  summary   rows, cols, nnz and total`,
		Examples: `
dm-stats counts.tsv.zst | dm-fit > model.tsv
dm-stats --groups batches.tsv counts.tsv.zst -o counts.stats
dm-stats --show summary filtered_feature_bc_matrix/`,
		Setup: setup,
	}, nil)
}

func setup(f *cli.Flags) cli.Action {
	what := cli.Choice(f, "show TABLE", "write a table instead of statistics", "", "rows", "cols", "summary")
	groups := command.DeclareGroups(f, "to give each group its own composition")
	in, path := command.DeclareInput(f), command.DeclareText(f)

	return func(env *cli.Env) error {
		if *what != "" {
			if err := f.Refuse("with --show", "groups"); err != nil {
				return err
			}
		}
		out, err := command.CreateText(env, *path)
		if err != nil {
			return err
		}
		sheet, err := groups.Read(env)
		if err != nil {
			return err
		}
		if *what == "rows" {
			return summary.Rows(out, in.Once(env))
		}
		stats, err := pipeline.Gather(in.Once(env), sheet, nil)
		switch {
		case err != nil:
			return err
		case *what == "cols":
			summary.Features(out, stats)
		case *what == "summary":
			summary.Size(out, stats.Size())
		default:
			return stats.Write(out)
		}
		return nil
	}
}
