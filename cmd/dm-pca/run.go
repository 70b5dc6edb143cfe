package main

import (
	"bufio"
	"fmt"
	"math"

	"dmkit/internal/analysis/pca"
	"dmkit/internal/base/textio"
	"dmkit/internal/cli"
	"dmkit/internal/command"
	"dmkit/internal/format/foreign"
	"dmkit/internal/pipeline"
	"dmkit/pkg/dmcore"
	"dmkit/pkg/normalize"
	"dmkit/pkg/triplet"
)

type pcaCommand struct {
	flags *cli.Flags

	counts     *bool
	k          *int64
	clusters   *int64
	sampleRows *int64
	covariates covariateFlags
	model      command.ModelFlags
	noCentre   *bool
	loadings   *string
	explained  *string
	project    *string
	tolerance  *float64
	seed       *int64
	in         *command.InputFlags
	out        *command.TableFlags
	digits     *int64
}

func setup(f *cli.Flags) cli.Action {
	o := &pcaCommand{
		flags:    f,
		counts:   f.Bool("counts", "the input is raw counts: give their score embedding"),
		k:        f.Int("k N", 10, 1, 10000, "number of components"),
		clusters: f.Int("clusters N", 0, 2, 1000, "sort the rows into N clusters by k-means, as the column kmeans"),
		sampleRows: f.Int("sample-rows N", 0, 2, math.MaxInt64,
			"find the components on about N random rows, and place all"),
		covariates: declareCovariates(f),
		model:      command.DeclareModel(f, "a flat one, for --counts; without it, one is fitted to the input"),
		noCentre:   f.Bool("no-center", "do not subtract the column means: a plain truncated SVD"),
		loadings: f.String("loadings FILE",
			"write the columns col PC1 PC2 ... to FILE, with all that --project needs"),
		explained: f.String("explained FILE", "write the columns component singular_value variance share to FILE"),
		project:   f.Input("project FILE", "score the rows on these saved loadings, in one pass"),
		tolerance: f.Float("tolerance X", pca.DefaultTolerance, 1e-12, 1,
			"stop when no singular value changes by more than this share"),
		seed:   command.DeclareSeed(f),
		in:     command.DeclareInput(f),
		out:    command.DeclareTableOrAnnData(f),
		digits: command.DeclareDigits(f, textio.DefaultDigits),
	}
	return o.run
}

func (o *pcaCommand) run(env *cli.Env) error {
	if err := o.refuseIdle(); err != nil {
		return err
	}
	out, err := o.createScores(env)
	if err != nil {
		return err
	}
	read := o.in.Options(env)
	read.Reals = !*o.counts
	inputs := foreign.NewInputs(env.Operands(), read)
	inputs.KeepsSources = o.out.IsAnnData()
	if *o.project != "" {
		return o.projectRows(env, inputs, out)
	}
	return o.findComponents(env, inputs, out)
}

func (o *pcaCommand) refuseIdle() error {
	idle := []string{"model", "unseen", "groups", "group-key", "regress", "factor"}
	reason := "without --counts"
	if *o.counts {
		idle = []string{"no-center"}
		reason = "with --counts"
	}
	if err := o.flags.Refuse(reason, idle...); err != nil {
		return err
	}
	if *o.project == "" {
		return nil
	}
	o.flags.Idle("with --project, which draws nothing", "seed")
	return o.flags.Refuse("with --project", "k", "no-center", "loadings", "explained", "tolerance", "model", "clusters",
		"sample-rows")
}

