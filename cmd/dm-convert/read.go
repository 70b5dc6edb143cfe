package main

import (
	"dmkit/internal/base/advice"
	"dmkit/internal/cli"
	"dmkit/internal/command"
	"dmkit/internal/format/foreign"
	"dmkit/internal/format/wide"
)

// readFlags say how to read the inputs.
type readFlags struct {
	from        *wide.Layout
	fields      *[3]int
	in          *command.InputFlags
	worksheet   command.WorksheetFlag
	missing     *string
	samples     *wide.Orientation
	key         *string
	keepColumns *string
	dropColumns *string
	reals       *bool
}

func declareRead(f *cli.Flags) *readFlags {
	r := &readFlags{
		from: cli.Choice(f, "from LAYOUT", "the layout of a text, where its content leaves a doubt",
			"", wide.Long, wide.Wide, wide.Pairs),
		fields: cli.Var(f, "fields R,C,V", [3]int{},
			"the fields of a long table that hold the row, the column and the value, from 1", parseFields),
		in:        command.DeclareInput(f),
		worksheet: command.DeclareWorksheet(f, advice.OptionSheet, "an input"),
		missing:   cli.Choice(f, "na WHAT", "what an empty cell or NA in a wide table is", "error", "zero"),
		samples: cli.Choice(f, "samples WHERE", "where a table has its samples, if not as it seems",
			"", wide.InRows, wide.InCols),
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

func (r *readFlags) options(env *cli.Env) foreign.Options {
	opts := r.in.Options(env)
	opts.Reals = *r.reals
	opts.AnyLayout = true
	opts.Workbook = r.worksheet.Options(env)
	opts.Table = wide.Options{
		From:        *r.from,
		Fields:      *r.fields,
		Samples:     *r.samples,
		Key:         splitList(*r.key),
		KeepColumns: splitList(*r.keepColumns),
		DropColumns: splitList(*r.dropColumns),
		Inputs:      env.Args,
		MissingZero: *r.missing == "zero",
	}
	return opts
}
