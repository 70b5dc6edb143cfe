// Command dm-convert turns the count files of other programs into a stream, and streams into matrices.
package main

import (
	"cmp"
	"errors"
	"math"
	"slices"
	"strconv"
	"strings"

	"dmkit/internal/analysis/convert"
	"dmkit/internal/cli"
	"dmkit/internal/command"
	"dmkit/internal/format/matrix"
	"dmkit/internal/format/regroup"
	"dmkit/internal/format/source"
	"dmkit/internal/pipeline"
)

func main() {
	command.Main(&cli.Tool{
		Name:     "dm-convert",
		Summary:  "turn count files into a stream, and streams into matrices",
		Operands: "[FILE...]",
		About: `
Finds the format by content, and writes samples as rows, each row's lines together:
  lists of entries   triplets, Matrix Market and packed streams in any order;
                     UMI-tools, UCI bag of words, kallisto|bustools, alevin-fry
  wide tables        TSV or CSV with features as rows: R, pandas, featureCounts,
                     HTSeq-count, MAGeCK, BAGEL, biom convert; mothur .shared
  containers         10x directories and .h5, .h5ad, BIOM 1 and 2, QIIME 2 .qza

A line on stderr says what was read. If samples and features came out swapped,
add --transpose. Streams of residuals convert too.

The shaping flags apply in the order below, from --prefix to --shards.`,
		Examples: `
dm-convert filtered_feature_bc_matrix.h5 | dm-resid -o resid.tsv.zst
dm-convert --layer counts --obs cells.tsv atlas.h5ad -o counts.dmb
dm-convert --fields 1,2,3 --round ratings.csv -o ratings.tsv.zst
dm-convert --groups cells.tsv --sum-by donor,type counts.dmb -o bulk.tsv
dm-convert --prefix a_,b_ run_a/ run_b/ --shards 16 -o shards/part.dmb
dm-convert resid.tsv.zst --like atlas.h5ad -o resid.npz`,
		Setup: setup,
	}, nil)
}

func setup(f *cli.Flags) cli.Action {
	in, reading := declareReading(f)
	prefix := f.String("prefix P[,Q...]", "put P before every row key; or one prefix for each input")
	round := f.Bool("round", "round values to whole numbers")
	cols := f.String("cols FILE", "keep the columns that FILE lists, one a line")
	rows := f.String("rows FILE", "keep the rows that FILE lists")
	minRowTotal := cli.Var(f, "min-row-total X", 0, "keep rows with at least this total", cli.Between(0, math.MaxFloat64))
	minColRows := f.Int("min-col-rows N", 0, 0, math.MaxInt64, "keep columns that are in at least N rows")
	topCols := f.Int("top-cols N", 0, 1, math.MaxInt64, "keep the N columns with the largest totals")
	sumBy := f.String("sum-by COLUMN[,...]", "add up the rows of each group in these columns of --groups")
	groups := f.String("groups FILE", "a sample sheet, with the row keys in its first column, for --sum-by")
	shards := f.Int("shards N", 0, 1, 10000, "write N files of whole rows, numbered before the suffix of -o, or at a {} in it")
	obs := f.String("obs FILE", "write the sample annotations of AnnData or BIOM to FILE, as a sheet for --groups")
	memory := cli.Var(f, "memory SIZE", 256<<20, "the memory for sorting, such as 512M or 4G (default 256M)", parseSize)
	tempDir := f.String("tmpdir DIR", "where temporary files go (default TMPDIR)")
	out := command.DeclareOutput(f, in, matrix.Wide).WithDigits(f)

	return func(env *cli.Env) (err error) {
		opts := convert.Options{
			Read: reading(env), Sort: regroup.Options{Memory: *memory, Dir: *tempDir}, Prefixes: splitList(*prefix),
			Round: *round, MinRowTotal: *minRowTotal, MinColRows: *minColRows, TopCols: *topCols,
		}
		opts.Read.Reals, opts.Read.TempDir, out.TempDir = opts.Read.Reals || *round, *tempDir, *tempDir
		paths := []string{*out.Path}
		switch {
		case len(opts.Prefixes) > 1 && len(opts.Prefixes) != len(env.Args):
			return cli.Usagef("there are %d prefixes for %d inputs; give one, or one for each", len(opts.Prefixes), len(env.Args))
		case (*sumBy == "") != (*groups == ""):
			return cli.Usagef("--sum-by COLUMN and --groups FILE go together")
		case *obs != "" && opts.Read.Transpose:
			return cli.Usagef("--obs annotates the samples, which --transpose makes columns; drop one of the two")
		case *shards > 0 && cmp.Or(*out.Path, "-") == "-":
			return cli.Usagef("--shards writes files; name them with -o, such as -o part.tsv.zst")
		case *shards > 0:
			if paths, err = convert.ShardPaths(*out.Path, int(*shards)); err != nil {
				return err
			}
		}

		sinks := make([]pipeline.Sink, len(paths))
		for i, path := range paths {
			if sinks[i], err = out.OpenAt(env, path); err != nil {
				return err
			}
		}
		if *obs != "" {
			opts.Obs, err = command.CreateText(env, *obs)
		}
		if err == nil && *sumBy != "" {
			opts.SumBy, err = command.ReadSheet(env, *groups, splitList(*sumBy)...)
		}
		if err == nil {
			opts.Rows, err = convert.ReadKeys(env, *rows)
		}
		if err == nil {
			opts.Cols, err = convert.ReadKeys(env, *cols)
		}
		if err != nil {
			return err
		}
		return convert.Write(env, opts, sinks)
	}
}

