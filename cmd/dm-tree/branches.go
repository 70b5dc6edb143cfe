package main

import (
	"fmt"

	"dmkit/internal/analysis/branches"
	"dmkit/internal/analysis/treebuild"
	"dmkit/internal/base/sheet"
	"dmkit/internal/base/table"
	"dmkit/internal/cli"
	"dmkit/internal/command"
	"dmkit/internal/pipeline"
	"dmkit/pkg/dmcore"
)

var branchesTool = &cli.Tool{
	Name:    "branches",
	Summary: "list the branches of a tree model",
	About: `
Traces a residual's key to its clade. The columns are:
  branch, parent, depth
  leaves, examples   the number of observed leaves below, and the most abundant
  share              of the parent's counts; total_share is of all counts
  alpha0             the parent's concentration, which the residual uses
  col_group          with --col-groups, the lineage of 90% or more of its counts
  x_min ... y_max    with --positions, the rectangle that its spots lie in`,
	Examples: `
dm-tree branches -m model.tsv --col-groups taxonomy.tsv | grep -w ^node17
dm-tree branches -m model.tsv --positions tissue_positions.csv -o regions.tsv`,
	Setup: setupBranches,
}

type branchesCommand struct {
	modelPath *string
	colGroups command.GroupFlags
	positions *string
	out       *command.TableFlags
	digits    *int64
}

func setupBranches(f *cli.Flags) cli.Action {
	c := &branchesCommand{
		modelPath: f.Input("model m MODEL", "a model with a tree"),
		colGroups: command.DeclareColGroups(f, "such as a taxonomy"),
		positions: f.Input("positions FILE", "the tips' coordinates, as for build quadtree"),
		out:       command.DeclareTable(f),
		digits:    command.DeclareDigits(f, table.Digits),
	}
	return c.run
}

func (c *branchesCommand) run(env *cli.Env) error {
	out, err := c.out.Create(env)
	if err != nil {
		return err
	}
	m, err := command.ReadModel(env, *c.modelPath)
	if err != nil {
		return err
	}
	if m.Tree == nil {
		return fmt.Errorf("%s: the model has no tree; fit one to the output of dm-tree stats", *c.modelPath)
	}
	var details branches.Details
	details.Groups, err = c.readGroups(env, m)
	if err != nil {
		return err
	}
	if *c.positions != "" {
		file, err := command.OpenSheet(env, *c.positions, sheet.Samples, command.WorksheetFlag{})
		if err != nil {
			return err
		}
		details.Regions, err = treebuild.ReadRegions(file, m.Tree)
		if err != nil {
			return err
		}
	}
	branches.Write(out, int(*c.digits), m, details)
	return nil
}

// readGroups returns nil without --col-groups.
func (c *branchesCommand) readGroups(env *cli.Env, m *dmcore.Model) ([]string, error) {
	lineages, err := c.colGroups.Read(env)
	if lineages == nil {
		return nil, err
	}
	return pipeline.ColGroups(m, lineages, env.Remark)
}
