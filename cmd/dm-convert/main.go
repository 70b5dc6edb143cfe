// Command dm-convert turns the count files of other programs into a stream, and streams into matrices.
package main

import (
	"io"

	"dmkit/internal/analysis/convert"
	"dmkit/internal/cli"
	"dmkit/internal/command"
	"dmkit/internal/format/foreign"
	"dmkit/internal/format/parquet"
	"dmkit/internal/format/regroup"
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
                     UMI-tools, UCI bag of words, kallisto|bustools, alevin-fry;
                     long tables in Parquet; svmlight and LDA-C
  wide tables        TSV, CSV or .xlsx, either way: R, pandas, featureCounts,
                     DADA2, QIIME, mothur, MetaPhlAn, HUMAnN, Bracken, MAGeCK,
                     GCT, deepTools, Rhapsody, CosMx
  a file a sample    STAR, salmon, kallisto, RSEM, Kraken, Bracken, HTSeq-count
  containers         10x directories and .h5, .h5ad, BIOM 1 and 2, QIIME 2 .qza

A line on stderr says what was read. If samples and features of a table came out
swapped, add --samples. Streams of residuals convert too. -o x.parquet writes
a long table of sample, feature and value, for DuckDB or Polars.

With several inputs, the annotation source says which one a row came from.
The shaping flags apply in the order below, from --prefix to --shards.`,
		Examples: `
dm-convert table.csv | dm-resid -o resid.tsv.zst
dm-convert --layer counts --obs cells.tsv atlas.h5ad -o counts.dmb
dm-convert runs/*/ --prefix-source --min-row-cols 200 --max-share 'MT-*=0.1' -o x.h5ad
dm-convert table.qza --sum-cols --col-groups taxonomy.qza --taxon-rank genus
dm-convert --fields 1,2,3 --round ratings.csv -o ratings.tsv.zst
dm-convert --groups cells.tsv --sum-by donor,type counts.dmb -o bulk.tsv
dm-convert --prefix a_,b_ run_a/ run_b/ --shards 16 -o shards/part.dmb
dm-convert resid.tsv.zst --like atlas.h5ad -o resid.npz`,
		Setup: setup,
	})
}

type convertCommand struct {
	read *readFlags

	prefix       *string
	prefixSource *bool
	shape        *shapeFlags
	shards       *int64

	obs     *string
	memory  *int64
	tempDir *string
	out     *command.OutputFlags
}

func setup(f *cli.Flags) cli.Action {
	c := &convertCommand{read: declareRead(f)}
	c.prefix = f.String("prefix P[,Q...]", "put P before every row key; or one prefix for each input")
	c.prefixSource = f.Bool("prefix-source", "put the name of its input and _ before every row key")
	c.shape = declareShape(f)
	c.shards = f.Int("shards N", 0, 1, convert.MaxShards,
		"write N files of whole rows, numbered before the suffix of -o, or at a {} in it")
	c.obs = f.String("obs FILE", "write the samples' annotations and sources to FILE, as a sheet for --groups")
	c.memory = cli.Var(f, "memory SIZE", foreign.SortMemory,
		"the memory for sorting, such as 512M or 4G (default 256M)", parseSize)
	c.tempDir = f.String("tmpdir DIR", "where temporary files go (default TMPDIR)")
	c.out = command.DeclareOutput(f, command.ParquetFormat).WithDigits(f)
	c.out.Parquet = func(w io.Writer, dir string) (command.ParquetWriter, error) { return parquet.NewWriter(w, dir) }
	return c.run
}

func (c *convertCommand) run(env *cli.Env) error {
	inputs := c.inputs(env)
	if err := c.check(inputs); err != nil {
		return err
	}
	sinks, err := c.openSinks(c.out.For(env, inputs))
	if err != nil {
		return err
	}
	opts, err := c.shape.options(env, inputs)
	if err != nil {
		return err
	}
	if *c.obs != "" {
		opts.Obs, err = c.out.CreateSideTable(env, *c.obs)
		if err != nil {
			return err
		}
	}
	return convert.Write(inputs, opts, sinks)
}

func (c *convertCommand) inputs(env *cli.Env) *foreign.Inputs {
	read := c.read.options(env)
	read.Reals = read.Reals || *c.shape.round // values must get past the reader to be rounded
	read.Sort = regroup.Options{Memory: *c.memory, Dir: *c.tempDir}
	inputs := foreign.NewInputs(env.Operands(), read)
	inputs.Prefixes = splitList(*c.prefix)
	if *c.prefixSource {
		inputs.Prefixes = nil
		for _, name := range inputs.SourceNames() {
			inputs.Prefixes = append(inputs.Prefixes, name+"_")
		}
	}
	return inputs
}

// check refuses flags that do not go together.
func (c *convertCommand) check(in *foreign.Inputs) error {
	prefixes := len(in.Prefixes)
	inputs := len(in.List)
	switch {
	case prefixes > 1 && prefixes != inputs:
		return cli.Usagef("there are %d prefixes for %d inputs; give one, or one for each", prefixes, inputs)
	case *c.prefixSource && *c.prefix != "":
		return cli.Usagef("--prefix and --prefix-source both name the rows; drop one")
	case *c.obs != "" && in.Options.Transpose:
		return cli.Usagef("--obs annotates the samples, which --transpose makes columns; drop one of the two")
	case *c.shards > 0 && cli.IsStdout(*c.out.Path):
		return cli.Usagef("--shards writes files; name them with -o, such as -o part.tsv.zst")
	}
	return c.shape.check(*c.obs != "" || c.out.IsAnnData())
}

// openSinks starts the output, or each of its shards.
func (c *convertCommand) openSinks(out *command.Outputs) ([]pipeline.Sink, error) {
	paths, err := c.outputPaths()
	if err != nil {
		return nil, err
	}
	sinks := make([]pipeline.Sink, len(paths))
	for i, path := range paths {
		sinks[i], err = out.OpenAt(path)
		if err != nil {
			return nil, err
		}
	}
	return sinks, nil
}

func (c *convertCommand) outputPaths() ([]string, error) {
	if *c.shards == 0 {
		return []string{*c.out.Path}, nil
	}
	return convert.ShardPaths(*c.out.Path, int(*c.shards))
}