func declareReading(f *cli.Flags) (*command.InputFlags, func(*cli.Env) source.Options) {
	from := cli.Choice(f, "from LAYOUT", "the layout of a text, where its content leaves a doubt", "", source.Long, source.Wide)
	fields := cli.Var(f, "fields R,C,V", [3]int{}, "the fields of a long table that hold the row, the column and the value, from 1", parseFields)
	in := command.DeclareInput(f)
	layer := f.String("layer NAME", "the matrix of an .h5ad file: a layer, or raw (default X)")
	genome := f.String("genome NAME", "the genome to take from a 10x .h5 file")
	missing := cli.Choice(f, "na WHAT", "what an empty cell or NA in a wide table is", "error", "zero")
	duplicates := cli.Choice(f, "duplicates WHAT", "what to do with a repeated name; rename adds -1, -2", source.DuplicatesError, source.DuplicatesRename, source.DuplicatesSum)
	drop := f.String("drop-columns A[,B...]", "leave out these columns of a wide table")
	reals := f.Bool("reals", "take a wide table or a container whose values are not counts")

	return in, func(env *cli.Env) source.Options {
		opts := source.Options{
			Options: in.Options(env), From: *from, Layer: *layer, Genome: *genome, MissingZero: *missing == "zero", Duplicates: *duplicates, DropColumns: splitList(*drop),
			Progress: env.Progress,
		}
		opts.Fields, opts.Reals = *fields, *reals
		return opts
	}
}

func splitList(text string) []string {
	if text == "" {
		return nil
	}
	return strings.Split(text, ",")
}

func parseFields(text string) ([3]int, error) {
	fields, err := cli.List(strconv.Atoi)(text)
	if err != nil || len(fields) != 3 || slices.Min(fields) < 1 || len(slices.Compact(slices.Sorted(slices.Values(fields)))) != 3 {
		return [3]int{}, errors.New("want three different numbers from 1, such as 1,2,4")
	}
	return [3]int(fields), nil
}

// parseSize parses a number of bytes, with K, M, G or T for powers of 1024.
func parseSize(text string) (int64, error) {
	number := strings.TrimRight(text, "KMGTkmgtiBb")
	unit := strings.Index(" KMGT", strings.TrimRight(strings.ToUpper(text[len(number):]), "IB"))
	size, err := strconv.ParseFloat(number, 64)
	if size *= math.Pow(1024, float64(unit)); err != nil || unit < 0 || !(size >= 64<<10 && size <= 1<<50) {
		return 0, errors.New("want a size of at least 64K, such as 512M or 4G")
	}
	return int64(size), nil
}
