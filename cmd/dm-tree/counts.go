package main

import (
	"dmkit/internal/cli"
	"dmkit/internal/command"
	"dmkit/internal/pipeline"
)

var residTool = &cli.Tool{
	Name:     "resid",
	Summary:  "fit a tree model, and write the residuals of its branches",
	Operands: "[COUNTS...]",
	About: `
Writes a residual for each branch that has counts in a row. A node with only one
observed child has none. --per node adds the terms of each node instead, with the
sign of its first child; on a comb that is the generalized DM's stage residual.`,
	Examples: `
dm-tree resid --tree tree.nwk --pool shrink counts.tsv.zst -o resid.tsv.zst
dm-tree build comb order.txt | dm-tree resid --tree - --per node counts.tsv`,
	Setup: setupResid,
}

func setupResid(f *cli.Flags) cli.Action {
	tree := declareTree(f)
	fit := command.DeclareFit(f).WithPool(f)
	return command.Resid(f, command.ModelFlags{}, fit, tree.read)
}

var statsTool = &cli.Tool{
	Name:     "stats",
	Summary:  "reduce counts to the statistics of a tree model",
	Operands: "[COUNTS...]",
	About:    "Like dm-stats, for dm-fit. The statistics of shards merge if they have the same tree.",
	Examples: "dm-tree stats --tree tree.nwk train.tsv | dm-fit --pool shrink > model.tsv",
	Setup:    setupStats,
}

type statsCommand struct {
	tree   treeFlags
	keys   command.RowKeysFlag
	groups command.GroupFlags
	in     *command.InputFlags
	path   *string
}

func setupStats(f *cli.Flags) cli.Action {
	c := &statsCommand{
		tree:   declareTree(f),
		keys:   command.DeclareRowKeys(f),
		groups: command.DeclareGroups(f, "to give each group its own composition"),
		in:     command.DeclareInput(f),
		path:   command.DeclareText(f),
	}
	return c.run
}

func (c *statsCommand) run(env *cli.Env) error {
	out, err := command.CreateText(env, *c.path)
	if err != nil {
		return err
	}
	leaves, err := c.tree.read(env)
	if err != nil {
		return err
	}
	strata, err := c.groups.Read(env)
	if err != nil {
		return err
	}
	rows, err := c.keys.Listing(env, c.in.Open(env).Each)
	if err != nil {
		return err
	}
	stats, err := pipeline.Gather(rows, strata, leaves)
	if err != nil {
		return err
	}
	return stats.Write(out)
}

var liftTool = &cli.Tool{
	Name:     "lift",
	Summary:  "turn counts of leaves into counts of branches",
	Operands: "[COUNTS...]",
	About:    "Writes a triplet for every branch that has counts in a row: the sum of the leaves\nbelow it.",
	Examples: "dm-tree lift --tree taxonomy.nwk counts.tsv | grep -F p__Firmicutes",
	Setup:    setupLift,
}

type liftCommand struct {
	tree treeFlags
	in   *command.InputFlags
	out  *command.OutputFlags
}

func setupLift(f *cli.Flags) cli.Action {
	c := &liftCommand{}
	c.tree = declareTree(f)
	c.in = command.DeclareInput(f)
	c.out = command.DeclareOutput(f)
	return c.run
}

func (c *liftCommand) run(env *cli.Env) error {
	inputs := c.in.Open(env)
	sink, err := c.out.For(env, inputs).Open()
	if err != nil {
		return err
	}
	leaves, err := c.tree.read(env)
	if err != nil {
		return err
	}
	return leaves.Lift(inputs.Each, sink)
}
