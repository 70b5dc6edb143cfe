package main

import (
	"dmkit/internal/analysis/treebuild"
	"dmkit/internal/cli"
	"dmkit/internal/command"
)

var learnTool = &cli.Tool{
	Name:     "learn",
	Summary:  "a tree of the features that vary together in counts",
	Operands: "[COUNTS...]",
	About: `
Places each feature by its loadings in the score embedding of dm-pca --counts,
and halves the features by 2-means until few are left.

The tree is fitted to these rows, so on them it always looks good. Judge it only
on rows that it never saw: hold some out with dm-split first. For the same reason,
dm-diff on these rows overstates the groups that shaped the tree.`,
	Examples: `
dm-split --train train.dmb --test test.dmb counts.dmb
dm-tree build learn train.dmb -o tree.nwk
dm-tree stats --tree tree.nwk train.dmb | dm-fit --pool shrink | dm-score -m - test.dmb`,
	Setup: setupLearn,
}

type learnCommand struct {
	k, leafSize, seed *int64
	in                *command.InputFlags
	path              *string
}

func setupLearn(f *cli.Flags) cli.Action {
	c := &learnCommand{
		k:        f.Int("k N", 20, 1, 10000, "number of components of the embedding"),
		leafSize: f.Int("leaf-size N", 16, 1, 1<<31, "stop cutting at this many features"),
		seed:     command.DeclareSeed(f),
		in:       command.DeclareInput(f),
		path:     command.DeclareText(f),
	}
	return c.run
}

func (c *learnCommand) run(env *cli.Env) error {
	out, err := command.CreateText(env, *c.path)
	if err != nil {
		return err
	}
	outline, err := treebuild.Learn(command.Replayable(c.in.Open(env)), treebuild.LearnOptions{
		Components: int(*c.k),
		LeafSize:   int(*c.leafSize),
		Seed:       *c.seed,
		Notes:      env.Remark,
		Progress:   env.Progress,
	})
	if err != nil {
		return err
	}
	return outline.WriteNewick(out)
}
