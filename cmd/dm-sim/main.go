// Command dm-sim draws synthetic counts.
package main

import (
	"cmp"

	"dmkit/internal/analysis/sim"
	"dmkit/internal/base/textio"
	"dmkit/internal/cli"
	"dmkit/internal/command"
	"dmkit/pkg/dmcore"
)

func main() {
	command.Main(&cli.Tool{
		Name:    "dm-sim",
		Summary: "draw synthetic counts",
		About: `
Draws rows with log-normal totals. The composition is log-normal too, which gives
the long tail of single-cell data, or it is a model's. A row depends only on the
seed and its number, so --first-row makes shards of one matrix.

Families:
  dm                Dirichlet-multinomial, in time that follows the nonzeros
  nb                independent negative binomials, of size alpha0 x share or --theta
  logistic-normal   multinomials whose log shares have normal noise`,
		Examples: `
dm-sim --rows 5000 --cols 20000 --alpha0 4700 --depth 2500 -o counts.tsv.zst
dm-sim -m model.tsv --rows 100 --seed 2
dm-sim --family logistic-normal --sigma 0.5 --rank 3 | dm-fit --show summary`,
		Setup: setup,
	}, nil)
}

const defaultRows, defaultAlpha0, defaultDepth = 1000, 4700, 2500

func setup(f *cli.Flags) cli.Action {
	modelPath := f.String("model m MODEL", "draw from this model: flat, stratified or on a tree")
	rows := f.Int("rows N", 0, 1, 1<<53, "number of rows (default 1000, or the model's)")
	cols := f.Int("cols N", 2000, 1, 1<<31, "number of columns")
	alpha0 := cli.Var(f, "alpha0 X", 0, "the concentration, or inf (default 4700, or the model's)", command.ParseConcentration)
	depth := cli.Var(f, "depth X", 0, "the mean row total (default 2500, or the model's)", cli.Between(1, textio.MaxCount))
	spread := f.Float("depth-spread X", 0.4, 0, 10, "standard deviation of the log row total")
	skew := f.Float("skew X", 2, 0, 10, "standard deviation of the log shares")
	family := cli.Choice(f, "family NAME", "the distribution", "dm", "nb", "logistic-normal")
	theta := cli.Var(f, "theta X", 0, "for nb, one size for all features", command.ParseConcentration)
	sigma := f.Float("sigma X", 0.5, 0, 10, "for logistic-normal, standard deviation of the noise")
	rank := f.Int("rank N", 0, 0, 1000, "for logistic-normal, draw the noise from N factors instead of independently")
	first := f.Int("first-row N", 1, 0, 1<<53, "the number of the first row")
	obs := f.String("obs FILE", "write the rows' groups under a stratified model to FILE, as a sheet for --groups")
	seed, out := command.DeclareSeed(f), command.DeclareOutput(f, nil)

	refuseIdle := func() error {
		idle := map[string][]string{"dm": {"theta", "sigma", "rank"}, "nb": {"sigma", "rank"}, "logistic-normal": {"theta", "alpha0"}}
		if *modelPath != "" && f.Given("cols", "skew") != "" {
			return f.Refuse("with -m", "cols", "skew")
		}
		return f.Refuse("with --family "+*family, idle[*family]...)
	}
	flatLaw := func(c sim.Composition, alpha0 float64) *sim.Law {
		switch *family {
		case "nb":
			return c.NegativeBinomial(alpha0, *theta)
		case "logistic-normal":
			return c.LogisticNormal(*sigma, int(*rank), *seed)
		}
		return c.DirichletMultinomial(alpha0)
	}
	modelLaw := func(m *dmcore.Model, plan *sim.Plan) (*sim.Law, error) {
		if plan.Rows = cmp.Or(*rows, m.Size().Rows); *alpha0 != 0 {
			m = m.WithAlpha0(*alpha0)
		}
		if *family == "dm" {
			plan.Depth = *depth
			return sim.FromModel(m), nil
		}
		if len(m.Blocks) > 1 || m.Tree != nil {
			return nil, cli.Usagef("--family %s needs a flat model without groups; drop it", *family)
		}
		plan.Depth = cmp.Or(*depth, float64(m.Root(0).Total)/float64(m.Root(0).Rows))
		return flatLaw(sim.CompositionOf(m), m.Root(0).Alpha0), nil
	}

	return func(env *cli.Env) error {
		if err := refuseIdle(); err != nil {
			return err
		}
		plan := sim.Plan{Rows: cmp.Or(*rows, defaultRows), First: *first, Depth: cmp.Or(*depth, defaultDepth), DepthSpread: *spread, Seed: *seed}
		var law *sim.Law
		if *modelPath == "" {
			law = flatLaw(sim.LongTailed(int(*cols), *skew, *seed), cmp.Or(*alpha0, defaultAlpha0))
		} else if m, err := command.ReadModel(env, *modelPath); err != nil {
			return err
		} else if law, err = modelLaw(m, &plan); err != nil {
			return err
		}
		if *obs != "" {
			w, err := command.CreateText(env, *obs)
			if err != nil {
				return err
			}
			law.WriteGroups(w, plan)
		}
		sink, err := out.Open(env)
		if err != nil {
			return err
		}
		return law.Write(sink, plan, env.Progress("rows", plan.Rows))
	}
}
