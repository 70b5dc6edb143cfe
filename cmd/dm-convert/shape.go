package main

import (
	"math"
	"slices"

	"dmkit/internal/analysis/convert"
	"dmkit/internal/base/lineage"
	"dmkit/internal/base/sheet"
	"dmkit/internal/cli"
	"dmkit/internal/command"
	"dmkit/internal/format/foreign"
)

// shapeFlags say what to keep and to add up, in the order in which they apply.
type shapeFlags struct {
	round       *bool
	cols        *string
	rows        *string
	colsSheet   command.WorksheetFlag
	rowsSheet   command.WorksheetFlag
	where       *[]convert.Condition
	minRowTotal *float64
	maxRowTotal *float64
	minRowCols  *int64
	maxRowCols  *int64
	maxShares   *[]shareLimit
	dropCols    *[]string
	sumCols     *bool
	taxonRank   *string
	colGroups   command.GroupFlags
	minColRows  *int64
	topCols     *int64
	sumBy       *string
	groups      command.SheetFlags
}

func declareShape(f *cli.Flags) *shapeFlags {
	return &shapeFlags{
		round:     f.Bool("round", "round values to whole numbers"),
		cols:      f.Input("cols FILE", "keep the columns that FILE lists, one a line"),
		rows:      f.Input("rows FILE", "keep the rows that FILE lists"),
		colsSheet: command.DeclareWorksheet(f, "cols-sheet", "--cols"),
		rowsSheet: command.DeclareWorksheet(f, "rows-sheet", "--rows"),
		where: cli.Accumulating(f, "where COLUMN=VALUE[,...]",
			"keep the rows with one of these values in a column of --groups; may be repeated", parseCondition),
		minRowTotal: cli.Var(f, "min-row-total X", 0, "keep rows with at least this total",
			cli.Between(0, math.MaxFloat64)),
		maxRowTotal: cli.Var(f, "max-row-total X", 0, "keep rows with at most this total",
			cli.Between(math.SmallestNonzeroFloat64, math.MaxFloat64)),
		minRowCols: f.Int("min-row-cols N", 0, 0, math.MaxInt64, "keep rows that have at least N features"),
		maxRowCols: f.Int("max-row-cols N", 0, 1, math.MaxInt64, "keep rows that have at most N features"),
		maxShares: cli.Accumulating(f, "max-share PATTERN=SHARE",
			"keep rows with at most this share on the features whose IDs or symbols match, such as 'MT-*=0.1'",
			parseShareLimit),
		dropCols: cli.Accumulating(f, "drop-cols PATTERN[,...]", "then leave out the features that match",
			command.ParseNames),
		sumCols: f.Bool("sum-cols", "add up the features of each group in --col-groups"),
		taxonRank: cli.Choice(f, "taxon-rank RANK", "add up lineages, cut at this rank",
			append([]string{""}, lineage.RankNames...)...),
		colGroups:  command.DeclareColGroups(f, "for --sum-cols"),
		minColRows: f.Int("min-col-rows N", 0, 0, math.MaxInt64, "keep columns that are in at least N rows"),
		topCols:    f.Int("top-cols N", 0, 1, math.MaxInt64, "keep the N columns with the largest totals"),
		sumBy:      f.String("sum-by COLUMN[,...]", "add up the rows of each group in these columns of --groups"),
		groups: command.DeclareSecondSheet(f,
			"for --sum-by; or for --where and the output's obs, where it may have a line for each input"),
	}
}

// check refuses flags that do not go together. annotates says that the output has an obs.
func (s *shapeFlags) check(annotates bool) error {
	needsSheet := *s.sumBy != "" || len(*s.where) > 0
	sums := *s.sumCols || *s.taxonRank != ""
	switch {
	case needsSheet && *s.groups.Path == "":
		return cli.Usagef("--sum-by and --where name columns of a sheet; give that with --groups FILE")
	case !needsSheet && !annotates && *s.groups.Path != "":
		return cli.Usagef("--groups FILE goes together with --sum-by, --where, --obs or an .h5ad output")
	case *s.colGroups.Path != "" && !sums, *s.colGroups.Path == "" && *s.sumCols && *s.taxonRank == "":
		return cli.Usagef("--sum-cols and --col-groups FILE go together")
	}
	return nil
}

// options reads the files that the flags name.
func (s *shapeFlags) options(env *cli.Env, inputs *foreign.Inputs) (convert.Options, error) {
	opts := convert.Options{
		Round:       *s.round,
		Where:       *s.where,
		MinRowTotal: *s.minRowTotal,
		MaxRowTotal: *s.maxRowTotal,
		MinRowCols:  *s.minRowCols,
		MaxRowCols:  *s.maxRowCols,
		TaxonRank:   *s.taxonRank,
		MinColRows:  *s.minColRows,
		TopCols:     *s.topCols,
		Notes:       env.Remark,
		Progress:    env.Progress,
	}
	if err := s.readSheets(env, &opts); err != nil {
		return opts, err
	}
	for _, limit := range *s.maxShares {
		pattern, err := inputs.Pattern(limit.pattern)
		if err != nil {
			return opts, err
		}
		opts.MaxShares = append(opts.MaxShares, convert.MaxShare{Pattern: pattern, Share: limit.share})
	}
	var err error
	opts.DropCols, err = inputs.Patterns(*s.dropCols)
	for _, pattern := range opts.DropCols {
		pattern.Groups = opts.ColGroups
	}
	return opts, err
}

func (s *shapeFlags) readSheets(env *cli.Env, opts *convert.Options) (err error) {
	if *s.sumBy != "" || *s.groups.Path == "" {
		opts.SumBy, err = s.groups.ReadGroups(env, splitList(*s.sumBy)...)
		if err != nil {
			return err
		}
	}
	if *s.groups.Path != "" && (*s.sumBy == "" || len(*s.where) > 0) {
		opts.Sheet, opts.SheetKey, err = s.groups.Open(env)
		if err != nil {
			return err
		}
		opts.SheetIsInput = slices.Contains(env.Args, *s.groups.Path)
	}
	opts.Rows, err = command.ReadKeys(env, *s.rows, sheet.Samples, s.rowsSheet)
	if err != nil {
		return err
	}
	opts.Cols, err = command.ReadKeys(env, *s.cols, sheet.Features, s.colsSheet)
	if err != nil {
		return err
	}
	opts.ColGroups, err = s.colGroups.Read(env)
	return err
}
