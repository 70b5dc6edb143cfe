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
	})
}

// The defaults without a model. With one they are the model's own, so the flags are 0 unless given.
const (
	defaultRows   = 1000
	defaultAlpha0 = 4700
	defaultDepth  = 2500
)

const (
	familyDM             = "dm"
	familyNB             = "nb"
	familyLogisticNormal = "logistic-normal"
)

// idleFlags lists for each family the flags that have no effect on it.
var idleFlags = map[string][]string{
	familyDM:             {"theta", "sigma", "rank"},
	familyNB:             {"sigma", "rank"},
	familyLogisticNormal: {"theta", "alpha0"},
}

type simCommand struct {
	flags       *cli.Flags
	modelPath   *string
	rows        *int64
	cols        *int64
	alpha0      *float64
	depth       *float64
	depthSpread *float64
	skew        *float64
	family      *string
	theta       *float64
	sigma       *float64
	rank        *int64
	firstRow    *int64
	obsPath     *string
	seed        *int64
	out         *command.OutputFlags
}

func setup(f *cli.Flags) cli.Action {
	c := &simCommand{flags: f}
	c.modelPath = f.Input("model m MODEL", "draw from this model: flat, stratified or on a tree")
	c.rows = f.Int("rows N", 0, 1, 1<<53, "number of rows (default 1000, or the model's)")
	c.cols = f.Int("cols N", 2000, 1, 1<<31, "number of columns")
	c.alpha0 = cli.Var(f, "alpha0 X", 0,
		"the concentration, or inf (default 4700, or the model's)", command.ParseConcentration)
	c.depth = cli.Var(f, "depth X", 0,
		"the mean row total (default 2500, or the model's)", cli.Between(1, textio.MaxCount))
	c.depthSpread = f.Float("depth-spread X", 0.4, 0, 10, "standard deviation of the log row total")
	c.skew = f.Float("skew X", 2, 0, 10, "standard deviation of the log shares")
	c.family = cli.Choice(f, "family NAME", "the distribution", familyDM, familyNB, familyLogisticNormal)
	c.theta = cli.Var(f, "theta X", 0, "for nb, one size for all features", command.ParseConcentration)
	c.sigma = f.Float("sigma X", 0.5, 0, 10, "for logistic-normal, standard deviation of the noise")
	c.rank = f.Int("rank N", 0, 0, 1000, "for logistic-normal, draw the noise from N factors instead of independently")
	c.firstRow = f.Int("first-row N", 1, 0, 1<<53, "the number of the first row")
	c.obsPath = f.String("obs FILE", "write the rows' groups under a stratified model to FILE, as a sheet for --groups")
	c.seed = command.DeclareSeed(f)
	c.out = command.DeclareOutput(f)
	return c.run
}

func (c *simCommand) run(env *cli.Env) error {
	if err := c.refuseIdleFlags(); err != nil {
		return err
	}
	dist, plan, err := c.choose(env)
	if err != nil {
		return err
	}
	if *c.obsPath != "" {
		sheet, err := c.out.CreateSideTable(env, *c.obsPath)
		if err != nil {
			return err
		}
		dist.WriteGroups(sheet, plan)
	}
	sink, err := c.out.For(env, nil).Open()
	if err != nil {
		return err
	}
	return dist.Write(sink, plan, env.Progress)
}

func (c *simCommand) refuseIdleFlags() error {
	if *c.modelPath != "" {
		if err := c.flags.Refuse("with -m", "cols", "skew"); err != nil {
			return err
		}
	}
	if *c.theta != 0 {
		c.flags.Idle("with --theta", "alpha0")
	}
	return c.flags.Refuse("with --family "+*c.family, idleFlags[*c.family]...)
}

// choose returns what to draw from, and which rows.
func (c *simCommand) choose(env *cli.Env) (*sim.Distribution, sim.Plan, error) {
	if *c.modelPath == "" {
		composition := sim.LongTailed(int(*c.cols), *c.skew, *c.seed)
		dist := c.flatDistribution(composition, cmp.Or(*c.alpha0, defaultAlpha0))
		return dist, c.plan(defaultRows, defaultDepth), nil
	}
	m, err := command.ReadModel(env, *c.modelPath)
	if err != nil {
		return nil, sim.Plan{}, err
	}
	return c.chooseForModel(m)
}

func (c *simCommand) chooseForModel(m *dmcore.Model) (*sim.Distribution, sim.Plan, error) {
	rows := m.Size().Rows
	if *c.alpha0 != 0 {
		m = m.WithAlpha0(*c.alpha0)
	}
	if *c.family == familyDM {
		const eachGroupsOwnDepth = 0
		return sim.FromModel(m), c.plan(rows, eachGroupsOwnDepth), nil
	}
	if len(m.Blocks) > 1 || m.Tree != nil {
		return nil, sim.Plan{}, cli.Usagef("--family %s needs a flat model without groups; drop it", *c.family)
	}
	root := m.Root(0)
	meanDepth := float64(root.Total) / float64(root.Rows)
	return c.flatDistribution(sim.CompositionOf(m), root.Alpha0), c.plan(rows, meanDepth), nil
}

func (c *simCommand) flatDistribution(composition sim.Composition, alpha0 float64) *sim.Distribution {
	switch *c.family {
	case familyNB:
		return composition.NegativeBinomial(alpha0, *c.theta)
	case familyLogisticNormal:
		return composition.LogisticNormal(*c.sigma, int(*c.rank), *c.seed)
	}
	return composition.DirichletMultinomial(alpha0)
}

// plan uses rows and depth where the flags give none.
func (c *simCommand) plan(rows int64, depth float64) sim.Plan {
	return sim.Plan{
		Rows:        cmp.Or(*c.rows, rows),
		First:       *c.firstRow,
		Depth:       cmp.Or(*c.depth, depth),
		DepthSpread: *c.depthSpread,
		Seed:        *c.seed,
	}
}
