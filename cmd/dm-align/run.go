package main

import (
	"dmkit/internal/analysis/align"
	"dmkit/internal/base/textio"
	"dmkit/internal/cli"
	"dmkit/internal/command"
)

type alignCommand struct {
	flags *cli.Flags

	sheet   command.SheetFlags
	columns *[]string
	against *string
	seed    *int64
	out     *command.TableFlags
	digits  *int64
}

func setup(f *cli.Flags) cli.Action {
	c := &alignCommand{
		flags: f,
		sheet: command.DeclareSheet(f, "that has the batches; required, unless --against"),
		columns: cli.Accumulating(f, "group-by COLUMN[,...]",
			"the sheet's columns in which the rows of a batch agree (default the one after the keys)",
			command.ParseNames),
		against: f.Input("against FILE", "hold these scores still, and move the input onto them"),
		seed:    command.DeclareSeed(f),
		out:     command.DeclareTableOrAnnData(f),
		digits:  command.DeclareDigits(f, textio.DefaultDigits),
	}
	return c.run
}

func (c *alignCommand) run(env *cli.Env) error {
	if *c.sheet.Path == "" && (*c.against == "" || len(*c.columns) > 0) {
		return cli.Usagef("give the sheet that has the batches with --groups, or only a reference with --against")
	}
	out, err := c.out.CreateScoreOutput(env)
	if err != nil {
		return err
	}
	columns := *c.columns
	if len(columns) == 0 {
		columns = []string{""}
	}
	opts := align.Options{Seed: *c.seed, Notes: env.Remark, Progress: env.Progress}
	opts.Batches, err = c.sheet.ReadGroups(env, columns...)
	if err != nil {
		return err
	}
	if *c.against != "" {
		opts.Against, err = command.ReadReference(env, *c.against)
		if err != nil {
			return err
		}
		defer opts.Against.Close()
	}
	rows, err := out.ReadScores(env)
	if err != nil {
		return err
	}
	defer rows.Close()
	if err := align.Rows(rows, opts); err != nil {
		return err
	}
	if out.Text != nil {
		return rows.WriteText(out.Text, int(*c.digits))
	}
	c.flags.Idle("on an .h5ad file", "digits")
	return rows.WriteAnnData(out.AnnData, env.Remark)
}
