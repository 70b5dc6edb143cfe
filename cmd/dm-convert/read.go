package main

import (
	"dmkit/internal/base/advice"
	"dmkit/internal/cli"
	"dmkit/internal/command"
	"dmkit/internal/format/source"
)

// readFlags say how to read the inputs.
type readFlags struct {
	from        *source.Layout
	fields      *[3]int
	in          *command.InputFlags
	worksheet   command.WorksheetFlag
	missing     *string
	samples     *source.Orientation
	key         *string
	keepColumns *string
	dropColumns *string
	reals       *bool
}

func declareRead(f *cli.Flags) *readFlags {
	r := &readFlags{
		from: cli.Choice(f, "from LAYOUT", "the layout of a text, where its content leaves a doubt",
			"", source.Long, source.Wide),
		fields: cli.Var(f, "fields R,C,V", [3]int{},
			"the fields of a long table that hold the row, the column and the value, from 1", parseFields),
		in:        command.DeclareInput(f),
		worksheet: command.DeclareWorksheet(f, advice.OptionSheet, "an input"),
		missing:   cli.Choice(f, "na WHAT", "what an empty cell or NA in a wide table is", "error", "zero"),
		samples: cli.Choice(f, "samples WHERE", "where a table has its samples, if not as it seems",
			"", source.InRows, source.InCols),
		key: f.String("key COLUMN[,...]",
			"the columns that name the lines of a wide table, or none to number them"),
		keepColumns: f.String("keep-columns A[,B...]",
			"count only these columns of a wide table; * and ? make a pattern"),
		dropColumns: f.String("drop-columns A[,B...]", "leave out these columns of a wide table"),
		reals:       f.Bool("reals", "take values that are not counts, in a wide table or a container too"),
	}
	f.Idle("without a table in plain text", advice.OptionFrom)
	f.Idle("without a long table in plain text", advice.OptionFields)
	f.Idle("without a wide table",
		advice.OptionMissing, advice.OptionKey, advice.OptionKeepColumns, advice.OptionDropColumns)
	f.Idle("without a table in plain text, or with --fields", advice.OptionSamples)
	return r
}

func (r *readFlags) options(env *cli.Env) source.Options {
	opts := r.in.Options(env)
	opts.Fields = *r.fields
	opts.Reals = *r.reals
	opts.From = *r.from
	opts.Workbook = r.worksheet.Options(env)
	opts.Samples = *r.samples
	opts.Key = splitList(*r.key)
	opts.KeepColumns = splitList(*r.keepColumns)
	opts.DropColumns = splitList(*r.dropColumns)
	opts.Inputs = env.Args
	opts.MissingZero = *r.missing == "zero"
	return opts
}