func (o *pcaCommand) findComponents(env *cli.Env, inputs *foreign.Inputs, write scoreWriter) error {
	loadings, err := createIfNamed(env, *o.loadings, command.CreateText)
	if err != nil {
		return err
	}
	explained, err := createIfNamed(env, *o.explained, o.out.CreateSideTable)
	if err != nil {
		return err
	}

	opts := pca.Options{
		Components:   int(*o.k),
		Tolerance:    *o.tolerance,
		Seed:         *o.seed,
		RefuseUnseen: o.model.RefusesUnseen(),
		Notes:        env.Remark,
		Progress:     env.Progress,
	}
	rows := command.OftenReplayed(inputs)
	var null *dmcore.Model
	var c *pca.Components
	if *o.counts {
		c, null, err = o.embedCounts(env, inputs, rows, opts)
	} else {
		c, err = o.decomposeValues(env, rows, opts)
	}
	if err != nil {
		return err
	}

	if loadings != nil {
		c.WriteLoadings(loadings)
	}
	if explained != nil {
		c.WriteVariance(explained, int(*o.digits))
	}
	p := projection{basis: c.Basis, name: "the model", inputs: inputs, rows: rows, null: null, variances: c.Variances()}
	if *o.sampleRows > 0 && null == nil {
		p.name = "the sample's basis"
	}
	if *o.clusters > 0 {
		p.clusters, err = c.FindClusters(rows, p.name, int(*o.clusters), *o.seed, env.Remark)
		if err != nil {
			return err
		}
	}
	return write(p)
}

func createIfNamed(
	env *cli.Env, path string, create func(*cli.Env, string) (*bufio.Writer, error),
) (*bufio.Writer, error) {
	if path == "" {
		return nil, nil
	}
	return create(env, path)
}

func (o *pcaCommand) embedCounts(
	env *cli.Env, inputs *foreign.Inputs, counts triplet.Pass, opts pca.Options,
) (*pca.Components, *dmcore.Model, error) {
	design, err := o.covariates.design(env)
	if err != nil {
		return nil, nil, err
	}
	m, err := o.flatModel(env, counts)
	if err != nil {
		return nil, nil, err
	}
	counts, err = o.sample(env, counts, m)
	if err != nil {
		return nil, nil, err
	}
	if o.model.Given() {
		counts = command.CheckFeatures(inputs, counts, o.model.Path(), pipeline.CompositionOf(m))
	}
	c, err := pca.OfCounts(pipeline.KeyByFirstRow(counts, design.Sheet()), m, design, opts)
	return c, m, err
}

func (o *pcaCommand) decomposeValues(env *cli.Env, values triplet.Pass, opts pca.Options) (*pca.Components, error) {
	values, err := o.sample(env, values, nil)
	if err != nil {
		return nil, err
	}
	return pca.OfValues(values, !*o.noCentre, opts)
}

func (o *pcaCommand) flatModel(env *cli.Env, counts triplet.Pass) (*dmcore.Model, error) {
	if !o.model.Given() {
		return normalize.Fit(counts, normalize.FitOptions{Remark: env.Remark})
	}
	m, err := command.ReadModel(env, o.model.Path())
	if err != nil {
		return nil, err
	}
	if m.Tree != nil || m.Groups[0] != "" {
		return nil, cli.Usagef("%s: --counts needs a flat model, without a tree or groups; "+
			"drop -m, and take batches out with --regress", o.model.Path())
	}
	return m, nil
}

func (o *pcaCommand) projectRows(env *cli.Env, inputs *foreign.Inputs, write scoreWriter) error {
	basis, err := cli.ReadFile(env, *o.project, pca.ReadLoadings)
	if err != nil {
		return err
	}
	switch {
	case basis.OfCounts() && !*o.counts:
		return cli.Usagef("%s: this basis embeds counts; add --counts, and give raw counts", *o.project)
	case !basis.OfCounts() && *o.counts:
		return cli.Usagef("%s: these loadings are for a stream of values; drop --counts and give such values, "+
			"or make a basis with dm-pca --counts --loadings", *o.project)
	}
	env.Use("unseen")
	if o.model.RefusesUnseen() {
		basis.RefuseUnseen()
	}
	if err := o.covariates.supply(env, basis.Design()); err != nil {
		return fmt.Errorf("%s: %w", *o.project, err)
	}
	input := command.CheckFeatures(inputs, inputs.Each, *o.project, basis.Composition())
	rows := pipeline.KeyByFirstRow(input, basis.Design().Sheet())
	return write(projection{basis: basis, name: *o.project, inputs: inputs, rows: rows})
}
