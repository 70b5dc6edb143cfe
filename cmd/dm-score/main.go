// Command dm-score measures how well a model describes counts.
package main

import (
	"bufio"
	"cmp"

	"dmkit/internal/analysis/score"
	"dmkit/internal/base/sheet"
	"dmkit/internal/base/table"
	"dmkit/internal/cli"
	"dmkit/internal/command"
	_ "dmkit/internal/format/parquet" // for sheets
	"dmkit/internal/pipeline"
	"dmkit/pkg/normalize"
	"dmkit/pkg/triplet"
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
  col     col total deviance sum_squares variance mean nnz alpha0
          pearson_variance
  block   row_group col_group total deviance sum_squares nnz
  bin     bin nnz mean_abs_dm mean_abs_multinomial shrinkage

To select features, sort by pearson_variance, the ninth column. The variance of
the deviance residual favours abundant features, whether they vary or not.

The deviances say where the null fits badly, but they are not chi-squared tests,
and on sparse counts they are far from that distribution. For tests, use
dm-evalue and dm-diff.`,
		Examples: `
dm-score -m model.tsv test.tsv.zst
dm-score -m model.tsv --by col counts.tsv.zst | sort -k9,9gr | head -n 2000
dm-score -m model.tsv --alpha0 100,1000,10000,inf test.tsv.zst
dm-score --by block --groups cells.tsv --col-groups pathways.tsv counts.tsv.zst`,
		Setup: setup,
	})
}

type scoreCommand struct {
	flags     *cli.Flags
	model     command.ModelFlags
	by        *string
	alphas    *[]float64
	nb        *bool
	theta     *normalize.Theta
	rowGroups command.GroupFlags
	colGroups command.GroupFlags
	in        *command.InputFlags
	out       *command.TableFlags
	digits    *int64
}

func setup(f *cli.Flags) cli.Action {
	c := &scoreCommand{flags: f}
	c.model = command.DeclareModel(f, "without it, one is fitted to the input")
	c.by = cli.Choice(f, "by WHAT", "write a table instead of the summary", "", "row", "col", "block", "bin")
	c.alphas = cli.Var(f, "alpha0 X,Y,...", nil,
		"score at these concentrations instead of the fitted one, in one pass; several turn the summary into a table",
		cli.List(command.ParseConcentration))
	c.nb = f.Bool("nb", "add independent negative binomials to the summary, which takes time for every zero")
	c.theta = cli.Var(f, "theta X", 0,
		"their size: a number, matched (alpha0 x share) or moments (default moments)", command.ParseTheta)
	c.rowGroups = command.DeclareGroups(f, "for a stratified model or --by block")
	c.colGroups = command.DeclareColGroups(f, "for --by block")
	c.in = command.DeclareInput(f)
	c.out = command.DeclareTable(f)
	c.digits = command.DeclareDigits(f, table.Digits)
	return c.run
}

func (c *scoreCommand) run(env *cli.Env) error {
	if err := c.checkFlags(); err != nil {
		return err
	}
	out, err := c.out.Create(env)
	if err != nil {
		return err
	}
	rowSheet, err := c.rowGroups.Read(env)
	if err != nil {
		return err
	}
	colSheet, err := c.colGroups.Read(env)
	if err != nil {
		return err
	}
	null, counts, err := c.loadOrFit(env, rowSheet)
	if err != nil {
		return err
	}
	if *c.nb && null.Model.Tree != nil {
		return cli.Usagef("--nb needs a model without a tree; " +
			"its log-likelihood compares with a tree model's all the same")
	}

	if colSheet != nil {
		if err := pipeline.KeyByFeatures(null.Model, colSheet); err != nil {
			return err
		}
	}

	sweep := score.NewSweep(null, *c.alphas)
	measure := c.measure(sweep, out, rowSheet, colSheet)
	if err := sweep.Run(counts, measure); err != nil {
		return err
	}
	if err := null.Report(sweep.Losses, env.Remark); err != nil {
		return err
	}
	// --by row is no Table: it has written its lines during the pass.
	if result, ok := measure.(score.Table); ok {
		result.Write(out, int(*c.digits))
	}
	return nil
}

func (c *scoreCommand) byBlock() bool { return *c.by == "block" }

// checkFlags refuses flags that are missing, or would have no effect.
func (c *scoreCommand) checkFlags() error {
	switch {
	case c.byBlock() && c.flags.Given("groups", "col-groups") == "":
		return cli.Usagef("--by block needs --groups, --col-groups or both")
	case !c.byBlock() && *c.colGroups.Path != "":
		return c.flags.Refuse("without --by block", "col-groups")
	case !*c.nb:
		return c.flags.Refuse("without --nb", "theta")
	case *c.by != "":
		return c.flags.Refuse("with --by", "nb")
	}
	return nil
}

// loadOrFit returns the model and the input. With --by block the sheet names the blocks,
// so a model need not have its groups, and one that is fitted here is a single null for all.
func (c *scoreCommand) loadOrFit(env *cli.Env, rowSheet *sheet.Grouping) (*pipeline.Null, triplet.Pass, error) {
	inputs := c.in.Open(env)
	if !c.byBlock() {
		null, counts, err := c.model.LoadOrFit(env, inputs, rowSheet, normalize.FitOptions{})
		if err != nil {
			return nil, nil, err
		}
		return null, counts, command.RefuseIdleStrata(null, rowSheet)
	}
	counts, err := command.KeyedInput(inputs, rowSheet, !c.model.Given())
	if err != nil {
		return nil, nil, err
	}
	if c.model.Given() {
		null, err := c.model.Load(env, rowSheet)
		if err != nil {
			return nil, nil, err
		}
		return null, command.CheckFeatures(inputs, counts, null.Name, pipeline.CompositionOf(null.Model)), nil
	}
	null, err := command.FitNull(env, counts, nil, normalize.FitOptions{})
	return null, counts, err
}

// measure returns what --by asks for.
func (c *scoreCommand) measure(sweep *score.Sweep, out *bufio.Writer, rows, cols *sheet.Grouping) score.Measure {
	switch *c.by {
	case "row":
		return sweep.NewByRow(out, int(*c.digits))
	case "col":
		return sweep.NewByCol()
	case "bin":
		return sweep.NewByBin()
	case "block":
		return sweep.NewByBlock(rows, cols)
	}
	summary := sweep.NewSummary()
	if *c.nb {
		summary.NB = cmp.Or(*c.theta, normalize.ThetaMoments)
	}
	return summary
}
