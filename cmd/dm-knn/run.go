package main

import (
	"dmkit/internal/analysis/knn"
	"dmkit/internal/cli"
	"dmkit/internal/command"
)

const (
	showGraph    = "graph"
	showClusters = "clusters"
	showLabels   = "labels"
)

type knnCommand struct {
	flags *cli.Flags

	k          *int64
	show       *string
	resolution *float64
	against    *string
	labels     command.GroupFlags
	seed       *int64
	out        *command.TableFlags
	digits     *int64
}

func setup(f *cli.Flags) cli.Action {
	const float32Digits = 6
	c := &knnCommand{
		flags:      f,
		k:          f.Int("k N", 15, 1, 1000, "neighbours of each row, besides itself"),
		show:       cli.Choice(f, "show WHAT", "what to write", showGraph, showClusters, showLabels),
		resolution: f.Float("resolution X", 1, 0, 1e6, "of the clusters; a higher one gives more"),
		against:    f.Input("against FILE", "seek the neighbours among these scores, which are on the same basis"),
		labels:     command.DeclareGroups(f, "that has the labels of --against"),
		seed:       command.DeclareSeed(f),
		out:        command.DeclareTableOrAnnData(f),
		digits:     command.DeclareDigits(f, float32Digits),
	}
	return c.run
}

func (c *knnCommand) findsClusters() bool {
	return *c.show == showClusters || *c.show == showGraph && c.out.IsAnnData()
}

func (c *knnCommand) checkFlags() error {
	switch {
	case *c.show == showLabels && (*c.against == "" || *c.labels.Path == ""):
		return cli.Usagef("--show labels needs a reference's scores as --against, and its labels as --groups")
	case *c.against != "" && c.findsClusters():
		return cli.Usagef("clusters, and the graph of an .h5ad file, join the rows of the input; drop --against, " +
			"or write the graph as a table")
	}
	if c.findsClusters() {
		c.flags.Idle("on clusters, or an .h5ad file", "digits")
	} else {
		c.flags.Idle("without --show clusters", "resolution")
	}
	if *c.show == showLabels {
		return nil
	}
	return c.flags.Refuse("without --show labels", "groups", "group-by", "group-key")
}

func (c *knnCommand) run(env *cli.Env) error {
	if err := c.checkFlags(); err != nil {
		return err
	}
	out, err := c.out.CreateScoreOutput(env)
	if err != nil {
		return err
	}
	var against *knn.Reference
	if *c.against != "" {
		table, err := command.ReadReference(env, *c.against)
		if err != nil {
			return err
		}
		defer table.Close()
		against = &knn.Reference{Table: table}
	}
	if *c.show == showLabels {
		labels, err := c.labels.Read(env)
		if err != nil {
			return err
		}
		if err := against.SetLabels(labels, env.Remark); err != nil {
			return err
		}
	}
	rows, err := out.ReadScores(env)
	if err != nil {
		return err
	}
	defer rows.Close()
	opts := knn.Options{K: int(*c.k), Seed: *c.seed, Notes: env.Remark, Progress: env.Progress}
	graph, err := knn.Find(rows, against, opts)
	if err != nil {
		return err
	}
	inputs := env.Operands()
	out.HasScores = out.Into != nil && len(inputs) == 1 && inputs[0] == env.Source(c.out.Into())
	return c.write(graph, out)
}

func (c *knnCommand) write(graph *knn.Graph, out command.ScoreOutput) error {
	switch {
	case out.Text == nil && *c.show == showLabels:
		return graph.WriteAnnDataLabels(out.AnnData)
	case out.Text == nil:
		return graph.WriteAnnData(out.AnnData, *c.resolution)
	case *c.show == showGraph:
		graph.WriteTriplets(out.Text, int(*c.digits))
	case *c.show == showClusters:
		graph.WriteClusters(out.Text, *c.resolution)
	default:
		graph.WriteLabels(out.Text, int(*c.digits))
	}
	return nil
}
