// Command dm-fit fits a Dirichlet-multinomial null to statistics or counts.
package main

import (
	"dmkit/internal/analysis/summary"
	"dmkit/internal/base/table"
	"dmkit/internal/cli"
	"dmkit/internal/command"
	"dmkit/internal/pipeline"
)

func main() {
	command.Main(&cli.Tool{
		Name:     "dm-fit",
		Summary:  "fit a Dirichlet-multinomial null to statistics or counts",
		Operands: "[STATS... | COUNTS...]",
		About: `
Writes the model that dm-resid and the other tools take with -m. The composition
is the column shares, and the concentration alpha0 maximizes the likelihood. It
is inf if the counts are no more variable than a multinomial's.

newton and fixed-point reach the same maximum. moments is a quick estimate.
plain-fixed-point is the recipe of the paper, which can stop well short.

With --show it writes a table instead:
  summary   alpha0, loglik, iterations, converged, se_log_alpha0 and more
  blocks    each group's or node's concentration
  cols      each column's total, share and negative binomial size
  trace     the iterations
  profile   loglik over a grid of alpha0`,
		Examples: `
dm-stats counts.tsv.zst | dm-fit > model.tsv
cat shards/*.stats | dm-fit -o model.tsv
dm-fit --show summary counts.tsv.zst
dm-tree stats --tree tree.nwk counts.tsv.zst | dm-fit --pool shrink`,
		Setup: setup,
	})
}

type fitCommand struct {
	show   *string
	fit    *command.FitFlags
	groups command.GroupFlags
	in     *command.InputFlags
	out    *command.TableFlags
	digits *int64
}

func setup(f *cli.Flags) cli.Action {
	c := &fitCommand{
		show: cli.Choice(f, "show TABLE", "write a table instead of the model",
			"", "summary", "blocks", "cols", "trace", "profile"),
		fit:    command.DeclareFit(f).WithPool(f),
		groups: command.DeclareGroups(f, "to give each group of counts its own composition"),
		in:     command.DeclareInput(f),
		out:    command.DeclareTable(f),
		digits: command.DeclareDigits(f, table.Digits),
	}
	f.Idle("without --show, since a model is written exactly", "digits")
	return c.run
}

func (c *fitCommand) run(env *cli.Env) error {
	opts, err := c.fit.Options()
	if err != nil {
		return err
	}
	out, err := c.out.CreateShown(env, *c.show)
	if err != nil {
		return err
	}
	strata, err := c.groups.Read(env)
	if err != nil {
		return err
	}
	stats, err := command.LoadStats(env, c.in.Open(env), strata)
	if err != nil {
		return err
	}
	if *c.show != "" {
		env.Use("digits")
	}
	digits := int(*c.digits)
	if *c.show == "trace" { // the one table that is written during the fit
		opts.Trace = summary.Trace(out, digits)
	}
	m, err := pipeline.Fit(stats, opts, env.Remark)
	if err != nil {
		return err
	}
	switch *c.show {
	case "":
		return m.Write(out)
	case "summary":
		summary.Model(out, digits, m)
	case "blocks":
		summary.Blocks(out, digits, m)
	case "cols":
		summary.Cols(out, digits, m)
	case "profile":
		return summary.Profile(out, digits, m, stats, opts)
	}
	return nil
}
