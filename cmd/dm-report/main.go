// Command dm-report writes an HTML page on the samples of a matrix, and on how well a null suits it.
package main

import (
	"cmp"
	"fmt"
	"path/filepath"

	"dmkit/internal/analysis/report"
	"dmkit/internal/analysis/treebuild"
	"dmkit/internal/base/sheet"
	"dmkit/internal/cli"
	"dmkit/internal/command"
	_ "dmkit/internal/format/parquet" // for sheets
	"dmkit/internal/pipeline"
)

func main() {
	command.Main(&cli.Tool{
		Name:     "dm-report",
		Summary:  "write an HTML page on the samples, and on whether the null suits them",
		Operands: "[COUNTS...]",
		About: `
The page starts with the samples: their depths, their embedding by group, the
strange ones, and with --batch how mixed the batches are. Then it says how well
the null fits, where it fails and what to try next. With --positions it maps the
rows, such as genes, that are most raised in a region.

It needs no network or script, and stays small for any number of rows. The input
is read several times; a pipe is spooled to TMPDIR.`,
		Examples: `
dm-report counts.tsv.zst -o report.html
dm-report --groups cells.csv --group-by type --batch donor atlas.h5ad -o report.html
dm-report -m tree.model --groups metadata.tsv --group-by site counts.tsv -o report.html
dm-report -m spots.model --positions tissue_positions.csv genes.dmb -o maps.html`,
		Setup: setup,
	})
}

type reportCommand struct {
	model     command.ModelFlags
	groups    command.GroupFlags
	batch     *string
	positions *string
	title     *string
	seed      *int64
	in        *command.InputFlags
	path      *string
}

func setup(f *cli.Flags) cli.Action {
	c := &reportCommand{
		model:     command.DeclareModel(f, "without it, a flat one is fitted to the input"),
		groups:    command.DeclareGroups(f, "to colour the rows by, and for a stratified model"),
		batch:     f.String("batch COLUMN", "the sheet's column of batches, to say how mixed they are"),
		positions: f.Input("positions FILE", "the coordinates of the tips of a tree model, for maps of the tissue"),
		title:     f.String("title TEXT", "the page's heading (default the input's name)"),
		seed:      command.DeclareSeed(f),
		in:        command.DeclareInput(f),
		path:      command.DeclareText(f),
	}
	return c.run
}

func (c *reportCommand) run(env *cli.Env) error {
	out, err := command.CreateText(env, *c.path)
	if err != nil {
		return err
	}
	groups, batches, err := c.readSheet(env)
	if err != nil {
		return err
	}
	inputs := c.in.Open(env)
	opts := report.Options{
		Title:   cmp.Or(*c.title, defaultTitle(env.Args)),
		Version: cli.Version,
		Groups:  groups,
		Batches: batches,
		Seed:    *c.seed,
		Notes:   env.Remark,
		Symbols: func() (map[string]string, error) { return command.Symbols(inputs) },
	}
	if c.model.Given() {
		opts.Null, err = c.model.Load(env, groups)
		if err != nil {
			return err
		}
	}
	if *c.positions != "" {
		opts.Regions, err = readRegions(env, *c.positions, opts.Null)
		if err != nil {
			return err
		}
	}
	counts, err := command.KeyedInput(inputs, groups, true)
	if err != nil {
		return err
	}
	if opts.Null != nil {
		counts = command.CheckFeatures(inputs, counts, opts.Null.Name, pipeline.CompositionOf(opts.Null.Model))
	}
	return report.Write(out, counts, opts)
}

// readSheet returns nil for a column that is not asked for.
func (c *reportCommand) readSheet(env *cli.Env) (groups, batches *sheet.Grouping, err error) {
	switch {
	case *c.batch == "":
		groups, err = c.groups.Read(env)
		return groups, nil, err
	case *c.groups.Path == "":
		return nil, nil, cli.Usagef("--batch names a column of a sheet; give the sheet with --groups")
	case *c.groups.Column == "" && !c.model.Given(): // a model may need the usual column, for its strata
		*c.groups.Column = *c.batch
	}
	columns, err := c.groups.ReadWith(env, *c.batch)
	if err != nil {
		return nil, nil, err
	}
	if *c.groups.Column == *c.batch {
		return columns[0], columns[0], nil
	}
	return columns[0], columns[1], nil
}

func readRegions(env *cli.Env, path string, null *pipeline.Null) ([]treebuild.Region, error) {
	if null == nil || null.Model.Tree == nil {
		return nil, cli.Usagef("--positions needs a tree of the spots; build one with dm-tree build quadtree, " +
			"fit it with dm-tree stats and dm-fit, and give the model with -m")
	}
	file, err := command.OpenSheet(env, path, sheet.Samples, command.WorksheetFlag{})
	if err != nil {
		return nil, err
	}
	return treebuild.ReadRegions(file, null.Model.Tree)
}

func defaultTitle(inputs []string) string {
	name := filepath.Base(inputs[0])
	switch {
	case name == "-":
		return "Counts from stdin"
	case len(inputs) > 1:
		return fmt.Sprintf("%s and %d more", name, len(inputs)-1)
	}
	return name
}
