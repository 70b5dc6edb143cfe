// Command dm-score measures how well a model describes counts.
package main

import (
	"bufio"
	"cmp"

	"dmkit/internal/analysis/score"
	"dmkit/internal/base/table"
	"dmkit/internal/cli"
	"dmkit/internal/command"
	"dmkit/pkg/normalize"
)

func main() {
	command.Main(&cli.Tool{
		Name:     "dm-score",
		Summary:  "measure how well a model describes counts",
		Operands: "[COUNTS...]",
		About: `
Writes a summary: the log-likelihood in total, per row and per count, under the
model and under the multinomial, and the deviance. To compare models, score rows
that they were not fitted on; dm-split makes those.

With --by it writes a table instead:
  row     row total loglik deviance multinomial_loglik
  col     col total deviance sum_squares variance mean nnz
  block   row_group col_group total deviance sum_squares nnz
  bin     bin nnz mean_abs_dm mean_abs_multinomial shrinkage

A column's variance is that of its residual over all rows; sort by it to select
features. The deviances say where the null fits badly, but they are not
chi-squared tests, and on sparse counts they are far from that law. For tests,
use dm-evalue and dm-diff.`,
		Examples: `
dm-score -m model.tsv test.tsv.zst
dm-score -m model.tsv --by col counts.tsv.zst | sort -k5,5gr | head -n 2000
dm-score -m model.tsv --alpha0 100,1000,10000,inf test.tsv.zst
dm-score --by block --groups cells.tsv --col-groups pathways.tsv counts.tsv.zst`,
		Setup: setup,
	}, nil)
}

func setup(f *cli.Flags) cli.Action {
	model := command.DeclareModel(f, "without it, one is fitted to the input")
	by := cli.Choice(f, "by WHAT", "write a table instead of the summary", "", "row", "col", "block", "bin")
	alphas := cli.Var(f, "alpha0 X,Y,...", nil, "score at these concentrations instead of the fitted one, in one pass; several turn the summary into a table", cli.List(command.ParseConcentration))
	nb := f.Bool("nb", "add independent negative binomials to the summary, which takes time for every zero")
	theta := cli.Var(f, "theta X", 0, "their size: a number, matched (alpha0 x share) or moments (default moments)", command.ParseTheta)
	groups := command.DeclareGroups(f, "for a stratified model or --by block")
	colGroups := f.String("col-groups FILE", "a sheet of features and their groups, for --by block")
	colGroupBy := f.String("col-group-by COLUMN", "its column that holds the groups (default the second)")
	in, path, digits := command.DeclareInput(f), command.DeclareText(f), command.DeclareDigits(f, table.Digits)

	check := func() error {
		switch {
		case *by == "block" && f.Given("groups", "col-groups") == "":
			return cli.Usagef("--by block needs --groups, --col-groups or both")
		case *by != "block" && *colGroups != "":
			return f.Refuse("without --by block", "col-groups")
		case !*nb:
			return f.Refuse("without --nb", "theta")
		case *by != "":
			return f.Refuse("with --by", "nb")
		}
		return nil
	}
	// measure returns what --by asks for, and the step that writes it after the pass.
	measure := func(s *score.Sweep, out *bufio.Writer, rows, cols *table.Sheet) (score.Measure, func(*bufio.Writer, int)) {
		switch *by {
		case "row":
			return s.NewByRow(out, int(*digits)), func(*bufio.Writer, int) {}
		case "col":
			m := s.NewByCol()
			return m, m.Write
		case "bin":
			m := s.NewByBin()
			return m, m.Write
		case "block":
			m := s.NewByBlock(rows, cols)
			return m, m.Write
		}
		m := s.NewSummary()
		if *nb {
			m.NB = cmp.Or(*theta, normalize.ThetaMoments)
		}
		return m, m.Write
	}

	return func(env *cli.Env) error {
		if err := check(); err != nil {
			return err
		}
		out, err := command.CreateText(env, *path)
		if err != nil {
			return err
		}
		rows, err := groups.Read(env)
		if err != nil {
			return err
		}
		cols, err := command.GroupFlags{Path: colGroups, Column: colGroupBy}.Read(env)
		if err != nil {
			return err
		}
		strata := rows
		if *by == "block" && !model.Given() {
			strata = nil // the blocks are held against one null
		}
		null, pass, err := model.LoadOrFit(env, in, strata, normalize.FitOptions{})
		if err == nil && *by != "block" {
			err = command.RefuseIdleStrata(null, rows)
		}
		if err != nil {
			return err
		}
		if *nb && null.Model.Tree != nil {
			return cli.Usagef("--nb needs a model without a tree; its log-likelihood compares with a tree model's all the same")
		}
		sweep := score.NewSweep(null, *alphas)
		m, write := measure(sweep, out, rows, cols)
		if err := sweep.Run(pass, m); err != nil {
			return err
		}
		if err := null.Report(sweep.Losses, env.Remark); err != nil {
			return err
		}
		write(out, int(*digits))
		return nil
	}
}
